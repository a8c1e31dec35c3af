from typing import Any

from odoo import api, models


class InvoiceSource(models.AbstractModel):
    _inherit = "invoice.source"

    @api.model
    def _complete_values(self, item: models.Model, values: dict[str, Any]) -> dict[str, Any]:
        """What makes a generated invoice collectable without anyone editing it."""
        if "move_type" not in values:  # its invoice comes from an order
            return super()._complete_values(item, values)
        usual: dict[str, Any] = {}
        subscription = self.env["sale.subscription"].browse(values.get("subscription_id"))
        if item.category_id and not subscription.category_id:
            usual["direct_debit_category_id"] = item.category_id.id
        lines = [line for _command, _id, line in values.get("invoice_line_ids", [])]
        if dated := [line for line in lines if line.get("start_date") and line.get("end_date")]:
            usual["billing_period_start"] = min(line["start_date"] for line in dated)
            usual["billing_period_end"] = max(line["end_date"] for line in dated)
        if period := self._period_billed(item):
            usual |= self.env["account.move"]._debit_limits(period)
        journal = item.company_id.direct_debit_sale_journal_id
        if journal and self._payment_term(values).debit_plan:
            usual["journal_id"] = journal.id
        return super()._complete_values(item, usual | values)

    @api.model
    def _payment_term(self, values: dict[str, Any]) -> models.Model:
        if "invoice_payment_term_id" in values:
            return self.env["account.payment.term"].browse(values["invoice_payment_term_id"])
        return self.env["res.partner"].browse(values["partner_id"]).property_payment_term_id
