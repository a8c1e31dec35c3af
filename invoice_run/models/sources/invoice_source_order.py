from typing import Any

from odoo import api, models
from odoo.fields import Domain


class InvoiceSourceOrder(models.AbstractModel):
    _name = "invoice.source.order"
    _inherit = ["invoice.source"]
    _description = "Sale Orders as a Source of Invoices"

    @api.model
    def _find_for_run(self, run: models.Model) -> list[dict[str, Any]]:
        to_invoice = Domain(
            [
                ("company_id", "=", run.company_id.id),
                ("state", "=", "sale"),
                ("invoice_status", "=", "to invoice"),
                ("subscription_date_start", "=", False),  # those are their subscription's
            ]
        )
        filters, orders = run.filter_ids._of_kind("order"), self.env["sale.order"]
        orders = orders.browse(filters._query(orders, to_invoice & filters._domain())).sorted("id")
        return [
            self._due(order, key, partner_id=order.partner_invoice_id.id)
            for order, key in self._free_keys(orders, "invoice").items()
        ]

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        orders = self.env["sale.order"].browse(set(items.mapped("res_id"))).exists()
        waiting = {
            order.id: {"order": order}
            for order in orders
            if order.state == "sale" and order.invoice_status == "to invoice"
        }
        nothing = self.env._("The order has nothing left to invoice.")
        return {item: waiting.pop(item.res_id, nothing) for item in items}

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        if not values_by_item:
            return {}
        items = {values["order"]: item for item, values in values_by_item.items()}
        orders = self.env["sale.order"].union(*items)
        made = orders._create_invoices(grouped=True, final=True)
        moves = {}
        for order, item in items.items():
            if move := order.invoice_ids & made:
                header = {
                    "move_type": move.move_type,
                    "partner_id": move.partner_id.id,
                    "invoice_payment_term_id": move.invoice_payment_term_id.id,
                    **({"journal_id": order.journal_id.id} if order.journal_id else {}),
                }
                added = self._complete_values(item, dict(header)).items() - header.items()
                move.write(dict(added) | {"invoice_date": item._invoice_date()})
                moves[item] = move
            else:
                item._skip(self.env._("The order has nothing left to invoice."))
        return moves
