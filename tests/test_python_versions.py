"""The addons run on Python 3.10. These are the differences that ruff and mypy do not see."""

import re
import sys
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from odoo.addons.invoice_run.rules import iso_dates

from devenv import project

DAYS = ["%Y-%m-%d", "%Y%m%d", "%G-W%V-%u", "%GW%V%u", "%G-W%V"]
CLOCKS = ["%H", "%H:%M", "%H%M", "%H:%M:%S", "%H%M%S", "%H:%M:%S.5", "%H%M%S,%f", "%H:%M:%S.%f789"]
ZONES = ["", "Z", "+01", "-0330", "+05:45", "-00:00", "+00:19:32"]
MOMENTS = st.datetimes(datetime(1000, 1, 8))


@settings(max_examples=500)
@given(MOMENTS, *map(st.sampled_from, (DAYS, "T t_", CLOCKS, ZONES)))
def test_iso_dates_are_read_as_later_pythons_read_them(moment, day, between, clock, zone):
    text = moment.strftime(day)
    assert iso_dates.read_date(text) == date.fromisoformat(text)
    for written in (text, text + moment.strftime(between + clock + zone)):
        assert str(iso_dates.read_datetime(written)) == str(datetime.fromisoformat(written))


@pytest.mark.parametrize(
    "text",
    ["", "2027", "2027-0131", "2027-02-30", "2027-01-31T", "2027-01-31T25", "2027-01-31 14.05"],
)
def test_what_is_no_iso_date(text):
    for read in (iso_dates.read_date, iso_dates.read_datetime):
        with pytest.raises(ValueError):
            read(text)


def test_no_pattern_is_possessive_or_atomic():
    """On Python 3.10 such a pattern stops the server when its module is imported."""
    ours = tuple(f"odoo.addons.{addon}." for addon in project.addons())
    parsed = {
        f"{module}.{name}": repr(re._parser.parse(value.pattern, value.flags))
        for module in list(sys.modules)
        if module.startswith(ours)
        for name, value in vars(sys.modules[module]).items()
        if isinstance(value, re.Pattern)
    }
    assert parsed
    assert [name for name, tree in parsed.items() if re.search("POSSESSIVE|ATOMIC", tree)] == []
