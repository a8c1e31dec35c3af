from typing import Any

from odoo import api, models


class InvoiceSourceClient(models.AbstractModel):
    _inherit = "invoice.source.client"

    @api.model
    def _prepare_lines(self, item: models.Model, invoice: dict[str, Any]) -> list[dict[str, Any]]:
        source, discount = self.env["invoice.source.usage"], item.run_id.client_schedule_id.discount
        ledger = self.env["invoice.usage.rating"]._open(item.run_id, item.partner_id)
        sums = source._sum_usage(item.run_id, item.partner_id, ledger.tariffs).get(
            item.partner_id.id, []
        )
        lines = source._prepare_lines(item, invoice, sums, {}, ledger)
        return [line | {"discount": discount} for line in lines] + super()._prepare_lines(
            item, invoice
        )

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        billed = {item: values.pop("usage_billed") for item, values in values_by_item.items()}
        moves = super()._create_invoices(values_by_item)
        self.env["invoice.source.usage"]._mark_billed(billed, moves)
        return moves
