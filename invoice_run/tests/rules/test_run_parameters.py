from datetime import date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from ...rules.periods import DAY, Calendar
from ...rules.run_parameters import ParameterError, Parameters, parse
from ...rules.timetable import Timetable, bounds, first_execution, to_local

day = date.fromisoformat
MADRID = ZoneInfo("Europe/Madrid")
days = st.dates(date(2023, 1, 1), date(2029, 12, 31))
month_ends = st.builds(date, st.integers(2023, 2028), st.sampled_from([1, 12]), st.integers(28, 31))
zones = st.sampled_from(["Europe/Madrid", "America/Santiago", "Australia/Lord_Howe", "UTC"])


@pytest.mark.parametrize(
    ("text", "on", "start", "end"),
    [
        ("", "2025-05-14", "2025-04-01", "2025-04-30"),
        ("Interval=2w", "2025-05-14", "2025-04-28", "2025-05-11"),
        ("Interval=-2w", "2025-05-14", "2025-04-28", "2025-05-11"),
        ("Interval=1w|Alignment=previous", "2025-05-14", "2025-05-05", "2025-05-11"),
        ("Interval=1w|StartOfWeek=7", "2025-05-14", "2025-05-04", "2025-05-10"),
        ("Interval=1w|StartOfWeek=3", "2025-05-14", "2025-05-07", "2025-05-13"),
        ("Interval=10d", "2025-05-14", "2025-05-04", "2025-05-13"),
        ("Interval=1m|Alignment=next", "2025-05-14", "2025-06-01", "2025-06-30"),
        ("Interval=3m|Alignment=next", "2025-05-14", "2025-06-01", "2025-08-31"),
        ("Interval=3m|Alignment=current", "2025-05-14", "2025-05-01", "2025-07-31"),
        ("Interval=-3m|Alignment=current", "2025-05-14", "2025-03-01", "2025-05-31"),
        ("Alignment=current|ShiftDays=7", "2025-05-25", "2025-06-01", "2025-06-30"),
        ("Alignment=current|ShiftDays=7", "2025-05-24", "2025-05-01", "2025-05-31"),
        ("ShiftDays=-5", "2025-05-03", "2025-03-01", "2025-03-31"),
        ("Interval=26-25|Alignment=current", "2025-05-14", "2025-04-26", "2025-05-25"),
        ("Interval=1-15|Alignment=current", "2025-05-20", "2025-05-01", "2025-05-15"),
        ("Interval=1-15|Alignment=next", "2025-05-14", "2025-06-01", "2025-06-15"),
        ("Interval=16-31", "2025-12-03", "2025-10-16", "2025-10-31"),
        ("Interval=16-31|Alignment=current", "2025-12-03", "2025-11-16", "2025-11-30"),
        ("Interval=16-31", "2025-12-18", "2025-11-16", "2025-11-30"),
        ("Interval=16-31|Alignment=current", "2025-12-18", "2025-12-16", "2025-12-31"),
        ("Interval=31-30|Alignment=current", "2027-02-28", "2027-02-28", "2027-03-30"),
        ("Interval=31-30", "2027-02-28", "2027-01-31", "2027-02-27"),
    ],
)
def test_periods_by_parameters(text, on, start, end):
    assert Parameters.from_text(text.replace("|", "\n")).period(day(on)) == (day(start), day(end))


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("end-5", 25), ("end-1", 29), ("end-0", 30), ("END", 30), ("start + 2", 3), ("end − 5", 25)],
)
def test_invoice_dates(rule, expected):
    read = Parameters.from_text(f"InvoiceDate = {rule}")
    assert read.invoice_date(read.period(day("2025-05-14"))) == date(2025, 4, expected)


def test_case_and_spacing_do_not_matter():
    text = "\ufeff  INTERVAL=2 W \r\n\r\nshift days\t=\u00a0- 5\nStartOfWeek =\n"
    text += "transactionfilters= A b , C"
    assert parse(text) == {"Interval": "2w", "ShiftDays": -5, "TransactionFilters": ["A b", "C"]}


@pytest.mark.parametrize(
    ("text", "fault", "name"),
    [
        ("Intervall = 2w", "name", "Intervall"),
        ("Interval 2w", "line", "Interval 2w"),
        ("Interval = 1m\ninterval = 2m", "twice", "Interval"),
        *((f"interval = {v}", "value", "Interval") for v in ("0m", "2y", "0-5", "1-32", "999m")),
        ("Alignment = last", "value", "Alignment"),
        ("ShiftDays = 1.5", "value", "ShiftDays"),
        ("StartOfWeek = 8", "value", "StartOfWeek"),
        ("InvoiceDate = middle+1", "value", "InvoiceDate"),
    ],
)
def test_a_wrong_parameter_is_named(text, fault, name):
    with pytest.raises(ParameterError) as raised:
        parse(text)
    assert (raised.value.fault, raised.value.name) == (fault, name)


@pytest.mark.parametrize(
    ("unit", "start", "expected"),
    [
        ("days", None, "2027-03-02 07:00"),
        ("weeks", None, "2027-03-08 07:00"),
        ("months", None, "2027-04-01 06:00"),
        ("years", None, "2028-01-01 07:00"),
        ("months", day("2027-06-01"), "2027-06-01 06:00"),
        ("months", day("2027-06-02"), "2027-07-01 06:00"),
    ],
)
def test_first_executions(unit, start, expected):
    monday = day("2027-03-01")
    assert first_execution(monday, start, unit, MADRID) == datetime.fromisoformat(expected)


@given(
    days | month_ends,
    st.sampled_from(["days", "weeks", "months", "years"]),
    st.integers(1, 4),
    st.integers(4, 23),
    zones.map(ZoneInfo),
)
@example(day("2027-03-20"), "days", 1, 8, MADRID)
@example(day("2027-08-30"), "days", 1, 8, ZoneInfo("America/Santiago"))  # a day with no midnight
def test_executions_keep_their_hour_and_their_periods_tile(anchor, unit, frequency, hour, zone):
    timetable = Timetable(Calendar(anchor, unit, frequency), time(hour), zone)
    periods = [timetable.period_before(timetable.day(index)) for index in range(30)]
    for index, period in enumerate(periods):
        eve = to_local(bounds(period, zone)[1] - timedelta(seconds=1), zone)
        assert eve == datetime.combine(timetable.day(index) - DAY, time(23, 59, 59))
        assert to_local(timetable.moment(index), zone).time() == time(hour)
    for one, following in pairwise(periods):
        assert bounds(one, zone)[1] == bounds(following, zone)[0]


@given(
    days | month_ends,
    st.sampled_from(["1d", "1w", "1m", "1-31", *(f"{x}-{x - 1}" for x in (2, 16, 29, 30, 31))]),
    st.integers(1, 7),
)
def test_previous_current_and_next_tile(on, interval, weekday):
    previous, current, following = (
        Parameters(interval, alignment, 0, weekday).period(on)
        for alignment in ("previous", "current", "next")
    )
    assert current.start <= on <= current.end
    assert (previous.end + DAY, current.end + DAY) == (current.start, following.start)
    assert Parameters(interval, "current", 0, weekday).period(following.start) == following
