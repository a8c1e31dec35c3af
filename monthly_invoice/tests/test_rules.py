from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ..rules import schedule

day = date.fromisoformat


@pytest.mark.parametrize(
    ("invoiced", "first"),
    [
        ("2027-03-10", "2027-03-12"),
        ("2027-03-24", "2027-03-26"),
        ("2027-03-25", "2027-04-01"),
        ("2027-03-30", "2027-04-01"),
        ("2027-03-31", "2027-04-02"),
        ("2027-02-28", "2027-03-02"),
        ("2028-02-28", "2028-03-01"),
        ("2027-12-31", "2028-01-02"),
    ],
)
def test_first_monthly_debit(invoiced, first):
    assert schedule.first_debit("monthly", day(invoiced), 25, 2) == day(first)


@given(st.dates(date(2026, 1, 1), date(2033, 12, 31)))
def test_the_months_term_ends_in_december(invoiced):
    first = schedule.first_debit("monthly", invoiced, 25, 2)
    dates = schedule.debit_dates(first, 13 - schedule.plan_month(invoiced, first))
    assert invoiced < dates[0]
    assert dates == sorted(set(dates))
    assert dates[-1].month == 12 or (len(dates), dates[0].year) == (1, invoiced.year + 1)


@given(
    st.integers(1, 10**9), st.integers(1, 12), st.sampled_from([1, 5, 100]), st.integers(0, 10**9)
)
def test_parts_are_positive_equal_and_whole(total, count, step, elsewhere):
    parts = schedule.split(total, count, step)
    *equal, last = parts
    assert sum(parts) == total
    assert min(parts) > 0
    assert len(parts) == count or total < count * step
    assert all(part == equal[0] <= last < part + len(parts) * step for part in equal)
    assert all(part % step == 0 for part in equal)
    converted = schedule.convert(parts, elsewhere)
    assert sum(converted) == elsewhere
    assert min(converted) >= 0


@pytest.mark.parametrize(
    ("collected", "paid", "expected"),
    [
        ([0, 0, 0], 150, [0, 50, 100]),
        ([0, 0, 100], 100, [100, 100, 0]),
        ([0, 100, 0], 250, [0, 0, 50]),
        ([0, 70, 0], 70, [100, 30, 100]),
    ],
)
def test_open_amounts(collected, paid, expected):
    assert schedule.open_amounts([100] * 3, collected, paid) == expected


def test_a_locked_debit_that_matches_no_item_comes_off_the_oldest():
    one, two, three = (date(2027, month, 1) for month in (1, 2, 3))
    wanted = [(one, 100), (two, 100), (three, 100)]
    assert schedule.beside_locked(wanted, [(two, 100)]) == [(one, 100), (three, 100)]
    assert schedule.beside_locked(wanted, [(one, 130)]) == [(two, 70), (three, 100)]
