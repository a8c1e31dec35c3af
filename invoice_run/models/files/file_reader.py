from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import polib

from odoo import api, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.modules import get_manifest, get_module_path
from odoo.tools import SQL, LazyTranslate, ormcache

from ...rules.faults import Fault, Refusal
from ...rules.spelling import read_text
from ...rules.table import plain

_lt = LazyTranslate(__name__)

LANGUAGES = ("fr", "es", "ca")
AMBIGUOUS = -1
COLUMNS = {
    "client": _lt("customer"),
    "subscription": _lt("subscription"),
    "time": _lt("time"),
    "product": _lt("product"),
    "quantity": _lt("quantity"),
    "template": _lt("template"),
    "term": _lt("payment term"),
    "country": _lt("country"),
    "start": _lt("start date"),
    "contract": _lt("contract reference"),
}
MESSAGES = {
    "size": _lt("The file is larger than the limit of %(limit)s MB. Split it."),
    "rows": _lt("There are more rows than the limit of %(limit)s. Split them."),
    "format": _lt("This is not a readable CSV or XLSX file. Save it again as one of those."),
    "encoding": _lt("The file is not text in %(encoding)s. Choose its “Encoding”."),
    "quotes": _lt("Row %(row)s: a quotation mark is opened and not closed."),
    "header": _lt("No header row was found. These columns are missing: %(missing)s."),
    "twins": _lt("The columns %(names)s mean the same. Keep one of them."),
    "sheets": _lt("The sheets %(names)s could all be read. Import them one at a time."),
    "nothing": _lt("The file has no rows under its header."),
    "which_order": _lt(
        "Row %(row)s: nothing tells day from month in “%(value)s”. "
        "Choose the “Date Order”, or write dates as 2027-04-03."
    ),
    "which_mark": _lt(
        "Row %(row)s: nothing tells whether “%(value)s” has decimals or thousands. "
        "Choose the “Decimal Mark”."
    ),
    "which_clock": _lt(
        "Row %(row)s: nothing tells whether “%(value)s” is a span of time or has a time zone. "
        "Write the start alone, or the zone after a space."
    ),
    "currency": _lt("the prices are in “%(value)s”, but %(name)s is billed in %(currency)s."),
    "cells": _lt("there are more cells than headings. Is a separator or a decimal comma unquoted?"),
    "number": _lt("“%(value)s” is not a number of at most 12 digits before the decimals."),
    "no_number": _lt("the quantity is empty."),
    "mark": _lt("“%(value)s” is not written with the decimal mark “%(mark)s”."),
    "time": _lt("“%(value)s” is not a date, or has day and month in another order."),
    "no_time": _lt("the time is empty."),
    "long": _lt("“%(value)s” is longer than %(limit)s characters."),
    "characters": _lt("there are characters that are not text."),
    "empty": _lt("the %(column)s is empty."),
    "unknown": _lt("there is no %(column)s “%(value)s”."),
    "archived": _lt("the %(column)s “%(value)s” is archived."),
    "ambiguous": _lt("more than one %(column)s is called “%(value)s”. Use a unique reference."),
}


@cache
def _translations(addon: str) -> dict[str, list[str]]:
    """From the addon's own files, since a sheet may be in a language that is not installed."""
    found = defaultdict(list)
    if get_manifest(addon)["author"] != "Odoo S.A.":  # those files are large, and add little
        for language in LANGUAGES:
            if (path := Path(get_module_path(addon), "i18n", f"{language}.po")).exists():
                for entry in polib.pofile(str(path)).translated_entries():
                    found[entry.msgid].append(entry.msgstr)
    return dict(found)


class FileReader(models.AbstractModel):
    """What every import needs beside the rules: headings, records by name, and messages."""

    _name = "file.reader"
    _description = "Reader of Files"

    @api.model
    def _spellings(self, label: Any) -> list[str]:
        """A field's label or a lazy translation, `plain`, in every language that we ship."""
        if hasattr(label, "_source"):
            source, addons, own = label._source, [label._module], label._translate(self.env.lang)
        else:
            source, addons, own = label.string, label._modules, label._description_string(self.env)
        others = [text for addon in addons for text in _translations(addon).get(source, ())]
        return [plain(text) for text in (source, own, *others) if plain(text)]

    @api.model
    def _find(self, model_name: str, names: Sequence[str], values: Iterable[Any]) -> dict[Any, int]:
        """The record that each value names, among those the user may read. Case is ignored."""
        wanted = {}
        for value in values:
            with suppress(Fault):
                wanted[value] = read_text(value)
        model = self.env[model_name].with_context(active_test=False)
        found: dict[Any, int] = {}
        company = Domain.TRUE
        if "company_id" in model:
            company = Domain(model._check_company_domain(self.env.company))
        for name in names:
            if not (
                texts := {text for value, text in wanted.items() if text and value not in found}
            ):
                break
            query = model._search(company)
            column = model._field_to_sql(query.table, name, query)
            active = (
                model._field_to_sql(query.table, "active", query)
                if "active" in model
                else SQL("true")
            )
            rows = self.env.execute_query(
                SQL(
                    "SELECT text, COALESCE(array_agg(id) FILTER (WHERE active), array_agg(id))"
                    " FROM unnest(%s::text[]) text JOIN (%s) record(id, name, active)"
                    " ON lower(name::text) = lower(text) GROUP BY text",
                    list(texts),
                    query.select(SQL.identifier(query.table, "id"), column, active),
                )
            )
            ids = {text: ids[0] if len(ids) == 1 else AMBIGUOUS for text, ids in rows}
            found |= {v: ids[text] for v, text in wanted.items() if text in ids and v not in found}
        return found

    @api.model
    def _check_currency(self, named: Iterable[str], currency: models.Model, name: str) -> None:
        """`named` has the units and signs that came with a file's prices."""
        for unit in named:
            word = unit.partition("/")[0].strip().upper()
            is_money = word in ("€", "$", "£") or word in self._currency_codes()
            if is_money and word != currency.name and word not in currency.symbol:
                raise Fault("currency", value=word, name=name, currency=currency.name)

    @api.model
    @ormcache()
    def _currency_codes(self) -> frozenset[str]:
        currencies = self.env["res.currency"].with_context(active_test=False)
        return frozenset(currencies.search(Domain.TRUE).mapped("name"))

    @api.model
    def _messages(self) -> dict[str, Any]:
        return MESSAGES

    @api.model
    def _explain(self, fault: Fault) -> str:
        code, details, messages = fault.code, dict(fault.details), self._messages()
        if "value" in details:
            text = "" if details["value"] is None else str(details["value"]).strip()
            text = "".join(letter if letter.isprintable() else "?" for letter in text[:61])
            details["value"] = text if len(text) <= 60 else f"{text[:60]}…"
            code = f"no_{code}" if not text and f"no_{code}" in messages else code
        if "column" in details:
            column = COLUMNS[details["column"]]
            details["column"] = self.env._(column)
        details = {k: ", ".join(v) if isinstance(v, list) else v for k, v in details.items()}
        message = self.env._(messages[code])
        return message % details

    @api.model
    def _in_row(self, number: int, cause: str) -> str:
        return self.env._("Row %(row)s: %(cause)s", row=number, cause=cause)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            raise UserError(self._explain(refusal)) from refusal
