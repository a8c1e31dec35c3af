from collections.abc import Iterator
from typing import IO, Any
from zoneinfo import ZoneInfo

import xlsxwriter  # type: ignore[import-untyped]

from odoo import fields, models
from odoo.tools import split_every

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING
from odoo.addons.invoice_run.rules.timetable import to_local

SHEET_ROWS = 1_000_000


class AccountMove(models.Model):
    _inherit = "account.move"

    usage_count = fields.Integer("Usage", compute="_compute_usage_count", groups=INVOICING)

    def _compute_usage_count(self) -> None:
        domain = [("move_ref", "in", self.ids)]
        counts = dict(self.env["invoice.usage"]._read_group(domain, ["move_ref"], ["__count"]))
        for move in self:
            move.usage_count = counts.get(move._origin.id, 0)

    def action_view_usage(self) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id(
            "invoice_run_usage.invoice_usage_action"
        )
        return action | {"domain": [("move_ref", "in", self.ids)], "context": {"create": False}}

    def action_download_usage(self) -> dict[str, Any]:
        self.ensure_one()
        url = f"/invoice_run_usage/detail/{self.id}"
        return {"type": "ir.actions.act_url", "url": url, "target": "download"}

    def _usage_rows(self) -> Iterator[list[Any]]:
        zone, late = ZoneInfo(self.company_id._billing_timezone()), self.env._("Late")
        usage = self.env["invoice.usage"]
        ids = usage.search([("move_ref", "=", self.id)], order="time, id").ids
        for records in split_every(10_000, ids, usage.browse):
            records.fetch()
            for record in records:
                yield [
                    to_local(record.time, zone),
                    record.product_id.display_name,
                    record.description or None,
                    record.subscription_id.code or None,
                    record.reference or None,
                    record.quantity,
                    record.billed_price,
                    record.quantity * record.billed_price,
                    late if record.is_late else None,
                ]
            records.invalidate_recordset()

    def _write_usage_detail(self, output: IO[bytes]) -> None:
        """A workbook with a row for each record. Text is stored as text, whatever it looks like."""
        self.ensure_one()
        self.check_access("read")
        headings = {
            self.env._("Time (%(zone)s)", zone=self.company_id._billing_timezone()): 24,
            self.env._("Product"): 30,
            self.env._("Description"): 40,
            self.env._("Subscription"): 14,
            self.env._("Reference"): 20,
            self.env._("Quantity"): 12,
            self.env._("Unit Price"): 12,
            self.env._("Amount Before Discount (%(currency)s)", currency=self.currency_id.name): 30,
            self.env._("Remark"): 10,
        }
        options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
        with xlsxwriter.Workbook(output, options) as book:
            bold = book.add_format({"bold": True})
            for number, cells in enumerate(self._usage_rows()):
                if not (row := number % SHEET_ROWS):
                    sheet = book.add_worksheet()
                    sheet.add_write_handler(str, type(sheet).write_string)
                    for column, width in enumerate(headings.values()):
                        sheet.set_column(column, column, width)
                    sheet.write_row(0, 0, list(headings), bold)
                    sheet.freeze_panes(1, 0)
                sheet.write_row(row + 1, 0, cells)
