"""Loading usage in bulk: rows are checked in Python, and reach the table through COPY."""

import csv
import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import SQL

from odoo.addons.invoice_run.models.chunked_job import racing

from ..rules.faults import Fault, Refusal
from ..rules.spelling import Numbers, Times
from ..rules.table import MAX_ROWS, Row, Table
from .fault_messages import explain

BATCH = 20_000
MAX_FAULTS = 50
MAX_REFERENCE, MAX_DESCRIPTION = 200, 2000
KEYS = (
    "partner_id",
    "subscription_id",
    "time",
    "product_id",
    "quantity",
    "price_unit",
    "description",
    "reference",
)
# For a column that names records: its place in a row, their model, and the fields to try in turn.
LOOKUPS = {
    "client": (0, "res.partner", ("ref", "name", "vat", "email")),
    "subscription": (1, "sale.subscription", ("code",)),
    "product": (3, "product.product", ("default_code", "name", "barcode")),
}
COMPARED = "partner_id, subscription_id, time, product_id, quantity, price_unit, description"
AMBIGUOUS = -1


@dataclass
class Reading:
    """One load: how its values are spelled, and what has been found out so far."""

    numbers: Numbers
    times: Times
    is_id: Any  # (column, value) -> whether the value is a database id
    known: dict[str, dict[Any, int]] = field(default_factory=lambda: {c: {} for c in LOOKUPS})
    subscribers: dict[int, int] = field(default_factory=dict)
    companies: dict[int, int] = field(default_factory=dict)  # each customer's commercial entity
    faults: list[tuple[int, Fault]] = field(default_factory=list)
    row: int = 0


def _text(value: Any, limit: int = MAX_DESCRIPTION) -> str | None:
    if value is None:
        return None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip()
    if len(text) > limit:
        raise Fault("long", value=text, limit=limit)
    if not (text.isascii() and text.isprintable()):
        if "\0" in text or text.encode(errors="ignore").decode() != text:
            raise Fault("characters")
        text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))
    return text or None


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


class InvoiceUsageLoader(models.AbstractModel):
    _name = "invoice.usage.loader"
    _description = "Loader of Usage"

    @api.model
    def _load_values(self, records: Any) -> dict[str, int]:
        self.env["invoice.usage"].check_access("create")
        if not isinstance(records, list | tuple):
            raise UserError(self.env._("Send a list of records."))
        if len(records) > MAX_ROWS:
            raise UserError(explain(self.env, Refusal("rows", limit=MAX_ROWS)))
        reading = Reading(
            Numbers(list, "."), Times(list, ZoneInfo("UTC")), lambda _c, v: isinstance(v, int)
        )
        return self._load(self._value_rows(records, reading), reading)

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
    def _load_file(
        self,
        data: bytes,
        order: str | None = None,
        mark: str | None = None,
        zone: str | None = None,
        encoding: str | None = None,
    ) -> dict[str, Any]:
        """Load a CSV or XLSX file. The options settle what the file leaves open."""
        self.env["invoice.usage"].check_access("create")
        try:
            table = Table(data, encoding)
        except Refusal as refusal:
            raise UserError(explain(self.env, refusal)) from refusal
        reading = Reading(
            Numbers(
                lambda: (value for _number, cells in table for value in cells[4:6]),
                mark,
                "." if table.delimiter == "," else None,
            ),
            Times(
                lambda: (value for _number, cells in table for value in cells[2:3]),
                ZoneInfo(zone or self.env.company._billing_timezone()),
                order,
            ),
            lambda column, _value: column in table.id_columns,
        )
        return self._load(iter(table), reading, is_file=True) | {"ignored": table.ignored}

    @api.model
    def _load(self, rows: Iterator[Row], reading: Reading, is_file: bool = False) -> dict[str, Any]:
        with racing(self.env):
            self.env.cr.execute(
                "CREATE TEMPORARY TABLE usage_load (number int, partner_id int, subscription_id"
                " int, time timestamp, product_id int, quantity numeric, price_unit numeric,"
                " description varchar, reference varchar) ON COMMIT DROP"
            )
            count = self._stage(rows, reading)
            self.env.cr.execute("ANALYZE usage_load")
            repeated = self._drop_repeated(reading)
            if reading.faults:
                raise UserError(self._report(reading.faults))
            if is_file and not count:
                raise UserError(self.env._("The file has no rows under its header."))
            if is_file:
                self._refuse_second_upload()
            self.env.cr.execute(
                SQL(
                    "INSERT INTO invoice_usage (company_id, has_price, reference, %(compared)s)"
                    " SELECT %(company)s, price_unit IS NOT NULL, reference, %(compared)s"
                    " FROM usage_load; DROP TABLE usage_load",
                    compared=SQL(COMPARED),
                    company=self.env.company.id,
                )
            )
        if count - repeated >= BATCH:
            self.env.cr.execute("ANALYZE (SKIP_LOCKED) invoice_usage")
        return {"created": count - repeated, "repeated": repeated}

    @api.model
    def _stage(self, rows: Iterator[Row], reading: Reading) -> int:
        count = 0
        try:
            while len(reading.faults) <= MAX_FAULTS and (batch := list(islice(rows, BATCH))):
                self._look_up(batch, reading)
                buffer = io.StringIO()
                csv.writer(buffer).writerows(self._checked(batch, reading))
                buffer.seek(0)
                self.env.cr.copy_expert("COPY usage_load FROM STDIN (FORMAT csv)", buffer, 2**16)
                count += len(batch)
        except Refusal as refusal:
            refusal.details.setdefault("row", reading.row)
            raise UserError(explain(self.env, refusal)) from refusal
        return count

    @api.model
    def _checked(self, batch: list[Row], reading: Reading) -> Iterator[tuple[Any, ...]]:
        clients, products = reading.known["client"], reading.known["product"]
        number_of, time_of = reading.numbers.parse, reading.times.parse
        for number, cells in batch:
            try:
                if not cells:
                    raise Fault("cells")
                client, subscription, time, product, quantity, price, description, reference = cells
                partner_id, product_id, subscription_id = clients[client], products[product], None
                if subscription or partner_id <= 0 or product_id <= 0:
                    partner_id, subscription_id = self._check_records(cells, reading)
                yield (
                    number,
                    partner_id,
                    subscription_id,
                    time_of(time),
                    product_id,
                    number_of(quantity),
                    None if _is_empty(price) else number_of(price),
                    _text(description),
                    _text(reference, MAX_REFERENCE),
                )
            except Refusal:
                reading.row = number
                raise
            except Fault as fault:
                reading.faults.append((number, fault))

    @api.model
    def _check_records(self, cells: Sequence[Any], reading: Reading) -> tuple[int, int | None]:
        """The ids of a row's customer and subscription; the latter can stand for the former."""
        ids = {}
        for column, (place, _model, _names) in LOOKUPS.items():
            ids[column] = reading.known[column][cells[place]]
            if ids[column] <= 0 and not _is_empty(cells[place]):
                code = "ambiguous" if ids[column] == AMBIGUOUS else "unknown"
                raise Fault(code, column=column, value=cells[place])
        subscriber = reading.subscribers.get(ids["subscription"], 0)
        ids["client"] = ids["client"] or subscriber
        for column in ("client", "product"):
            if not ids[column]:
                raise Fault("empty", column=column)
        if subscriber and reading.companies[subscriber] != reading.companies[ids["client"]]:
            raise Fault("subscriber", value=cells[1])
        return ids["client"], ids["subscription"] or None

    @api.model
    def _look_up(self, batch: list[Row], reading: Reading) -> None:
        for column, (place, model, names) in LOOKUPS.items():
            known = reading.known[column]
            new = {cells[place] for _number, cells in batch if cells}.difference(known)
            ids = {value for value in new if reading.is_id(column, value)}
            found = self._find(model, ("id",), ids) | self._find(model, names, new - ids)
            known.update(dict.fromkeys(new, 0) | found)
            records = self.env[model].browse({id_ for id_ in found.values() if id_ > 0})
            if column == "subscription":
                reading.subscribers.update({s.id: s.partner_id.id for s in records})
                records = records.partner_id
            if column != "product":
                records.fetch(["commercial_partner_id"])
                reading.companies.update({p.id: p.commercial_partner_id.id for p in records})

    @api.model
    def _find(self, model_name: str, names: Sequence[str], values: Iterable[Any]) -> dict[Any, int]:
        """The record that each value names, among those the user may read. Case is ignored."""
        wanted = {}
        for value in values:
            with suppress(Fault):
                wanted[value] = _text(value)
        model = self.env[model_name].with_context(active_test=False)
        found: dict[Any, int] = {}
        company = Domain(model._check_company_domain(self.env.company))
        for name in names:
            if not (
                texts := {text for value, text in wanted.items() if text and value not in found}
            ):
                break
            query = model._search(company)
            column = model._field_to_sql(query.table, name, query)
            active = model._field_to_sql(query.table, "active", query)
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
    def _drop_repeated(self, reading: Reading) -> int:
        """Take out the rows whose reference came before, here or earlier; they must be alike."""
        stored = SQL(
            "SELECT NULL::int AS number, reference, partner_id, subscription_id, time, product_id,"
            " quantity, CASE WHEN has_price THEN COALESCE(price_unit, 0) END AS price_unit,"
            " NULLIF(description, '') AS description FROM invoice_usage WHERE company_id = %s",
            self.env.company.id,
        )
        firsts = SQL(
            "SELECT DISTINCT ON (reference) * FROM usage_load WHERE reference IN"
            " (SELECT reference FROM usage_load GROUP BY reference HAVING count(reference) > 1)"
            " ORDER BY reference, number"
        )
        differing = SQL(", ").join(
            SQL(
                "CASE WHEN %s IS DISTINCT FROM %s THEN %s END",
                SQL.identifier("new", name),
                SQL.identifier("old", name),
                name,
            )
            for name in COMPARED.split(", ")
        )
        repeated = 0
        for earlier in (stored, firsts):
            [(count, conflicts)] = self.env.execute_query(
                SQL(
                    """
                    WITH dropped AS (
                        DELETE FROM usage_load new USING (%s) old
                        WHERE new.reference = old.reference
                            AND new.number IS DISTINCT FROM old.number
                        RETURNING new.number, new.reference, array_remove(ARRAY[%s], NULL) AS names
                    )
                    SELECT (SELECT count(*) FROM dropped), json_agg(conflict) FROM (
                        SELECT * FROM dropped WHERE names != '{}' ORDER BY number LIMIT %s
                    ) conflict
                    """,
                    earlier,
                    differing,
                    MAX_FAULTS + 1,
                )
            )
            repeated += count
            labels = self.env["invoice.usage"].fields_get(KEYS, ["string"])
            for row in conflicts or []:
                names = [labels[name]["string"] for name in row["names"]]
                fault = Fault("conflict", value=row["reference"], names=names)
                reading.faults.append((row["number"], fault))
        return repeated

    @api.model
    def _refuse_second_upload(self) -> None:
        """Rows without a reference cannot be told apart, but a file that comes twice can."""
        [(twice,)] = self.env.execute_query(
            SQL(
                """
                WITH bare AS (
                    SELECT partner_id, time, product_id, quantity FROM usage_load
                    WHERE reference IS NULL
                )
                SELECT EXISTS (SELECT FROM bare) AND NOT EXISTS (
                    SELECT * FROM bare
                    EXCEPT ALL
                    SELECT partner_id, time, product_id, quantity FROM invoice_usage
                    WHERE company_id = %s AND reference IS NULL
                        AND time BETWEEN (SELECT min(time) FROM bare)
                        AND (SELECT max(time) FROM bare)
                )
                """,
                self.env.company.id,
            )
        )
        if twice:
            raise UserError(explain(self.env, Refusal("twice")))

    @api.model
    def _report(self, faults: list[tuple[int, Fault]]) -> str:
        lines = [self.env._("Nothing was imported. Mend these rows and send all of it again:")]
        lines += [
            self.env._("Row %(row)s: %(cause)s", row=number, cause=explain(self.env, fault))
            for number, fault in sorted(faults, key=lambda found: found[0])[:MAX_FAULTS]
        ]
        if len(faults) > MAX_FAULTS:
            lines.append(self.env._("There are more; these are the first %(n)s.", n=MAX_FAULTS))
        return "\n".join(lines)
