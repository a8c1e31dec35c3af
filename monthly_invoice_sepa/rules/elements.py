"""The values in the elements of a bank's file. Of several paths, the first with a value counts."""

import re
from datetime import date
from decimal import Decimal

from lxml.etree import _Element as Element  # type: ignore[import-untyped, unused-ignore]

from odoo.addons.invoice_run.rules.iso_dates import read_date

from .bank_xml import Refused

AMOUNT = re.compile(r"\+?([0-9]{1,13}(\.[0-9]{0,5})?|\.[0-9]{1,5})")
NO_REFERENCE = {"NOTPROVIDED", "NONREF", "NOT PROVIDED"}


def text_at(element: Element, *paths: str) -> str:
    texts = (" ".join((element.findtext(path) or "").split()) for path in paths)
    return next(filter(None, texts), "")


def code_at(element: Element, *paths: str) -> str:
    return text_at(element, *paths).upper()


def joined_at(element: Element, path: str) -> str:
    return " ".join(filter(None, (text_at(part, ".") for part in element.iterfind(path))))


def reference_at(element: Element, *paths: str) -> str:
    reference = text_at(element, *paths)
    return "" if reference.upper() in NO_REFERENCE else reference


def amount_at(element: Element, *paths: str) -> Decimal | None:
    if not (written := text_at(element, *paths)):
        return None
    if not AMOUNT.fullmatch(written):
        raise Refused("amount", written)
    return Decimal(written)


def currency_at(element: Element, *paths: str) -> str:
    found = (amount.get("Ccy", "") for path in paths for amount in element.iterfind(path))
    return next(filter(None, found), "").upper()


def day_at(element: Element, *paths: str) -> date | None:
    if not (written := text_at(element, *paths)):
        return None
    try:
        day = read_date(written[: 8 if written[:8].isdigit() else 10])
    except ValueError as error:
        raise Refused("date", written) from error
    if not 2000 <= day.year <= 2200:
        raise Refused("date", written)
    return day
