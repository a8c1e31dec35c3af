"""Loading usage in bulk: rows are checked in Python, and reach the table through COPY."""

import csv
import io
from collections.abc import Iterator
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, models
from odoo.exceptions import UserError
from odoo.tools import SQL

from odoo.addons.invoice_run.models.chunked_job import racing
from odoo.addons.invoice_run.rules.faults import Fault, Refusal
from odoo.addons.invoice_run.rules.grid import Row
from odoo.addons.invoice_run.rules.spelling import Numbers
from odoo.addons.invoice_run.rules.times import Times

from ..rules.table import MAX_ROWS
from .invoice_usage_reader import FIELDS, Reading

BATCH = 20_000
MAX_FAULTS = 50
COMPARED = "partner_id, subscription_id, time, product_id, quantity, price_unit, description"
# The rows that are stored already, as far as one can tell where a reference is lacking. Of three
# rows that are alike, two of which are stored, it finds two.
OVERLAP = """
    WITH stored AS (
        SELECT partner_id, time, product_id, quantity, count(*),
            count(*) FILTER (WHERE reference IS NULL) AS bare
        FROM invoice_usage WHERE company_id = %s AND time BETWEEN %s AND %s AND %s
        GROUP BY 1, 2, 3, 4
    )
    SELECT array_agg(number ORDER BY number) FROM (
        SELECT number, CASE WHEN reference IS NULL OR %s THEN count ELSE bare END AS there,
            row_number() OVER (PARTITION BY partner_id, time, product_id, quantity ORDER BY number)
        FROM usage_load JOIN stored USING (partner_id, time, product_id, quantity)
    ) alike WHERE row_number <= there
"""


class OverlapError(UserError):
    """A question that only a person can answer."""


class InvoiceUsageLoader(models.AbstractModel):
    _name = "invoice.usage.loader"
    _description = "Loader of Usage"

    @api.model
    def _load_values(self, records: Any) -> dict[str, int]:
        self.env["invoice.usage"].check_access("create")
        reader = self.env["invoice.usage.reader"]
        if not isinstance(records, list | tuple):
            raise UserError(self.env._("Send a list of records."))
        if len(records) > MAX_ROWS:
            raise UserError(reader._explain(Refusal("rows", limit=MAX_ROWS)))
        reading = Reading(
            Numbers(list, "."), Times(list, ZoneInfo("UTC")), lambda _c, v: isinstance(v, int)
        )
        return self._load(reader._value_rows(records, reading), reading)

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
        options = {"date_order": order, "decimal_mark": mark, "tz": zone, "encoding": encoding}
        reader = self.env["invoice.usage.reader"]
        with reader._explaining():
            reading = reader._of_file(data, options, self.env["invoice.usage.format"])
        return self._load_table(reading, {})

    @api.model
    def _load_table(
        self, reading: Any, about: dict[str, Any], overlap: str | None = None
    ) -> dict[str, Any]:
        """`about` describes the file, for the record of its import."""
        self.env["invoice.usage"].check_access("create")
        with self.env.cr.savepoint():
            upload = self.env["invoice.usage.upload"].sudo().create(about)  # closed to writing
            result = self._load(iter(reading.table), reading, upload, overlap)
            result["skipped"] = reading.skipped + reading.table.skipped
            upload.write({f"{name}_count": count for name, count in result.items()})
        return result | {"ignored": reading.table.ignored}

    @api.model
    def _load(
        self, rows: Iterator[Row], reading: Reading, upload: Any = None, overlap: str | None = None
    ) -> dict[str, Any]:
        with racing(self.env), self.env["invoice.usage.reader"]._explaining():
            self.env["invoice.usage"].flush_model()
            self.env.cr.execute(
                "CREATE TEMPORARY TABLE usage_load (number int, partner_id int, subscription_id"
                " int, time timestamp, product_id int, quantity numeric, price_unit numeric,"
                " description varchar, reference varchar) ON COMMIT DROP"
            )
            count = self._stage(rows, reading)
            self.env.cr.execute("ANALYZE usage_load")
            repeated = self._drop_repeated(reading)
            self._check_currency(reading)
            if reading.faults:
                raise UserError(self._report(reading.faults))
            if reading.table and not (count or reading.skipped or reading.table.skipped):
                raise Refusal("nothing")
            if reading.table and overlap != "add":
                # A reference made of several cells changes when a spreadsheet respells one.
                is_loose = reading.table.names.count("reference") > 1
                repeated += self._drop_overlap(count - repeated, overlap == "skip", is_loose)
            self._insert(upload)
        if count - repeated >= BATCH:
            self.env.cr.execute("ANALYZE (SKIP_LOCKED) invoice_usage")
        return {"created": count - repeated, "repeated": repeated}

    @api.model
    def _stage(self, rows: Iterator[Row], reading: Reading) -> int:
        count = 0
        while len(reading.faults) <= MAX_FAULTS and (batch := list(islice(rows, BATCH))):
            buffer = io.StringIO()
            csv.writer(buffer).writerows(self.env["invoice.usage.reader"]._checked(batch, reading))
            buffer.seek(0)
            self.env.cr.copy_expert("COPY usage_load FROM STDIN (FORMAT csv)", buffer, 2**16)
            count += len(batch)
        return count - reading.skipped

    @api.model
    def _insert(self, upload: Any) -> None:
        newest = SQL("SELECT COALESCE(max(id), 0) FROM invoice_usage")
        [(before,)] = self.env.execute_query(newest)
        self.env.cr.execute(
            SQL(
                "INSERT INTO invoice_usage (company_id, upload_ref, has_price, reference, "
                "%(compared)s)"
                " SELECT %(company)s, %(upload)s, price_unit IS NOT NULL, reference, %(compared)s"
                " FROM usage_load; DROP TABLE usage_load",
                compared=SQL(COMPARED),
                company=self.env.company.id,
                upload=upload.id if upload else None,
            )
        )
        if upload:
            upload.write({"after_id": before, "last_id": self.env.execute_query(newest)[0][0]})

    @api.model
    def _check_currency(self, reading: Reading) -> None:
        unit = reading.table.units.get("price", "") if reading.table else ""
        if not (named := (reading.numbers.signs | {unit}) - {""}):
            return
        rows = self.env.execute_query(
            SQL(
                "SELECT partner_id, min(number) FROM usage_load WHERE price_unit IS NOT NULL "
                "GROUP BY 1"
            )
        )
        for partner, (_id, number) in zip(
            self.env["res.partner"].browse(row[0] for row in rows), rows, strict=True
        ):
            currency = (
                partner.property_product_pricelist.currency_id or self.env.company.currency_id
            )
            try:
                self.env["file.reader"]._check_currency(named, currency, partner.display_name)
            except Fault as fault:
                reading.faults.append((number, fault))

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
            labels = self.env["invoice.usage"].fields_get(FIELDS.values(), ["string"])
            for row in conflicts or []:
                names = [labels[name]["string"] for name in row["names"]]
                fault = Fault("conflict", value=row["reference"], names=names)
                reading.faults.append((row["number"], fault))
        return repeated

    @api.model
    def _drop_overlap(self, count: int, is_wanted: bool, is_loose: bool) -> int:
        [(first, last, has_bare)] = self.env.execute_query(
            SQL("SELECT min(time), max(time), bool_or(reference IS NULL) FROM usage_load")
        )
        among = SQL("true") if has_bare or is_loose else SQL("reference IS NULL")
        [(numbers,)] = self.env.execute_query(
            SQL(OVERLAP, self.env.company.id, first, last, among, is_loose)
        )
        if numbers and not is_wanted:
            raise OverlapError(
                self.env._(
                    "%(count)s of this file's %(total)s rows seem to be imported already, the "
                    "first "
                    "in row %(row)s: the same customer, time, product and quantity, and no "
                    "reference "
                    "that tells them apart. Should they be skipped, or are they new usage?",
                    count=len(numbers),
                    total=count,
                    row=numbers[0],
                )
            )
        if numbers:
            self.env.cr.execute(
                "DELETE FROM usage_load WHERE number IN (SELECT unnest(%s))", [numbers]
            )
        return len(numbers or ())

    @api.model
    def _report(self, faults: list[tuple[int, Fault]]) -> str:
        reader = self.env["invoice.usage.reader"]
        lines = [self.env._("Nothing was imported. Mend these rows and send all of it again:")]
        lines += [
            reader._in_row(number, reader._explain(fault))
            for number, fault in sorted(faults, key=lambda found: found[0])[:MAX_FAULTS]
        ]
        if len(faults) > MAX_FAULTS:
            lines.append(self.env._("There are more; these are the first %(n)s.", n=MAX_FAULTS))
        return "\n".join(lines)
