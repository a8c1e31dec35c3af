from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, models
from odoo.tools import SQL, LazyTranslate, email_normalize

from ...rules.customers import KEYS, VAT_TAIL, Customer, Customers
from ...rules.faults import Fault, Refusal
from ...rules.grid import Limits
from ...rules.spelling import Numbers, is_empty, read_text, without_percent
from ...rules.table import HeadedTable, plain
from ...rules.times import Times
from .file_reader import AMBIGUOUS

_lt = LazyTranslate(__name__)

LIMITS = Limits(rows=20_000, megabytes=20, unpacked_megabytes=200)
ADDRESS = ("street", "zip", "city")


@dataclass(frozen=True)
class Heading:
    label: Any
    part: str  # "customer", "contract", "line", or what another addon adds
    target: str  # the field that it fills, whose label is a heading too
    kind: str = "text"  # "number", "day", or a model and the fields that name its records
    also: str = ""  # other headings, as `plain` writes them


MODELS = {
    "customer": "res.partner",
    "contract": "sale.subscription",
    "line": "sale.subscription.line",
}
HEADINGS = {
    "contract": Heading(
        _lt("Contract Reference"),
        "contract",
        "code",
        also="contract contractid contractnumber contractref subscription contrat contrato "
        "contracte",
    ),
    "client": Heading(
        _lt("Customer"), "customer", "name", also="name customername clientname partner"
    ),
    "ref": Heading(
        _lt("Customer Reference"),
        "customer",
        "ref",
        also="customerref customercode customerid customernumber clientref codeclient",
    ),
    "vat": Heading(_lt("Tax ID"), "customer", "vat", also="vat vatnumber tva nif cif"),
    "email": Heading(_lt("Email"), "customer", "email", also="mail emailaddress courriel"),
    "street": Heading(_lt("Street"), "customer", "street", also="address adresse direccion"),
    "zip": Heading(_lt("Postcode"), "customer", "zip", also="postalcode"),
    "city": Heading(_lt("City"), "customer", "city", also="town"),
    "country": Heading(_lt("Country"), "customer", "country_id", "res.country code name"),
    "template": Heading(
        _lt("Template"), "contract", "template_id", "sale.subscription.template name code"
    ),
    "start": Heading(_lt("Start Date"), "contract", "date_start", "day", "start"),
    "next": Heading(
        _lt("Next Invoice Date"), "contract", "recurring_next_date", "day", "nextinvoice"
    ),
    "finish": Heading(_lt("Finish Date"), "contract", "date", "day", "finish end enddate"),
    "product": Heading(
        _lt("Product"), "line", "product_id", "product.product default_code name barcode"
    ),
    "description": Heading(_lt("Description"), "line", "name"),
    "quantity": Heading(_lt("Quantity"), "line", "product_uom_qty", "number", "qty"),
    "price": Heading(_lt("Unit Price"), "line", "price_unit", "number", "price prix precio preu"),
    "discount": Heading(_lt("Discount (%)"), "line", "discount", "number"),
    "term": Heading(
        _lt("Payment Term"), "contract", "payment_term_id", "account.payment.term name"
    ),
}
MESSAGES = {
    "customers": _lt("its reference, tax ID or email fit several customers: %(names)s."),
    "other_customer": _lt(
        "it has the reference or address of “%(value)s”, with another name or tax ID."
    ),
    "one_customer": _lt(
        "it fits “%(value)s”, as does an earlier row with another reference, tax ID or address. "
        "Give each customer its own reference."
    ),
    "email": _lt("“%(value)s” is not an email address."),
    "differs": _lt("“%(heading)s” differs from row %(first)s, which has the same reference."),
    "taken": _lt("“%(value)s” exists already, for %(name)s."),
    "no_next": _lt("it starts in the past, so it needs a “Next Invoice Date”."),
    "before_start": _lt("“%(heading)s” is before the start."),
    "discount": _lt("the discount is not between 0 and 100%%."),
}


@dataclass(eq=False)
class Entry:
    """A customer, a contract or a mandate, with the rows that make it."""

    kind: str
    name: str
    rows: list[int]
    values: dict[str, Any] = field(default_factory=dict)
    links: dict[str, "Entry"] = field(default_factory=dict)  # the entries that it needs, by kind
    res_id: int = 0
    fault: str = ""
    remark: str = ""


class Sheet(HeadedTable):
    def _missing(self, names: Sequence[str | None]) -> list[str]:
        # One known word is as likely to be in a title, or in a line split at the wrong sign.
        if {"client", *KEYS}.isdisjoint(names) or len(set(names) - {None}) < 2:
            return ["customer", "contract reference or IBAN"]
        return []


@dataclass
class Reading:
    table: Sheet
    headings: dict[str, Heading]
    customers: Customers = field(default_factory=Customers)
    entries: dict[tuple[str, Any], Entry] = field(default_factory=dict)
    existing: dict[str, dict[Any, int]] = field(default_factory=dict)
    units: set[str] = field(default_factory=set)

    def part(self, row: dict[str, Any], part: str) -> dict[str, Any]:
        return {self.headings[n].target: v for n, v in row.items() if self.headings[n].part == part}


class ContractImportReader(models.AbstractModel):
    """Turns a sheet into entries, and changes nothing."""

    _name = "contract.import.reader"
    _inherit = ["file.reader"]
    _description = "Reader of Contract Sheets"

    @api.model
    def _headings(self) -> dict[str, Heading]:
        return HEADINGS

    @api.model
    def _models(self) -> dict[str, str]:
        return MODELS

    @api.model
    def _messages(self) -> dict[str, Any]:
        return super()._messages() | MESSAGES

    @api.model
    def _known(self) -> dict[str, str]:
        known: dict[str, str] = {}
        headings = self._headings()
        for name, heading in reversed(headings.items()):
            if target := self.env[self._models()[heading.part]]._fields.get(heading.target):
                known |= dict.fromkeys(self._spellings(target), name)
        for name, heading in headings.items():
            known |= dict.fromkeys([*heading.also.split(), *self._spellings(heading.label)], name)
        return known | {
            plain(heading.target): n for n, heading in headings.items() if "_" in heading.target
        }

    @api.model
    def _read(self, job: models.Model, data: bytes) -> Reading:
        with self._explaining():
            reading = Reading(Sheet(data, LIMITS, self._known(), job.encoding), self._headings())
            rows = self._rows(reading, job)
        self._load_existing(reading, [row for _number, row in rows])
        for number, row in rows:
            try:
                self._take_row(reading, number, row)
            except Fault as fault:
                self._refuse(reading, number, row, fault)
        self._fetch_stored(reading)
        for entry in reading.entries.values():
            try:
                if not entry.fault:
                    getattr(self, f"_check_{entry.kind}")(entry)
            except Fault as fault:
                entry.fault = self._in_row(entry.rows[0], self._explain(fault))
        return reading

    @api.model
    def _refuse(self, reading: Reading, number: int, row: dict[str, Any], fault: Fault) -> None:
        name = str(row.get("contract") or row.get("client") or "")[:100]
        text = self._in_row(number, self._explain(fault))
        reading.entries["row", number] = Entry("row", name, [number], fault=text)

    # Values

    @api.model
    def _rows(self, reading: Reading, job: models.Model) -> list[tuple[int, dict[str, Any]]]:
        table, headings = reading.table, reading.headings
        found = [
            (
                number,
                {n: c for n, c in zip(table.names, cells, strict=False) if n and not is_empty(c)},
                cells,
            )
            for number, cells in table.body()
        ]
        if not found:
            raise Refusal("nothing")

        def column(kind: Any) -> list[Any]:
            return [c for _n, row, _c in found for n, c in row.items() if headings[n].kind == kind]

        numbers = Numbers(
            lambda: map(without_percent, column("number")), job.decimal_mark, table.usual_mark
        )
        zone = ZoneInfo(job.company_id._billing_timezone())
        times = Times(lambda: column("day"), zone, job.date_order)
        readers: dict[str, Any] = {}
        for name, heading in headings.items():
            readers[name] = {
                "text": read_text,
                "number": lambda cell: float(numbers.parse(cell)),
                "day": lambda cell: str(times.day(cell)),
            }.get(heading.kind) or self._finder(name, heading.kind, column(heading.kind))
        readers["discount"] = lambda cell: float(numbers.parse(without_percent(cell)))
        rows = []
        for number, row, cells in found:
            try:
                if not cells:
                    raise Fault("cells")
                rows.append((number, {name: readers[name](cell) for name, cell in row.items()}))
            except Refusal as refusal:
                refusal.details.setdefault("row", number)
                raise
            except Fault as fault:
                self._refuse(reading, number, row, fault)
        reading.units = numbers.signs | {table.units.get("price", "")} - {""}
        return rows

    @api.model
    def _finder(self, column: str, kind: str, values: Iterable[Any]) -> Any:
        model, *names = kind.split()
        found = self._find(model, names, set(values))
        records = self.env[model].browse(set(found.values()) - {AMBIGUOUS})
        archived = {one.id for one in records if "active" in one and not one.active}

        def find(value: Any) -> int:
            if (id_ := found.get(value, 0)) <= 0 or id_ in archived:
                code = {0: "unknown", AMBIGUOUS: "ambiguous"}.get(id_, "archived")
                raise Fault(code, column=column, value=value)
            return id_

        return find

    @api.model
    def _load_existing(self, reading: Reading, rows: list[dict[str, Any]]) -> None:
        codes = {row["contract"] for row in rows if "contract" in row}
        reading.existing["contract"] = self._find("sale.subscription", ["code"], codes)
        texts = list({row[name] for row in rows for name in ("client", *KEYS) if name in row})
        partners = self.env["res.partner"].with_context(active_test=False)
        query = partners._search(partners._check_company_domain(self.env.company))
        partners.flush_model(["name", *KEYS, "email_normalized", "active", "commercial_partner_id"])
        query.add_where(
            SQL(
                """(lower(regexp_replace(trim(res_partner.name), %(gap)s, ' ', 'g')) IN %(texts)s
                OR lower(trim(res_partner.ref)) IN %(texts)s
                OR res_partner.email_normalized IN %(texts)s
                OR right(regexp_replace(upper(res_partner.vat), '[^A-Z0-9]', '', 'g'), %(tail)s)
                    IN (SELECT unnest(%(vats)s::text[])))""",
                texts=SQL(
                    "(SELECT lower(unnest(%s::text[])))",
                    [*texts, *(" ".join(text.split()) for text in texts)],
                ),
                gap=r"[\s\u00a0\u202f]+",
                tail=VAT_TAIL,
                vats=[Customer(vat=text).key("vat") for text in texts],
            )
        )
        names = ("name", "ref", "vat", "email_normalized", "id", "commercial_partner_id", "active")
        columns = (SQL.identifier("res_partner", name) for name in names)
        for *words, id_, company, active in self.env.execute_query(query.select(*columns)):
            name, ref, vat, email = (word or "" for word in words)
            reading.customers.add(Customer(name, ref, vat, email, id_, company, bool(active)))

    # Rows into entries

    @api.model
    def _take_row(self, reading: Reading, number: int, row: dict[str, Any]) -> dict[str, Entry]:
        """Return the row's entries, by kind."""
        line, terms = reading.part(row, "line"), reading.part(row, "contract")
        earlier = reading.entries.get(("contract", row.get("contract", "").lower()))
        if earlier and not reading.part(row, "customer"):
            customer = earlier.links["customer"]
        else:
            customer = self._take_customer(reading, number, reading.part(row, "customer"))
        if not (line or terms):
            return {"customer": customer}
        for column in ("contract", "product"):
            if column not in row:
                raise Fault("empty", column=column)
        if not 0 <= line.get("discount", 0) <= 100:
            raise Fault("discount")
        contract = self._merge(reading, "contract", row["contract"], number, terms, customer)
        if line in contract.values.setdefault("lines", []):
            contract.remark = self.env._("Row %(row)s repeats a line. Both are billed.", row=number)
        contract.values["lines"].append(line)
        return {"customer": customer, "contract": contract}

    @api.model
    def _take_customer(self, reading: Reading, number: int, values: dict[str, Any]) -> Entry:
        if "email" in values and not email_normalize(values["email"], strict=False):
            raise Fault("email", value=values["email"])
        if "name" in values:
            values["name"] = " ".join(values["name"].split())
        email = email_normalize(values.get("email"), strict=False) or ""
        wanted = Customer(
            values.get("name", ""), values.get("ref", ""), values.get("vat", ""), email
        )
        if not wanted.label():
            raise Fault("empty", column="client")
        if not (found := reading.customers.find(wanted)):
            if not wanted.name:
                raise Fault("unknown", column="client", value=wanted.label())
            found = wanted
        elif not found.active:
            raise Fault("archived", column="client", value=found.label())
        if found.entry and not any(map(wanted.key, KEYS)):  # namesakes
            said = found.entry.values
            if any(
                plain(values[n]) != plain(said[n]) for n in ADDRESS if n in values and n in said
            ):
                raise Fault("one_customer", value=found.label())
        reading.customers.learn(found, wanted)
        if not found.entry:
            found.entry = Entry("customer", found.label(), [], values, res_id=found.id)
            found.entry.values["company"] = found.company
            reading.entries["customer", number] = found.entry
            if not found.id:
                if reading.customers.having(wanted, "name"):
                    found.entry.remark = self.env._("Another contact has the same name.")
                reading.customers.add(found)
        found.entry.rows.append(number)
        found.entry.values = values | found.entry.values
        return found.entry

    @api.model
    def _merge(
        self,
        reading: Reading,
        kind: str,
        name: str,
        number: int,
        values: dict[str, Any],
        customer: Entry,
    ) -> Entry:
        """Rows with one reference may repeat what they share, or leave it empty."""
        new = Entry(
            kind, name, [], links={"customer": customer}, res_id=reading.existing[kind].get(name, 0)
        )
        entry = reading.entries.setdefault((kind, name.lower()), new)
        own = {
            heading.target: heading for heading in reading.headings.values() if heading.part == kind
        }
        differing = [own[n] for n, v in values.items() if v not in (name, entry.values.get(n, v))]
        if entry.links["customer"] is not customer:
            differing.append(reading.headings["client"])
        if differing:
            label = differing[0].label
            raise Fault("differs", heading=self.env._(label), first=entry.rows[0])
        entry.rows.append(number)
        entry.values = values | entry.values
        return entry

    # Whole entries

    @api.model
    def _fetch_stored(self, reading: Reading) -> None:
        """In a few queries, what the checks read of the records that are there already."""
        for kind, found in reading.existing.items():
            records = self.env[self._models()[kind]].browse(set(found.values()) - {AMBIGUOUS})
            records.mapped("partner_id.commercial_partner_id")
            if kind == "contract":
                records.mapped("sale_subscription_line_ids.price_unit")

    @api.model
    def _check_customer(self, entry: Entry) -> None:
        """All was checked row by row."""

    @api.model
    def _stored(self, entry: Entry) -> models.Model:
        """The record that has the entry's reference already. It must be the same customer's."""
        if entry.res_id == AMBIGUOUS:
            raise Fault("ambiguous", column="subscription", value=entry.name)
        record = self.env[self._models()[entry.kind]].browse(entry.res_id or ())
        if (
            record
            and record.partner_id.commercial_partner_id.id
            != entry.links["customer"].values["company"]
        ):
            raise Fault("taken", value=entry.name, name=record.partner_id.display_name)
        return record

    @api.model
    def _check_contract(self, entry: Entry) -> None:
        values = entry.values
        if subscription := self._stored(entry):
            if not self._has_lines(subscription, values["lines"]):
                entry.remark = self.env._(
                    "Its lines differ from the sheet's, and stay as they are."
                )
            return
        for column, name in (("template", "template_id"), ("start", "date_start")):
            if name not in values:
                raise Fault("empty", column=column)
        start = values["date_start"]
        if start < str(self.env.company._billing_today()) and "recurring_next_date" not in values:
            raise Fault("no_next")
        for heading in (HEADINGS["next"], HEADINGS["finish"]):
            if values.get(heading.target, start) < start:
                label = heading.label
                raise Fault("before_start", heading=self.env._(label))

    @api.model
    def _has_lines(self, subscription: models.Model, wanted: list[dict[str, Any]]) -> bool:
        lines = subscription.sale_subscription_line_ids.filtered(
            lambda line: line.phase != "ended" and not line.display_type
        )
        return len(lines) == len(wanted) and all(
            lines.filtered_domain(
                [(name, "=", value) for name, value in one.items() if name != "name"]
            )
            for one in wanted
        )
