from typing import Any

from odoo import Command, api, fields, models

from .allocation import Allocation, Invoice

# Values that lack one of these get their extra lines once Odoo has filled it in.
NEEDED = {"company_id", "partner_id", "currency_id", "fiscal_position_id", "invoice_line_ids"}


class InvoiceSource(models.AbstractModel):
    _inherit = "invoice.source"

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        self._add_extra_lines(list(values_by_item.values()))
        return super()._create_invoices(values_by_item)

    @api.model
    def _add_extra_lines(self, vals_list: list[dict[str, Any]], settle: bool = False) -> None:
        """Put the terms into the values: adding them later has Odoo balance each invoice twice."""
        ready = [
            values
            for values in vals_list
            if values.get("subscription_id")
            and values.get("invoice_date")
            and values.get("move_type") == "out_invoice"
            and values.keys() >= NEEDED
        ]
        lines = self.env["giscedata.extra.line"]._open_lines([v["subscription_id"] for v in ready])
        if not lines:
            return
        allocation, by_contract = Allocation(lines), lines.grouped(lambda line: line.polissa_id.id)
        ready = [values for values in ready if values["subscription_id"] in by_contract]
        for values, invoice in zip(ready, self._for_extra_lines(ready), strict=True):
            own = by_contract[values["subscription_id"]]
            if added := allocation.invoice_lines(own, invoice, settle):
                values["journal_id"] = invoice.journal.id
                values["invoice_line_ids"] = [
                    *values["invoice_line_ids"],
                    *map(Command.create, added),
                ]

    @api.model
    def _for_extra_lines(self, vals_list: list[dict[str, Any]]) -> list[Invoice]:
        partners = self.env["res.partner"].browse(values["partner_id"] for values in vals_list)
        usual = self.env["sale.subscription"]._default_journals(
            (v["company_id"], v["currency_id"]) for v in vals_list if not v.get("journal_id")
        )
        return [
            Invoice(
                day=fields.Date.to_date(values["invoice_date"]),
                journal=self.env["account.journal"].browse(values.get("journal_id"))
                or usual[values["company_id"], values["currency_id"]],
                partner=partner,
                currency=self.env["res.currency"].browse(values["currency_id"]),
                position=self.env["account.fiscal.position"].browse(values["fiscal_position_id"]),
            )
            for values, partner in zip(vals_list, partners, strict=True)
        ]
