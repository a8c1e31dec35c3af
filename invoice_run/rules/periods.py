"""Spans of days, and calendars whose periods count from an anchor."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from dateutil.relativedelta import relativedelta

Unit = Literal["days", "weeks", "months", "years"]

DAY = timedelta(days=1)
DAYS_IN = {"days": 1, "weeks": 7}
MONTHS_IN = {"months": 1, "years": 12}


class Span(NamedTuple):
    """The days from `start` to `end`, both included."""

    start: date
    end: date

    @property
    def days(self) -> int:
        return (self.end - self.start).days + 1

    def overlaps(self, other: "Span") -> bool:
        return self.start <= other.end and other.start <= self.end


def subtract(span: Span, taken: Iterable[Span]) -> list[Span]:
    """The days of `span` that are in none of `taken`, in order."""
    left, start = [], span.start
    for other in sorted(other for other in taken if other.overlaps(span)):
        if other.start > start:
            left.append(Span(start, other.start - DAY))
        start = max(start, other.end + DAY)
    return [*left, Span(start, span.end)] if start <= span.end else left


def without(days: Iterable[Span], taken: Iterable[Span]) -> list[Span]:
    taken = list(taken)
    return [part for span in days for part in subtract(span, taken)]


def within(days: Iterable[Span], limits: Span) -> list[Span]:
    return [
        Span(max(span.start, limits.start), min(span.end, limits.end))
        for span in days
        if span.overlaps(limits)
    ]


def hull(days: Iterable[Span]) -> Span:
    starts, ends = zip(*days, strict=True)
    return Span(min(starts), max(ends))


def first_gap(periods: Iterable[Span]) -> Span | None:
    """The first days between two successive periods that neither has."""
    pairs = pairwise(periods)
    return next((Span(a.end + DAY, b.start - DAY) for a, b in pairs if b.start > a.end + DAY), None)


def first_overlap(periods: Iterable[Span]) -> Span | None:
    pairs = pairwise(periods)
    return next((Span(b.start, min(a.end, b.end)) for a, b in pairs if a.overlaps(b)), None)


@dataclass(frozen=True)
class Calendar:
    """Periods of `interval` units. Period 0 starts on the anchor; earlier ones are negative."""

    anchor: date
    unit: Unit
    interval: int = 1

    @classmethod
    def aligned(cls, day: date, unit: Unit, interval: int = 1) -> "Calendar":
        """Periods from Monday, the 1st or 1 January; quarters and the like count from January."""
        if unit == "weeks":
            day -= timedelta(days=day.weekday())
        elif unit == "years" or (unit == "months" and 12 % interval == 0):
            day = day.replace(month=1, day=1)
        elif unit == "months":
            day = day.replace(day=1)
        return cls(day, unit, interval)

    def start_of(self, index: int) -> date:
        if self.unit in DAYS_IN:
            return self.anchor + timedelta(days=index * self.interval * DAYS_IN[self.unit])
        return self.anchor + relativedelta(months=index * self.interval * MONTHS_IN[self.unit])

    def index_of(self, day: date) -> int:
        if self.unit in DAYS_IN:
            return (day - self.anchor).days // (self.interval * DAYS_IN[self.unit])
        months = (day.year - self.anchor.year) * 12 + day.month - self.anchor.month
        index = months // (self.interval * MONTHS_IN[self.unit])
        return index if self.start_of(index) <= day else index - 1

    def period(self, index: int) -> Span:
        return Span(self.start_of(index), self.start_of(index + 1) - DAY)

    def period_of(self, day: date) -> Span:
        return self.period(self.index_of(day))

    def starts_on(self, day: date) -> bool:
        return self.period_of(day).start == day

    def indexes(self, span: Span) -> range:
        return range(self.index_of(span.start), self.index_of(span.end) + 1)

    def widen(self, days: Iterable[Span]) -> list[Span]:
        """The whole periods that these days touch."""
        return [Span(self.period_of(a).start, self.period_of(b).end) for a, b in days]
