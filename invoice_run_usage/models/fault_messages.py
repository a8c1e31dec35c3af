"""What to tell the user about a fault in their usage."""

from odoo.api import Environment
from odoo.tools import LazyTranslate

from ..rules.faults import Fault

_lt = LazyTranslate(__name__)

COLUMNS = {
    "client": _lt("customer"),
    "subscription": _lt("subscription"),
    "time": _lt("time"),
    "product": _lt("product"),
    "quantity": _lt("quantity"),
}
MESSAGES = {
    "size": _lt("The file is larger than the limit of %(limit)s MB. Split it."),
    "rows": _lt("There are more rows than the limit of %(limit)s. Split them."),
    "format": _lt("This is not a readable CSV or XLSX file. Save it again as one of those."),
    "encoding": _lt("The file is not text in %(encoding)s. Choose its “Encoding”."),
    "quotes": _lt("Row %(row)s: a quotation mark is opened and not closed."),
    "header": _lt(
        "No header row was found. It needs the columns customer, time, product and quantity; "
        "missing: %(missing)s."
    ),
    "twins": _lt("The columns %(names)s mean the same. Keep one of them."),
    "sheets": _lt("The sheets %(names)s all hold usage. Import them one at a time."),
    "twice": _lt(
        "This file seems to be imported already: all its rows without a reference are there. "
        "If they are new usage, give them references."
    ),
    "which_order": _lt(
        "Row %(row)s: nothing tells day from month in “%(value)s”. "
        "Choose the “Date Order”, or write dates as 2027-04-03."
    ),
    "which_mark": _lt(
        "Row %(row)s: nothing tells whether “%(value)s” has decimals or thousands. "
        "Choose the “Decimal Mark”."
    ),
    "cells": _lt("there are more cells than headings. Is a separator or a decimal comma unquoted?"),
    "keys": _lt("a record is a mapping with the keys %(names)s."),
    "key": _lt("“%(value)s” is not a plain value under one of the keys %(names)s."),
    "number": _lt("“%(value)s” is not a number of at most 12 digits before the decimals."),
    "no_number": _lt("the quantity is empty."),
    "mark": _lt("“%(value)s” is not written with the decimal mark “%(mark)s”."),
    "time": _lt("“%(value)s” is not a date, or has day and month in another order."),
    "no_time": _lt("the time is empty."),
    "long": _lt("“%(value)s” is longer than %(limit)s characters."),
    "characters": _lt("there are characters that are not text."),
    "empty": _lt("the %(column)s is empty."),
    "unknown": _lt("there is no %(column)s “%(value)s”."),
    "ambiguous": _lt("more than one %(column)s is called “%(value)s”. Use a unique reference."),
    "subscriber": _lt("the subscription “%(value)s” is another customer's."),
    "conflict": _lt("the reference “%(value)s” was sent before with other values: %(names)s."),
}


def explain(env: Environment, fault: Fault) -> str:
    code, details = fault.code, dict(fault.details)
    if "value" in details:
        text = "" if details["value"] is None else str(details["value"]).strip()
        text = "".join(letter if letter.isprintable() else "?" for letter in text[:61])
        details["value"] = text if len(text) <= 60 else f"{text[:60]}…"
        code = f"no_{code}" if not text and f"no_{code}" in MESSAGES else code
    if "column" in details:
        column = COLUMNS[details["column"]]
        details["column"] = env._(column)
    details = {k: ", ".join(v) if isinstance(v, list) else v for k, v in details.items()}
    message = env._(MESSAGES[code])
    return message % details
