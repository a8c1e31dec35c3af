from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from itertools import islice, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ...rules.billing_plan import BillingPlan, resume_point, share
from ...rules.periods import DAY, Calendar, Span, subtract

day = date.fromisoformat
days = st.dates(date(2023, 1, 1), date(2029, 12, 31))
units = st.sampled_from(["days", "weeks", "months", "years"])
calendars = st.builds(Calendar, days, units, st.integers(1, 7))
spans = st.builds(lambda start, n: Span(start, start + timedelta(n)), days, st.integers(0, 400))


def days_of(found):
    return [span.start + timedelta(n) for span in found for n in range(span.days)]


def test_month_ends_count_from_the_anchor():
    calendar = Calendar(day("2027-01-31"), "months")
    starts = [str(calendar.start_of(index)) for index in (1, 2, 3, 13)]
    assert starts == ["2027-02-28", "2027-03-31", "2027-04-30", "2028-02-29"]


@pytest.mark.parametrize(
    ("unit", "interval", "start", "end"),
    [
        ("days", 1, "2027-05-13", "2027-05-13"),
        ("weeks", 1, "2027-05-10", "2027-05-16"),
        ("months", 1, "2027-05-01", "2027-05-31"),
        ("months", 3, "2027-04-01", "2027-06-30"),
        ("months", 5, "2027-05-01", "2027-09-30"),
        ("years", 1, "2027-01-01", "2027-12-31"),
    ],
)
def test_aligned_periods(unit, interval, start, end):
    today = day("2027-05-13")
    assert Calendar.aligned(today, unit, interval).period_of(today) == (day(start), day(end))


@given(calendars, days)
def test_periods_hold_their_day_and_tile(calendar, today):
    index = calendar.index_of(today)
    before, period, after = (calendar.period(index + step) for step in (-1, 0, 1))
    assert period.start <= today <= period.end
    assert (before.end + DAY, period.end + DAY) == (period.start, after.start)


@given(spans, st.lists(spans, max_size=6))
def test_subtract_is_set_difference(span, taken):
    assert days_of(subtract(span, taken)) == sorted(set(days_of([span])) - set(days_of(taken)))


@pytest.mark.parametrize(
    ("start", "rule", "expected"),
    [
        ("2027-03-10", "full", 1),
        ("2027-03-10", "day", Fraction(297, 365)),
        ("2027-03-10", "month", Fraction(10, 12)),
        ("2027-03-31", "month", Fraction(10, 12)),
        ("2027-12-31", "month", Fraction(1, 12)),
        ("2027-01-01", "day", 1),
    ],
)
def test_share_of_a_year(start, rule, expected):
    calendar = Calendar.aligned(day(start), "years")
    year = calendar.period(0)
    assert share(calendar, year, [Span(day(start), year.end)], rule) == expected


@given(calendars, st.integers(0, 500), st.lists(spans, max_size=4), st.booleans())
def test_billing_period_by_period_covers_each_served_day_once(calendar, length, excused, arrears):
    life = Span(calendar.anchor, calendar.anchor + timedelta(length))
    plan = BillingPlan(calendar, *life, life.start, arrears, "day", excused=excused)
    periods = list(plan.open_periods())
    billed = [Span(period.start, period.end) for period in periods]
    assert all(one.end < other.start for one, other in pairwise(billed))
    assert set(days_of(billed)) - set(days_of(excused)) == set(days_of(subtract(life, excused)))
    half = len(billed) // 2
    assert list(replace(plan, billed=billed[:half]).open_periods()) == periods[half:]


@given(days, st.integers(0, 363), st.sampled_from(["full", "day", "month"]))
def test_a_period_billed_in_two_parts_costs_one_period(start, length, rule):
    plan = BillingPlan(Calendar(start, "years"), start, None, start, proration=rule)
    first = replace(plan, last_day=start + timedelta(length)).next_period()
    rest = replace(plan, billed=[Span(first.start, first.end)]).due(plan.calendar.period(0).end)
    assert first.share + sum(period.share for period in rest) == 1


def test_an_endless_plan_is_lazy():
    start = day("2027-01-31")
    periods = BillingPlan(Calendar(start, "months"), start, None, start).open_periods()
    assert [str(period.end) for period in islice(periods, 2)] == ["2027-02-27", "2027-03-30"]


@pytest.mark.parametrize(
    ("next_date", "expected"),
    [("2027-02-28", "2027-02-28"), ("2027-03-28", "2027-03-31"), ("2027-03-15", None)],
)
def test_a_drifted_date_stands_for_its_period(next_date, expected):
    found = resume_point(Calendar(day("2027-01-31"), "months"), day(next_date))
    assert found == (expected and day(expected))
