from datetime import date, timedelta
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from odoo.addons.invoice_recurring_profile.rules.schedule import FREQUENCIES, Schedule
from odoo.addons.invoice_run.rules.periods import Calendar

DAYS = st.dates(date(2026, 1, 1), date(2029, 1, 1))


@pytest.mark.parametrize(
    ("frequency", "second", "third"),
    [
        ("w", "2027-02-07", "2027-02-14"),
        ("2w", "2027-02-14", "2027-02-28"),
        ("3w", "2027-02-21", "2027-03-14"),
        ("4w", "2027-02-28", "2027-03-28"),
        ("m", "2027-02-28", "2027-03-31"),
        ("2m", "2027-03-31", "2027-05-31"),
        ("3m", "2027-04-30", "2027-07-31"),
        ("6m", "2027-07-31", "2028-01-31"),
        ("y", "2028-01-31", "2029-01-31"),
    ],
)
def test_dates_count_from_the_start(frequency, second, third):
    start = date(2027, 1, 31)
    dates = Schedule(Calendar(start, *FREQUENCIES[frequency]), start).open_dates()
    assert [str(day) for day in islice(dates, 3)] == ["2027-01-31", second, third]


@given(DAYS, DAYS, st.sampled_from(list(FREQUENCIES)), st.frozensets(DAYS), st.integers(0, 9))
def test_billing_in_two_goes_is_billing_in_one(start, floor, frequency, carried, limit):
    calendar, end = Calendar(start, *FREQUENCIES[frequency]), date(2030, 1, 1)
    whole = Schedule(calendar, floor, carried, remaining=limit)
    early = whole.due(floor + timedelta(days=40))
    late = Schedule(calendar, floor, carried, frozenset(early), limit - len(early)).due(end)
    assert early + late == whole.due(end) == sorted(set(early + late))
    assert len(early + late) <= limit
    assert all(day >= start and (day >= floor or day in carried) for day in early + late)
