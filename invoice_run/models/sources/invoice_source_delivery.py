from typing import Any

from odoo import Command, api, models
from odoo.fields import Domain
from odoo.tools import float_round

from ...context_keys import INVOICE_DATE


class InvoiceSourceDelivery(models.AbstractModel):
    """In "Sale order & Invoice": what a period's order has delivered since it was made."""

    _name = "invoice.source.delivery"
    _inherit = ["invoice.source"]
    _description = "Deliveries of Subscriptions as a Source of Invoices"

    @api.model
    def _delivered(self, order: models.Model) -> dict[Any, float]:
        """The quantities that are delivered and on no invoice. A credit note frees none."""
        digits, found = self.env["decimal.precision"].precision_get("Product Unit"), {}
        for line in order.order_line.filtered(lambda x: x.product_id.invoice_policy == "delivery"):
            invoiced = sum(
                item.product_uom_id._compute_quantity(item.quantity, line.product_uom_id)
                for item in line.invoice_lines
                if item.move_type == "out_invoice" and item.parent_state != "cancel"
            )
            if (quantity := float_round(line.qty_delivered - invoiced, digits)) > 0:
                found[line] = quantity
        return found

    @api.model
    def _find_due(self, subscriptions: Domain) -> list[dict[str, Any]]:
        orders = self.env["sale.order"].search(
            [
                ("subscription_date_start", "!=", False),
                ("order_subscription_id", "any", subscriptions),
                ("invoice_status", "=", "to invoice"),
            ],
            order="id",
        )
        # An order whose period is open again is billed with that period.
        held = self.env["invoice.claim"]._held(
            "sale.subscription",
            orders.order_subscription_id.ids,
            [day.isoformat() for day in orders.mapped("subscription_date_start")],
        )
        orders = orders.filtered(
            lambda order: (
                (order.order_subscription_id.id, order.subscription_date_start.isoformat()) in held
                and self._delivered(order)
            )
        )
        return [
            self._due(
                order,
                key,
                partner_id=order.partner_invoice_id.id,
                date_start=order.subscription_date_start,
                date_end=order.subscription_date_end,
                delivery="post",
            )
            for order, key in self._free_keys(orders, "delivery").items()
        ]

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        orders = self.env["sale.order"].browse(set(items.mapped("res_id"))).exists()
        waiting = {order.id: order for order in orders if order.state == "sale"}
        prepared: dict[Any, dict[str, Any] | str] = {}
        for item in items:
            order = waiting.pop(item.res_id, None)
            if order and (delivered := self._delivered(order)):
                values = order.with_context(
                    **{INVOICE_DATE: item._invoice_date()}
                )._prepare_invoice()
                values["invoice_line_ids"] = [
                    Command.create(self._prepare_line(line, quantity, values))
                    for line, quantity in delivered.items()
                ]
                prepared[item] = values
            else:
                prepared[item] = self.env._("The order has nothing left to invoice.")
        return prepared

    @api.model
    def _prepare_line(
        self, line: models.Model, quantity: float, invoice: dict[str, Any]
    ) -> dict[str, Any]:
        values = line._prepare_invoice_line(quantity=quantity)
        if not all(line.tax_ids.mapped("active")):
            taxes, values["price_unit"] = line.tax_ids._for_invoice(
                line.price_unit, line.product_id, line.company_id, self._position(invoice), True
            )
            values["tax_ids"] = [Command.set(taxes.ids)]
        return values

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        moves = super()._create_invoices(values_by_item)
        for move in moves.values():
            self.env["sale.order.deduction"]._deduct(move.subscription_id, move)
        return moves
