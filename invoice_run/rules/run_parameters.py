"""The parameters of a run: how they are written, and which period they give."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Literal

from dateutil.relativedelta import relativedelta

from .periods import DAY, Calendar, Span

MAX_DAYS = 3660
MAX_UNITS = {"d": MAX_DAYS, "w": 520, "m": 120}
MOVES = {"previous": -1, "current": 0, "next": 1}
UNITS = re.compile(r"([+-]?[0-9]{1,4})([dwm])")
DAY_RANGE = re.compile(r"([0-9]{1,2})-([0-9]{1,2})")
INVOICE_DATE = re.compile(r"(start|end)([+-][0-9]{1,4})?")
DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")


class ParameterError(ValueError):
    def __init__(
        self, fault: Literal["line", "name", "value", "twice"], name: str, value: str = ""
    ) -> None:
        super().__init__(fault, name, value)
        self.fault, self.name, self.value = fault, name, value


def _squeeze(text: str) -> str:
    return "".join(unicodedata.normalize("NFKC", text).translate(DASHES).lower().split())


def _interval(text: str) -> str | None:
    text = _squeeze(text)
    if found := UNITS.fullmatch(text):
        return text if 0 < abs(int(found[1])) <= MAX_UNITS[found[2]] else None
    found = DAY_RANGE.fullmatch(text)
    return text if found and all(1 <= int(day) <= 31 for day in found.groups()) else None


def _integer(text: str, low: int, high: int) -> int | None:
    text = _squeeze(text)
    return (
        int(text) if re.fullmatch(r"[+-]?[0-9]{1,4}", text) and low <= int(text) <= high else None
    )


def _invoice_date(text: str) -> str | None:
    found = INVOICE_DATE.fullmatch(_squeeze(text))
    return found[0] if found and abs(int(found[2] or 0)) <= MAX_DAYS else None


def _names(text: str) -> list[str] | None:
    return [name.strip() for name in text.split(",") if name.strip()] or None


# Each reader gives None for a value that it does not accept.
READERS: dict[str, Callable[[str], Any]] = {
    "Interval": _interval,
    "Alignment": lambda text: _squeeze(text) if _squeeze(text) in MOVES else None,
    "ShiftDays": lambda text: _integer(text, -MAX_DAYS, MAX_DAYS),
    "StartOfWeek": lambda text: _integer(text, 1, 7),
    "InvoiceDate": _invoice_date,
    "InvoiceRunFilter": lambda text: [text],
    "OpportunityInvoiceRunFilter": lambda text: [text],
    "GenericFilters": _names,
    "TransactionFilters": _names,
}
NAMES = {name.lower(): name for name in READERS}
PERIOD_FIELDS = {
    "Interval": "interval",
    "Alignment": "alignment",
    "ShiftDays": "shift_days",
    "StartOfWeek": "start_of_week",
    "InvoiceDate": "invoice_date_rule",
}


def parse(text: str) -> dict[str, Any]:
    """The values of `Name = value` lines, by proper name. An empty value sets nothing."""
    values: dict[str, Any] = {}
    for line in filter(str.strip, text.lstrip("\ufeff").splitlines()):
        written, equals, value = (part.strip() for part in line.partition("="))
        if not equals or not written:
            raise ParameterError("line", line.strip())
        if not (name := NAMES.get(_squeeze(written).replace("_", ""))):
            raise ParameterError("name", written)
        if not value:
            continue
        if (read := READERS[name](value)) is None:
            raise ParameterError("value", name, value)
        if values.setdefault(name, read) != read:
            raise ParameterError("twice", name)
    return values


@dataclass(frozen=True)
class Parameters:
    interval: str = "1m"
    alignment: str = "previous"
    shift_days: int = 0
    start_of_week: int = 1
    invoice_date_rule: str = ""

    @classmethod
    def from_text(cls, text: str) -> "Parameters":
        values = parse(text)
        return cls(**{field: values[n] for n, field in PERIOD_FIELDS.items() if n in values})

    def period(self, on: date) -> Span:
        anchor = on + timedelta(days=self.shift_days)
        if found := DAY_RANGE.fullmatch(self.interval):
            return self._day_range(anchor, int(found[1]), int(found[2]))
        count = int(self.interval[:-1])
        size = abs(count)
        first = {"previous": -size, "next": 1, "current": 0 if count > 0 else 1 - size}
        units, index = self._units(anchor), first[self.alignment]
        return Span(units.start_of(index), units.start_of(index + size) - DAY)

    def _units(self, anchor: date) -> Calendar:
        """Single days, weeks or months, the anchor's own being number 0."""
        if self.interval.endswith("m"):
            return Calendar(anchor.replace(day=1), "months")
        if self.interval.endswith("w"):
            return Calendar(
                anchor - DAY * ((anchor.isoweekday() - self.start_of_week) % 7), "weeks"
            )
        return Calendar(anchor, "days")

    def _day_range(self, anchor: date, first: int, last: int) -> Span:
        def day(months: int, number: int) -> date:
            return anchor + relativedelta(months=months, day=number)

        month = MOVES[self.alignment] - (day(0, first) > anchor)
        # A short month may pull the next range's start onto this one's end, which then gives way.
        end = min(day(month + (first > last), last), day(month + 1, first) - DAY)
        return Span(day(month, first), end)

    def invoice_date(self, period: Span) -> date | None:
        """None stands for the day of the execution."""
        if not (found := INVOICE_DATE.fullmatch(self.invoice_date_rule)):
            return None
        return (period.start if found[1] == "start" else period.end) + DAY * int(found[2] or 0)

    def shifts_twice(self, on: date) -> bool:
        """Whether a day range goes back a month by itself, and then another by its alignment."""
        found, anchor = DAY_RANGE.fullmatch(self.interval), on + timedelta(days=self.shift_days)
        if not found or self.alignment != "previous":
            return False
        return anchor < anchor + relativedelta(day=int(found[1]))
