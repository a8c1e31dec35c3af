"""Dates and times in ISO 8601, read alike on every Python.

Use these for text from outside. Python 3.10's `fromisoformat` reads little more than what
`isoformat` writes: no "Z", no "+0100", no "20270131".
"""

import re
from datetime import date, datetime

DATE = re.compile(r"(\d{4})(-?)(?:(\d\d)\2(\d\d)|W(\d\d)(?:\2(\d))?)", re.ASCII)
TIME = re.compile(
    r"\D(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?"
    r" ?(Z|([+-])(\d\d)(?::?(\d\d)(?::?(\d\d))?)?|)",
    re.ASCII,
)
# The quick way, for a file of usage with millions of rows.
USUAL = re.compile(
    r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{3})?)?(?:Z|[+-]\d\d:\d\d)?)?", re.ASCII
)


def read_date(text: str) -> date:
    """2027-01-31, 20270131, or the week date 2027-W04-7. Anything else is a ValueError."""
    if not (found := DATE.fullmatch(text)):
        raise ValueError(f"Not an ISO date: {text!r}")
    year, _dash, month, day, week, weekday = found.groups()
    if week:
        return date.fromisocalendar(int(year), int(week), int(weekday or 1))
    return date(int(year), int(month), int(day))


def read_datetime(text: str) -> datetime:
    """A date, with or without a time and a zone: 2027-01-31T09:00:00.5Z, 20270131T0900+01."""
    if USUAL.fullmatch(text):
        return datetime.fromisoformat(text.replace("Z", "+00:00"))
    day = DATE.match(text)
    if not day or not (time := TIME.fullmatch(text[day.end() :] or "T00")):
        raise ValueError(f"Not an ISO date and time: {text!r}")
    hour, minute, second, fraction, zone, sign, *offset = time.groups("00")
    clock = f"{hour}:{minute}:{second}.{fraction:0<6.6}"
    zone = zone and ("-" if sign == "-" else "+") + ":".join(offset)
    return datetime.fromisoformat(f"{read_date(day[0])}T{clock}{zone}")
