"""Numbers and times as people write them. What a value leaves open, its column settles."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo

from babel.dates import get_month_names

from odoo.addons.invoice_run.rules.iso_dates import read_date, read_datetime

from .faults import Fault, Refusal

Column = Callable[[], Iterable[object]]

GROUPING = re.compile(r"(?<=[0-9])[\s'\u2019](?=[0-9]{3}(?![0-9]))")
SIGNS = " \u00a0\u202f€$£"
PLAIN = {mark: re.compile(rf"-?[0-9]{{1,12}}(\{mark}[0-9]{{1,20}})?") for mark in ".,"}
WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?=\{mark}?[0-9])([0-9]*|[1-9][0-9]{{0,2}}(\{other}[0-9]{{3}})+)"
        rf"(\{mark}[0-9]{{0,20}})?([eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, other in (".,", ",.")
}
MAX_NUMBER = 1e12
YEARS = range(1970, 2200)
CLOCK = re.compile(
    r"(?:[\s,]+(?:at\s+)?|T)(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
YEAR_FIRST = re.compile(r"(\d{4})[-/. ]+(\d{1,2})[-/. ]+(\d{1,2})\.?")
YEAR_LAST = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})[-/. ] ?(\d{4}|\d\d)")
NAMED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?:[^\W\d]+\.?,? )?(?P<d>\d{1,2})(?:st|nd|rd|th|er)?[-/. ]+(?:de )?(?P<m>[^\W\d]+)"
        r"[-/., ]+(?:de )?(?P<y>\d{4}|\d\d)",
        r"(?:[^\W\d]+\.?,? )?(?P<m>[^\W\d]+)[-/. ]+(?P<d>\d{1,2})(?:st|nd|rd|th)?"
        r"[-/, ]+(?P<y>\d{4})",
    )
]


@cache
def _months() -> dict[str, int]:
    return {"sept": 9} | {
        name.lower().rstrip("."): number
        for locale in ("de", "es", "fr", "en")
        for names in (
            get_month_names("wide", locale=locale),
            get_month_names("abbreviated", locale=locale),
        )
        for number, name in names.items()
    }


def _marks(text: str) -> list[str]:
    """The decimal marks with which the text is a number."""
    return [mark for mark in ".," if WRITTEN[mark].fullmatch(text)]


def _bare(text: str) -> str:
    text = GROUPING.sub("", text.strip().strip(SIGNS).replace("\u2212", "-"))
    if text.endswith("-"):
        return f"-{text[:-1]}"
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text


class Numbers:
    """`usual` is the mark of last resort, for a file in which no number tells."""

    def __init__(self, column: Column, mark: str | None = None, usual: str | None = None) -> None:
        self.column, self.mark, self.usual = column, mark, usual

    def parse(self, value: object) -> str:
        """The number as PostgreSQL reads it, with no digit lost."""
        if isinstance(value, str):
            if PLAIN[self.mark or "."].fullmatch(value) and (self.mark or "." not in value):
                return value.replace(",", ".")
            text = self._spelled(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            text = f"{value:.15g}" if abs(value) < MAX_NUMBER else "inf"
        else:
            raise Fault("number", value=value)
        if not abs(float(text)) < MAX_NUMBER:
            raise Fault("number", value=value)
        return text

    def _spelled(self, value: str) -> str:
        text = _bare(value)
        if not (marks := _marks(text)):
            raise Fault("number", value=value)
        if "." not in text and "," not in text:
            return text
        self.mark = self.mark or self._settle(value)
        if self.mark not in marks:
            raise Fault("mark", value=value, mark=self.mark)
        return text.replace("," if self.mark == "." else ".", "").replace(",", ".")

    def _settle(self, value: str) -> str:
        for other in self.column():
            if isinstance(other, str) and len(marks := _marks(_bare(other))) == 1:
                return marks[0]
        if not self.usual:
            raise Refusal("which_mark", value=value)
        return self.usual


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    text = " ".join(text[:100].split())
    clock = CLOCK.search(text)
    return text[: clock.start()] if clock else text, clock


class Times:
    """A time that names no zone is in `zone`. `order` is "dmy" or "mdy"."""

    def __init__(self, column: Column, zone: ZoneInfo, order: str | None = None) -> None:
        self.column, self.zone, self.order = column, zone, order
        self.days: dict[str, date] = {}

    def parse(self, value: object) -> datetime:
        """The moment in naive UTC, to the second."""
        if isinstance(value, str):
            try:
                moment = read_datetime(value)
            except ValueError:
                moment = self._spelled(value)
        elif isinstance(value, datetime):
            moment = value + timedelta(milliseconds=1)  # a sheet's times are binary fractions
        elif isinstance(value, date):
            moment = datetime.combine(value, time())
        else:
            raise Fault("time", value=value)
        if moment.year not in YEARS:
            raise Fault("time", value=value)
        if moment.microsecond:
            moment = moment.replace(microsecond=0)
        if moment.tzinfo:
            return moment.astimezone(timezone.utc).replace(tzinfo=None)
        return moment - (self.zone.utcoffset(moment) or timedelta())

    def _spelled(self, value: str) -> datetime:
        text, clock = _split(value)
        try:
            if text not in self.days:
                self.days[text] = self._day(text)
            if not clock:
                return datetime.combine(self.days[text], time())
            hours, minutes, seconds, half, utc, sign, east, east_minutes = clock.groups()
            hour = int(hours)
            if half and hour <= 12:
                hour = hour % 12 + 12 * (half.lower() == "p")
            moment = datetime.combine(self.days[text], time(hour, int(minutes), int(seconds or 0)))
            if sign:
                moment -= int(f"{sign}1") * timedelta(
                    hours=int(east), minutes=int(east_minutes or 0)
                )
        except (ValueError, KeyError, OverflowError) as error:
            raise Fault("time", value=value) from error
        return moment.replace(tzinfo=timezone.utc) if utc or sign else moment

    def _day(self, text: str) -> date:
        if found := YEAR_FIRST.fullmatch(text):
            return date(*map(int, found.groups()))
        if found := YEAR_LAST.fullmatch(text):
            day, month, year = int(found[1]), int(found[3]), int(found[4])
            if day != month:
                date(2000, *sorted((day, month)))  # no order mends what is no date either way
                self.order = self.order or self._settle(text, dotted=found[2] == ".")
            if self.order == "mdy":
                day, month = month, day
        elif found := NAMED[0].fullmatch(text) or NAMED[1].fullmatch(text):
            day, month, year = int(found["d"]), _months()[found["m"].lower()], int(found["y"])
        else:
            return read_date(text)
        return date(year + 2000 * (year < 100), month, day)

    def _settle(self, text: str, dotted: bool) -> str:
        for other in self.column():
            if isinstance(other, str) and (found := YEAR_LAST.fullmatch(_split(other)[0])):
                first, second = int(found[1]), int(found[3])
                if min(first, second) <= 12 < max(first, second) <= 31:
                    return "dmy" if first > 12 else "mdy"
        if not dotted:
            raise Refusal("which_order", value=text)
        return "dmy"
