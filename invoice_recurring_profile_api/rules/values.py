"""One value, from JSON or from text, to Python and back."""

import json
import re
from collections.abc import Callable
from datetime import date, datetime, timezone
from decimal import Decimal
from typing import Any

from odoo.addons.invoice_run.rules.iso_dates import read_datetime

MAX_INTEGER = 2**31 - 1
NUMBER = re.compile(r"[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})([eE][+-]?[0-9]{1,3})?")
# What neither PostgreSQL nor an XML invoice can hold.
UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


class BadInputError(ValueError):
    """The caller's mistake; the message starts with the name of the field."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(f"{field[:100]}: {problem}")


def shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 60 else f"{text[:60]}…"


def _exact(value: Any) -> Decimal:
    if isinstance(value, bool | dict | list) or not NUMBER.fullmatch(str(value).strip()):
        raise ValueError
    number = Decimal(str(value).strip())
    if abs(number) > 10**18:
        raise ValueError
    return number


def _integer(value: Any) -> int:
    number = _exact(value)
    if number != int(number):
        raise ValueError
    return int(number)


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError
    if UNPRINTABLE.search(str(value)):
        raise ValueError
    return str(value)


def _moment(value: Any) -> datetime:
    text = _text(value).strip()
    if re.fullmatch(r"-?[0-9]+", text):
        return datetime.fromtimestamp(int(text), timezone.utc)
    return read_datetime(text)


def _datetime(value: Any) -> datetime:
    moment = _moment(value)
    if not 1000 <= moment.year <= 9000:
        raise ValueError
    return moment.astimezone(timezone.utc).replace(tzinfo=None) if moment.tzinfo else moment


def _date(value: Any) -> date:
    # Eight digits could be a date or a day of 1970 in Unix seconds.
    if re.fullmatch(r"-?[0-9]{1,8}", _text(value).strip()):
        raise ValueError
    return _moment(value).date()


def _object(value: Any) -> dict[str, Any]:
    value = json.loads(value) if isinstance(value, str) else value
    if not isinstance(value, dict):
        raise ValueError
    _check_nested(value, 10)
    return value


def _check_nested(value: Any, levels: int) -> None:
    if isinstance(value, dict | list):
        if not levels:
            raise ValueError
        for part in [*value, *value.values()] if isinstance(value, dict) else value:
            _check_nested(part, levels - 1)
    elif isinstance(value, str):
        _text(value)
    elif isinstance(value, float):
        _exact(value)


KINDS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "integer": (_integer, "a whole number"),
    "decimal": (lambda value: float(_exact(value)), "a number"),
    "boolean": (lambda value: BOOLEANS[str(value).lower()], "true or false"),
    "text": (_text, "text without control characters"),
    "date": (_date, "a date such as 2027-01-31"),
    "datetime": (_datetime, "Unix seconds or a time such as 2027-01-31T09:00:00Z"),
    "object": (_object, "a JSON object of plain values, at most 10 levels deep"),
}


def parse(field: str, kind: str, value: Any) -> Any:
    convert, expected = KINDS[kind]
    try:
        return convert(value)
    except (ValueError, KeyError, ArithmeticError, OSError, RecursionError):
        raise BadInputError(field, f"expected {expected}, got {shown(value)}.") from None


def render(kind: str, value: Any) -> Any:
    if kind == "decimal":
        number = float(f"{value:.15g}")
        return int(number) if number.is_integer() else number
    if kind == "date":
        return value.isoformat()
    if kind == "datetime":
        return f"{value.isoformat(timespec='seconds')}Z"
    return value
