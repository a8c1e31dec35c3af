"""Dates and times as people write them. A value is read whole, or not at all."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta, timezone
from functools import cache, cached_property
from itertools import islice
from zoneinfo import ZoneInfo

from babel.dates import get_day_names, get_month_names

from .faults import Fault, Refusal
from .iso_dates import DATE, read_date, read_datetime
from .spelling import MINUS_SIGNS, Column

LOCALES = ("de", "ca", "es", "fr", "en")
YEARS, YEARS_OF_DAYS = range(1970, 2200), range(1900, 2200)
LONGEST = 100
HOUR = timedelta(hours=1)
# The quick way, for a file of usage with millions of rows.
PLAIN = re.compile(
    r"\d{4}-\d\d-\d\d(?:[T ](?:[01]\d|2[0-3]):\d\d:\d\d(?:Z|[+-]0\d:00)?)?", re.ASCII
)
UNIX = re.compile(r"(1\d{9})(?:\d{3}|\d{6}|[.,]\d+)?", re.ASCII)  # from 2001 to 2033
BEFORE_CLOCK = r"(?:[\s,]+(?:at\s+)?|T)"
CLOCK = re.compile(
    rf"{BEFORE_CLOCK}(\d{{1,2}})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d):?(\d\d)?)?$",
    re.IGNORECASE,
)
SLOT = re.compile(
    rf"{BEFORE_CLOCK}(?P<start>(?P<h>\d{{1,2}})(?P<m>[:h]\d\d)?(?P<s>:\d\d)?)(?P<dash> ?- ?)"
    r"(?P<end>(?P<end_h>\d{1,2})(?(m)[:h](?P<end_m>\d\d))(?P<end_s>:\d\d)?)$"
)
BARE_HOUR = re.compile(r"(.*\d{4}.*?|\d\d?[-/.]\d\d?[-/.]\d\d)[ T](\d{1,2})h?")
YEAR_FIRST = re.compile(r"(\d{4})[-/. ]+(\d{1,2})[-/. ]+(\d{1,2})\.?")
YEAR_LAST = re.compile(r"(\d{1,2})([-/. ]) ?(\d{1,2})[-/. ] ?(\d{4}|\d\d)")
WEEKDAY = r"(?:(?P<w>[^\W\d]+)\.?,? )?"
NAMED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        WEEKDAY + r"(?P<d>\d{1,2})(?:st|nd|rd|th|er)?[-/. ]+(?:de |d['\u2019])?(?P<m>[^\W\d]+)"
        r"[-/., ]+(?:del? )?(?P<y>\d{4}|\d\d)",
        WEEKDAY + r"(?P<m>[^\W\d]+)[-/. ]+(?P<d>\d{1,2})(?:st|nd|rd|th)?[-/, ]+(?P<y>\d{4})",
    )
]


@cache
def _months() -> dict[str, int]:
    return {"sept": 9} | {
        name.lower().rstrip("."): number
        for locale in LOCALES
        for names in (
            get_month_names("wide", "stand-alone", locale),
            get_month_names("abbreviated", "stand-alone", locale),
        )
        for number, name in names.items()
    }


@cache
def _weekdays() -> set[tuple[str, int]]:
    return {
        (name.lower().rstrip("."), number)
        for locale in LOCALES
        for names in (
            get_day_names("wide", locale=locale),
            get_day_names("abbreviated", locale=locale),
        )
        for number, name in names.items()
    }


def _year(text: str) -> int:
    """Two digits are a year from 1969 to 2068, as POSIX reads them."""
    return int(text) + (0 if len(text) > 2 else 1900 if int(text) > 68 else 2000)


def _tidy(text: str) -> str:
    return " ".join(text.translate(MINUS_SIGNS).split())


def _date_part(text: str) -> str:
    text = _tidy(text[:LONGEST])
    if clock := SLOT.search(text) or CLOCK.search(text):
        return text[: clock.start()]
    return hour[1] if (hour := BARE_HOUR.fullmatch(text)) else text


def _is_offset(offset: timedelta) -> bool:
    return -12 * HOUR <= offset <= 14 * HOUR and not offset % (HOUR / 4)


def _must_be_slot(slot: re.Match[str]) -> bool:
    """Whether what follows the dash can be no time zone."""
    offset = -timedelta(hours=int(slot["end_h"]), minutes=int(slot["end_m"] or 0))
    is_written_as_zone = len(slot["end_h"]) == 2 and not (slot["end_s"] or slot["dash"][-1] == " ")
    return not (is_written_as_zone and offset and _is_offset(offset) and not offset % (HOUR / 2))


class Times:
    """A time that names no zone is in `zone`. `order` is "dmy", "mdy" or "ymd".

    With `hours_end`, a time names the end of its hour: 1 and 01:00 are the day's first hour.
    """

    def __init__(
        self, column: Column, zone: ZoneInfo, order: str | None = None, hours_end: bool = False
    ) -> None:
        self.column, self.zone, self.order, self.hours_end = column, zone, order, hours_end
        self.days: dict[str, date] = {}

    def parse(self, value: object) -> datetime:
        """The moment in naive UTC, to the second."""
        moment = self._moment(value, YEARS)
        if moment.tzinfo:
            return moment.astimezone(timezone.utc).replace(tzinfo=None)
        return moment - (self.zone.utcoffset(moment) or timedelta())

    def day(self, value: object) -> date:
        """The day in `zone`."""
        moment = self._moment(
            value.replace(" 24:00", " 23:59") if isinstance(value, str) else value, YEARS_OF_DAYS
        )
        return (moment.astimezone(self.zone) if moment.tzinfo else moment).date()

    def _moment(self, value: object, years: range) -> datetime:
        try:
            if isinstance(value, str) and not self.hours_end and PLAIN.fullmatch(value):
                moment = datetime.fromisoformat(value.replace("Z", "+00:00"))
            elif isinstance(value, datetime):
                late = value + timedelta(milliseconds=1)  # a sheet's times are binary fractions
                moment = self._ending(late.replace(microsecond=0))
            elif isinstance(value, date):
                moment = datetime.combine(value, time())
            elif unix := UNIX.fullmatch(str(value).strip()):
                moment = datetime.fromtimestamp(int(unix[1]), timezone.utc)
            elif isinstance(value, str) and len(value) <= LONGEST:
                moment = self._spelled(_tidy(value))
            else:
                raise Fault("time", value=value)
        except (ValueError, KeyError, OverflowError) as error:
            raise Fault("time", value=value) from error
        if moment.year not in years:
            raise Fault("time", value=value)
        return moment

    def _ending(self, moment: datetime) -> datetime:
        """The start of the hour in which an interval with this end lies, if times are ends."""
        if not self.hours_end:
            return moment
        return (moment - timedelta(seconds=1)).replace(minute=0, second=0)

    def _spelled(self, text: str) -> datetime:
        if (slot := SLOT.search(text)) and self._is_slot(slot):
            if int(slot["end_h"]) > 24 or int(slot["end_m"] or 0) > 59:
                raise ValueError(text)
            return self._clocked(text[: slot.end("start")] + ("" if slot["m"] else ":00"))
        if CLOCK.search(text):
            return self._ending(self._clocked(text))
        with suppress(ValueError, KeyError):
            return datetime.combine(self._day(text), time())
        if hour := BARE_HOUR.fullmatch(text):
            return self._hour_of(self._day(hour[1]), int(hour[2]))
        moment, day = read_datetime(text), DATE.match(text)
        if not day or text[day.end()] not in "T " or not _is_offset(moment.utcoffset() or HOUR):
            raise ValueError(text)
        return self._ending(moment.replace(microsecond=0))

    def _clocked(self, text: str) -> datetime:
        if not (clock := CLOCK.search(text)):
            raise ValueError(text)
        hours, minutes, seconds, half, utc, sign, east, east_minutes = clock.groups()
        day, hour = self._day(text[: clock.start()]), int(hours)
        if half and hour <= 12:
            hour = hour % 12 + 12 * (half.lower() == "p")
        elif half and half.lower() == "a":
            raise ValueError(text)
        if (hour, int(minutes), int(seconds or 0)) == (24, 0, 0):
            day, hour = day + timedelta(days=1), 0
        offset = int(f"{sign or ''}1") * timedelta(
            hours=int(east or 0), minutes=int(east_minutes or 0)
        )
        if not _is_offset(offset):
            raise ValueError(text)
        zone = timezone(offset) if utc or sign else None
        return datetime.combine(day, time(hour, int(minutes), int(seconds or 0)), zone)

    # What the rest of the column tells

    def _is_slot(self, slot: re.Match[str]) -> bool:
        """22:00-23:00 is an hour, and 22:00:00-05:00 a time in New York."""
        if slot["end_s"] or slot["dash"][-1] == " ":
            return True
        if slot["s"] or slot["dash"] != "-":
            return False
        if (told := self._has_slots) is not None:
            return told
        if _must_be_slot(slot) or slot[0].startswith("T"):
            return _must_be_slot(slot)
        raise Refusal("which_clock", value=slot.string)

    @cached_property
    def _has_slots(self) -> bool | None:
        pairs = set()
        for other in self.column():
            slot = isinstance(other, str) and SLOT.search(_tidy(other[:LONGEST]))
            if slot and not slot["s"]:
                if _must_be_slot(slot) and int(slot["end_h"]):
                    return True
                pairs.add((int(slot["h"]), int(slot["end_h"])))
        if len(pairs) > 1 and all(end - start in (0, 1) for start, end in pairs):
            return True
        return False if len({end for _start, end in pairs}) < len(pairs) else None

    @cached_property
    def _counts_from_one(self) -> bool:
        texts = (_tidy(other[:LONGEST]) for other in self.column() if isinstance(other, str))
        hours = {int(hour[2]) for text in texts if (hour := BARE_HOUR.fullmatch(text))}
        return 24 in hours and 0 not in hours

    def _hour_of(self, day: date, hour: int) -> datetime:
        """Hours 1 to 24 count from midnight, so a day on which clocks go back has a 25th."""
        if not (self.hours_end or self._counts_from_one):
            return datetime.combine(day, time(hour))
        midnight = datetime.combine(day, time(), self.zone).astimezone(timezone.utc)
        moment = midnight + (hour - 1) * HOUR
        if moment.astimezone(self.zone).date() == day:
            return moment
        return datetime.combine(day, time(hour - 1))  # the 24th of a day with 23; else an error

    def _day(self, text: str) -> date:
        if text not in self.days:
            self.days[text] = self._new_day(text)
        return self.days[text]

    def _new_day(self, text: str) -> date:
        if found := YEAR_FIRST.fullmatch(text):
            return date(*map(int, found.groups()))
        if found := YEAR_LAST.fullmatch(text):
            day, month = int(found[1]), int(found[3])
            if self.order == "ymd":
                return date(_year(found[1]), month, int(found[4]))
            if day != month:
                date(2000, *sorted((day, month)))  # no order mends what is no date either way
                self.order = self.order or self._settle(text, dotted=found[2] == ".")
            return date(_year(found[4]), *((day, month) if self.order == "mdy" else (month, day)))
        if found := NAMED[0].fullmatch(text) or NAMED[1].fullmatch(text):
            read = date(_year(found["y"]), _months()[found["m"].lower()], int(found["d"]))
            if found["w"] and (found["w"].lower(), read.weekday()) not in _weekdays():
                raise ValueError(text)
            return read
        return read_date(text)

    def _settle(self, text: str, dotted: bool) -> str:
        def dates() -> Iterator[re.Match[str]]:
            texts = (other for other in self.column() if isinstance(other, str))
            return filter(None, (YEAR_LAST.fullmatch(_date_part(other)) for other in texts))

        some = {found.groups() for found in islice(dates(), 1000) if len(found[4]) == 2}
        # One "day" of one month in many "years" is many days, written year first.
        days, months = ({parts[place] for parts in some} for place in (0, 2))
        if len(days) == 1 and int(min(days)) > 12 and len(some) > 2 * len(months):
            raise Refusal("which_order", value=text)
        for found in dates():
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                return "dmy" if first > 12 else "mdy"
        if not dotted:
            raise Refusal("which_order", value=text)
        return "dmy"
