import contextlib
from datetime import date, datetime, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from odoo.addons.invoice_recurring_profile.rules.schedule import FREQUENCIES
from odoo.addons.invoice_recurring_profile_api.rules import body, include, where
from odoo.addons.invoice_recurring_profile_api.rules.resources import ITEM, PROFILE
from odoo.addons.invoice_recurring_profile_api.rules.values import UNPRINTABLE, BadInputError


def quoted(text, quote):
    return quote + text.replace("\\", "\\\\").replace(quote, f"\\{quote}") + quote


TEXT = (st.text() | st.text("\"'\\ and,()=%")).filter(lambda text: not UNPRINTABLE.search(text))
MOMENTS = st.integers(0, 2**32).map(lambda seconds: datetime.fromtimestamp(seconds, timezone.utc))
# For each attribute: a value, and one way to write it.
SPELLED = {
    "client_id": st.integers(-(2**40), 2**40).map(lambda n: (n, str(n))),
    "total": st.floats(-1e12, 1e12).map(lambda n: (n, repr(n))),
    "title": st.builds(
        lambda text, quote: (text, quoted(text, quote)), TEXT, st.sampled_from("\"'")
    ),
    "start_date": st.dates().map(lambda day: (day, day.isoformat())),
    "created_on": MOMENTS.flatmap(
        lambda at: st.tuples(
            st.just(at.replace(tzinfo=None)),
            st.sampled_from([at.isoformat(), str(int(at.timestamp()))]),
        )
    ),
}


@st.composite
def conditions(draw):
    name = draw(st.sampled_from(list(SPELLED)))
    operator = draw(
        st.sampled_from([o for o in where.OPERATORS if name == "title" or "like" not in o])
    )
    gap = draw(st.sampled_from([" ", "  ", "\t"] if operator[0].isalpha() else ["", " "]))
    if operator.endswith("in"):
        pairs = draw(st.lists(SPELLED[name], max_size=3))
        value, text = [value for value, _ in pairs], f"({', '.join(text for _, text in pairs)})"
    else:
        value, text = draw(SPELLED[name])
    spelled = draw(st.sampled_from([operator, operator.upper()]))
    return (name, operator, value), gap.join([name, spelled, text])


@given(st.lists(conditions(), min_size=1, max_size=4))
def test_conditions_are_read_as_written(written):
    text = " and ".join(text for _, text in written)
    assert where.parse(text, PROFILE) == [condition for condition, _ in written]


WORDS = [*PROFILE.attributes, *where.OPERATORS, "and", "(", ")", ",", "'", "null", "1", "1e999"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS) | st.text(max_size=4), max_size=7).map(" ".join))
def test_any_text_is_refused_or_names_only_attributes(text):
    with contextlib.suppress(BadInputError):
        for name, operator, _value in where.parse(text, PROFILE):
            assert name in PROFILE.attributes
            assert operator in where.OPERATORS


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("frequency=2w", "2w"),
        ("autosend=TRUE", True),
        ("occurences=null", None),
        ("title='null'", "null"),
        ("title='it''s'", "it's"),
        ("title=007", "007"),
        ("start_date>=1580601600", date(2020, 2, 2)),
        ("created_on<2020-02-02T12:00:00+02:00", datetime(2020, 2, 2, 10)),
    ],
)
def test_values(text, value):
    assert where.parse(text, PROFILE)[0].value == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("partner_id=1", '"partner_id"'),
        ("client.name=x", '"client.name"'),
        ("id=1 or id=2", '"or"'),
        ("id=1 and", "the end"),
        ("total>abc", "total: expected a number"),
        ("total>nan", "total: expected a number"),
        ("total like 1", "total cannot be compared"),
        ("total>null", "cannot be compared to null"),
        ("title='open", "never closed"),
        ("id in (1,2", "values for id"),
        ("start_date=20270131", "expected a date"),
        (" and ".join(["id=1"] * 51), "at most 50 conditions"),
        (f"id in ({'1,' * 1000}1)", "at most 1000 values"),
        ("x" * 16_001, "at most 16000 characters"),
    ],
    ids=range(14),
)
def test_a_bad_filter_is_explained(text, message):
    with pytest.raises(BadInputError, match=message):
        where.parse(text, PROFILE)


def test_include_has_a_depth():
    path = "recurringprofile.recurringprofileitems.recurringprofile"
    assert include.parse(f"{path}.title", ITEM).related
    with pytest.raises(BadInputError, match="at most 3 relations"):
        include.parse(f"{path}.client", ITEM)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_is_read_as_editors_save_it(encoding):
    assert body.from_json('{"title":\r\n"Reçu"}\r\n'.encode(encoding)) == {"title": "Reçu"}


def test_every_frequency_is_offered():
    assert PROFILE.attributes["frequency"].choices == tuple(FREQUENCIES)
