"""Collection dates, on the calendar of the euro's settlement system, TARGET."""

from datetime import date, datetime, timedelta
from functools import cache
from typing import NamedTuple

from dateutil.easter import easter

DAY = timedelta(days=1)


class Dates(NamedTuple):
    collection: date
    moved_by_notice: bool


@cache
def _closing_days(year: int) -> frozenset[date]:
    """New Year's Day, Good Friday, Easter Monday, 1 May, and 25 and 26 December."""
    fixed = [date(year, month, day) for month, day in ((1, 1), (5, 1), (12, 25), (12, 26))]
    return frozenset([*fixed, easter(year) - 2 * DAY, easter(year) + DAY])


def is_open(day: date) -> bool:
    return day.weekday() < 5 and day not in _closing_days(day.year)


def first_open(day: date, step: timedelta = DAY) -> date:
    while not is_open(day):
        day += step
    return day


def add_open_days(day: date, count: int) -> date:
    step = DAY if count > 0 else -DAY
    for _ in range(abs(count)):
        day = first_open(day + step, step)
    return day


def earliest_collection(now: datetime, lead_days: int, cutoff_hour: float) -> date:
    """The first day on which the bank can collect a file that it gets now, in local time."""
    too_late = now.hour + now.minute / 60 >= cutoff_hour
    return add_open_days(first_open(now.date() + DAY * too_late), lead_days)


def collection_dates(due: date, earliest: date, notice_given: date, notice_days: int) -> Dates:
    without_notice = first_open(max(due, earliest))
    day = first_open(max(without_notice, notice_given + DAY * notice_days))
    return Dates(day, day > without_notice)
