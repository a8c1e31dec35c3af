"""Which dates of a profile are still to be invoiced."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import chain, count, islice, takewhile
from typing import Literal, Protocol

FREQUENCIES: dict[str, tuple[Literal["weeks", "months", "years"], int]] = {
    "w": ("weeks", 1),
    "2w": ("weeks", 2),
    "3w": ("weeks", 3),
    "4w": ("weeks", 4),
    "m": ("months", 1),
    "2m": ("months", 2),
    "3m": ("months", 3),
    "6m": ("months", 6),
    "y": ("years", 1),
}


class Calendar(Protocol):
    """Numbered dates; number 0 is the start date."""

    def start_of(self, index: int) -> date: ...

    def index_of(self, day: date) -> int: ...


@dataclass(frozen=True)
class Schedule:
    calendar: Calendar
    floor: date  # the calendar's dates count from this day on
    carried: frozenset[date] = frozenset()  # left open by an earlier calendar
    taken: frozenset[date] = frozenset()  # invoiced, or skipped on purpose
    remaining: int | None = None  # None: no end

    def open_dates(self) -> Iterator[date]:
        start = self.calendar.start_of(0)
        first = max(self.calendar.index_of(self.floor), 0)
        regular = (day for day in map(self.calendar.start_of, count(first)) if day >= self.floor)
        carried = {day for day in self.carried if day >= start}
        last = max(carried, default=date.min)
        for day in regular:  # up to the first one that comes after all those carried
            carried.add(day)
            if day > last:
                break
        days = chain(sorted(carried), regular)
        return islice((day for day in days if day not in self.taken), self.remaining)

    def due(self, until: date) -> list[date]:
        return list(takewhile(lambda day: day <= until, self.open_dates()))

    def next_date(self) -> date | None:
        return next(self.open_dates(), None)
