from typing import Any

from odoo import api, models


class InvoiceSourceClient(models.AbstractModel):
    _inherit = "invoice.source.client"

    @api.model
    def _prepare_lines(self, item: models.Model, invoice: dict[str, Any]) -> list[dict[str, Any]]:
        source, discount = self.env["invoice.source.usage"], item.run_id.client_schedule_id.discount
        sums = source._sum_usage(item.run_id, item.partner_id).get(item.partner_id.id, [])
        lines = source._prepare_lines(item, invoice, sums, {})
        return [line | {"discount": discount} for line in lines] + super()._prepare_lines(
            item, invoice
        )

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        sums = {item: values.pop("usage_sums") for item, values in values_by_item.items()}
        moves = super()._create_invoices(values_by_item)
        self.env["invoice.source.usage"]._mark_billed(sums, moves)
        return moves
