from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from odoo import api, models
from odoo.tools import LazyTranslate

from odoo.addons.invoice_run.models.files.file_reader import AMBIGUOUS
from odoo.addons.invoice_run.rules.faults import Fault, Refusal
from odoo.addons.invoice_run.rules.grid import Row
from odoo.addons.invoice_run.rules.spelling import Numbers, is_empty, read_text
from odoo.addons.invoice_run.rules.times import Times

from ..rules.measures import Durations
from ..rules.table import MappedTable, Table, lacking

_lt = LazyTranslate(__name__)

MAX_REFERENCE = 200
# The field of each of the table's columns.
FIELDS = {
    "client": "partner_id",
    "subscription": "subscription_id",
    "time": "time",
    "product": "product_id",
    "quantity": "quantity",
    "price": "price_unit",
    "description": "description",
    "reference": "reference",
}
KEYS = (*FIELDS.values(), "identifier")
# For a column that names records: its place in a row, their model, and the fields to try in turn.
LOOKUPS = {
    "client": (0, "res.partner", ("ref", "name", "vat", "email")),
    "subscription": (1, "sale.subscription", ("code",)),
    "product": (3, "product.product", ("default_code", "name", "barcode")),
}
IDENTIFIER = 8
MESSAGES = {
    "header": _lt(
        "No header row was found. It needs the columns customer, time, product and quantity, or "
        "those of the format; missing: %(missing)s."
    ),
    "lacking": _lt("Neither the format nor the dialog gives: %(missing)s."),
    "narrow": _lt("The file has %(count)s columns, and the format needs %(needed)s."),
    "cut": _lt("Row %(row)s has too few cells. Is the file cut short?"),
    "zone": _lt("The time's heading names “%(value)s”, which is no time zone that is known."),
    "keys": _lt("a record is a mapping with the keys %(names)s."),
    "key": _lt("“%(value)s” is not a plain value under one of the keys %(names)s."),
    "duration": _lt("“%(value)s” is neither seconds nor hh:mm:ss."),
    "total": _lt("it has a total price, and no quantity."),
    "identifier": _lt("no customer has the identifier “%(value)s” at that time."),
    "subscriber": _lt("“%(value)s” is another customer's."),
    "conflict": _lt("the reference “%(value)s” was sent before with other values: %(names)s."),
}


@dataclass
class Reading:
    """One load: how its values are spelled, and what has been found out so far."""

    numbers: Numbers
    times: Times
    is_id: Any  # (column, value) -> whether the value is a database id
    table: Table | None = None
    quantity_of: Callable[[Any], str] | None = None
    price_is_total: bool = False
    skips_unknown: bool = False
    given: dict[str, int] = field(default_factory=dict)  # the record for a column's empty cells
    known: dict[str, dict[Any, int]] = field(default_factory=lambda: {c: {} for c in LOOKUPS})
    holders: dict[Any, list[Any]] = field(default_factory=dict)  # of each identifier, in time
    subscribers: dict[int, int] = field(default_factory=dict)
    companies: dict[int, int] = field(default_factory=dict)  # each customer's commercial entity
    faults: list[tuple[int, Fault]] = field(default_factory=list)
    skipped: int = 0


class InvoiceUsageReader(models.AbstractModel):
    """Turns rows of usage into checked values, and changes nothing."""

    _name = "invoice.usage.reader"
    _inherit = ["file.reader"]
    _description = "Reader of Usage"

    @api.model
    def _messages(self) -> dict[str, Any]:
        return super()._messages() | MESSAGES

    @api.model
    def _labels(self) -> dict[str, str]:
        fields = {
            column: self.env["invoice.usage"]._fields[name] for column, name in FIELDS.items()
        }
        fields["identifier"] = self.env["invoice.usage.identifier"]._fields["name"]
        return {text: column for column, one in fields.items() for text in self._spellings(one)}

    @api.model
    def _of_file(self, data: bytes, options: dict[str, Any], format_: models.Model) -> Reading:
        """`options` are the dialog's. What they leave empty, the format may say."""

        def option(name: str) -> Any:
            return options.get(name) or format_[name] or None

        given = {c: record.id for c in ("client", "product") if (record := option(FIELDS[c]))}
        if not format_:
            table = Table(data, option("encoding"), self._labels(), given)
        elif missing := lacking([*format_.column_ids.mapped("role"), *given]):
            raise Refusal("lacking", missing=missing)
        else:
            table = MappedTable(data, option("encoding"), format_._places(), format_.has_header)
        numbers = Numbers(
            lambda: (value for _number, cells in table for value in cells[4:6]),
            option("decimal_mark"),
            table.usual_mark,
        )
        zone = (
            self._zone(table) or format_.tz or option("tz") or self.env.company._billing_timezone()
        )
        times = Times(
            lambda: (value for _number, cells in table for value in cells[2:3]),
            ZoneInfo(zone),
            option("date_order"),
            format_.hours_end,
        )
        unit = format_.duration_unit
        return Reading(
            numbers,
            times,
            lambda column, _value: column in table.id_columns,
            table,
            Durations(numbers, unit, format_.duration_step).parse if unit else None,
            format_.price_is_total,
            format_.skips_unknown,
            given,
        )

    @api.model
    def _zone(self, table: Table) -> str | None:
        """The zone in the time's heading. Letters such as hh:mm only describe its spelling."""
        unit = table.units.get("time", "")
        if not set(unit.lower()) - set("ydmhsaj/-.: ") or unit.lower() == "local":
            return None
        if not (zone := {name.lower(): name for name in available_timezones()}.get(unit.lower())):
            raise Refusal("zone", value=unit)
        return zone

    @api.model
    def _value_rows(self, records: Sequence[Any], reading: Reading) -> Iterator[Row]:
        for number, record in enumerate(records, 1):
            if not isinstance(record, dict):
                reading.faults.append((number, Fault("keys", names=list(KEYS))))
            elif wrong := [
                str(key)
                for key, value in record.items()
                if key not in KEYS or value is True or isinstance(value, list | dict | tuple)
            ]:
                reading.faults.append((number, Fault("key", value=wrong[0], names=list(KEYS))))
            else:
                yield number, [None if (v := record.get(key)) is False else v for key in KEYS]

    @api.model
    def _checked(self, batch: list[Row], reading: Reading) -> Iterator[tuple[Any, ...]]:
        self._look_up(batch, reading)
        clients, products = reading.known["client"], reading.known["product"]
        number_of, time_of = reading.numbers.parse, reading.times.parse
        quantity_of, is_total = reading.quantity_of or number_of, reading.price_is_total
        for number, cells in batch:
            try:
                if not cells:
                    raise Fault("cells")
                client, subscription, time, product, quantity, price, text, reference, own = cells
                partner_id, product_id, subscription_id = clients[client], products[product], None
                time = time_of(time)
                if subscription or own or partner_id <= 0 or product_id <= 0:
                    partner_id, subscription_id = self._check_records(cells, time, reading)
                quantity, price = (
                    quantity_of(quantity),
                    None if is_empty(price) else number_of(price),
                )
                if is_total and price and float(price):
                    if not float(quantity):
                        raise Fault("total")
                    price = f"{float(price) / float(quantity):.15g}"
                text, reference = read_text(text), read_text(reference, MAX_REFERENCE)
                yield (
                    number,
                    partner_id,
                    subscription_id,
                    time,
                    product_id,
                    quantity,
                    price,
                    text,
                    reference,
                )
            except Refusal as refusal:
                refusal.details.setdefault("row", number)
                raise
            except Fault as fault:
                if fault.code == "identifier" and reading.skips_unknown:
                    reading.skipped += 1
                else:
                    reading.faults.append((number, fault))

    @api.model
    def _check_records(
        self, cells: Sequence[Any], time: datetime, reading: Reading
    ) -> tuple[int, int | None]:
        """The ids of a row's customer and subscription. An identifier can stand for either."""
        ids, owners = {}, []  # each owner is a cell, with its customer and its subscription
        for column, (place, _model, _names) in LOOKUPS.items():
            ids[column] = reading.known[column][cell := cells[place]]
            if not ids[column] and column != "product" and reading.holders.get(cell):
                owners.append(self._holder(cell, time, reading))
            elif ids[column] <= 0 and not is_empty(cell):
                code = "ambiguous" if ids[column] == AMBIGUOUS else "unknown"
                raise Fault(code, column=column, value=cell)
        if ids["subscription"]:
            owners.insert(
                0, (cells[1], reading.subscribers[ids["subscription"]], ids["subscription"])
            )
        if not is_empty(own := cells[IDENTIFIER]):
            try:
                owners.append(self._holder(own, time, reading))
            except Fault:
                if not (ids["client"] or owners):
                    raise
        ids["client"] = ids["client"] or (owners[0][1] if owners else 0)
        for column in ("client", "product"):
            if not ids[column]:
                raise Fault("empty", column=column)
        for cell, owner, _subscription in owners:
            if reading.companies[owner] != reading.companies[ids["client"]]:
                raise Fault("subscriber", value=cell)
        return ids["client"], next((id_ for _cell, _owner, id_ in owners if id_), None)

    @api.model
    def _holder(self, cell: Any, time: datetime, reading: Reading) -> tuple[Any, int, int]:
        for start, until, partner_id, subscription_id in reading.holders.get(cell, ()):
            if start <= time < until:
                return cell, partner_id, subscription_id
        raise Fault("identifier", value=cell)

    @api.model
    def _look_up(self, batch: list[Row], reading: Reading) -> None:
        others, customers = {cells[IDENTIFIER] for _number, cells in batch if cells}, set()
        for column, (place, model, names) in LOOKUPS.items():
            known = reading.known[column]
            new = {cells[place] for _number, cells in batch if cells}.difference(known)
            ids = {value for value in new if reading.is_id(column, value)}
            found = self._find(model, ("id",), ids) | self._find(model, names, new - ids)
            found |= dict.fromkeys(filter(is_empty, new), reading.given.get(column, 0))
            known.update(dict.fromkeys(new, 0) | found)
            records = self.env[model].browse({id_ for id_ in found.values() if id_ > 0})
            if column == "subscription":
                reading.subscribers.update({s.id: s.partner_id.id for s in records})
                records = records.partner_id
            if column != "product":
                others |= new.difference(found, ids)
                customers.update(records.ids)
        self._look_up_holders(others, customers, reading)

    @api.model
    def _look_up_holders(
        self, values: Iterable[Any], customers: set[int], reading: Reading
    ) -> None:
        if new := [
            value for value in values if not is_empty(value) and value not in reading.holders
        ]:
            found = self.env["invoice.usage.identifier"]._holders(new)
            reading.holders |= found
            customers |= {holder[2] for holders in found.values() for holder in holders}
        records = self.env["res.partner"].browse(customers)
        records.fetch(["commercial_partner_id"])
        reading.companies.update({p.id: p.commercial_partner_id.id for p in records})
