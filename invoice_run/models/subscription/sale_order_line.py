from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import UserError

PRICING = {"product_id", "product_uom_qty", "product_uom_id", "price_unit", "discount", "tax_ids"}


class SaleOrderLine(models.Model):
    _name = "sale.order.line"
    _inherit = ["sale.order.line", "guarded.fields.mixin"]

    billing_subscription_id = fields.Many2one(
        "sale.subscription",
        "Billed by Subscription",
        readonly=True,
        copy=False,
        index="btree_not_null",
        help="This subscription bills the line, so the order does not.",
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"billing_subscription_id"}

    @api.depends("billing_subscription_id")
    def _compute_qty_to_invoice(self) -> None:
        super()._compute_qty_to_invoice()
        self.filtered("billing_subscription_id").qty_to_invoice = 0

    @api.depends("billing_subscription_id")
    def _compute_untaxed_amount_to_invoice(self) -> None:
        super()._compute_untaxed_amount_to_invoice()
        self.filtered("billing_subscription_id").untaxed_amount_to_invoice = 0

    @api.depends("billing_subscription_id")
    def _compute_amount_to_invoice(self) -> None:
        super()._compute_amount_to_invoice()
        self.filtered("billing_subscription_id").amount_to_invoice = 0

    def _follows_subscription(self) -> bool:
        subscription = self.sudo().billing_subscription_id  # sudo: it may be hidden from the user
        return bool(subscription) and subscription.stage_type != "post"

    def write(self, vals: dict[str, Any]) -> bool:
        will_change = self.env["account.move"]._field_will_change
        for line in self.filtered("billing_subscription_id") if PRICING & set(vals) else ():
            if line._follows_subscription() and any(will_change(line, vals, n) for n in PRICING):
                raise UserError(
                    self.env._(
                        "“%(line)s” is billed by the subscription %(name)s. Change it there.",
                        line=line.product_id.display_name,
                        name=line.sudo().billing_subscription_id.name,
                    )
                )
        return super().write(vals)

    def get_subscription_line_values(self) -> dict[str, Any]:
        values = super().get_subscription_line_values() | {
            "tax_ids": [Command.set(self.tax_ids.ids)]
        }
        if self.product_uom_id != (unit := self.product_id.uom_id):
            # Subscription lines count in the product's own unit.
            sold = self.product_uom_id
            values["product_uom_qty"] = sold._compute_quantity(self.product_uom_qty, unit)
            values["price_unit"] = sold._compute_price(self.price_unit, unit)
        return values

    def _prepare_invoice_line(self, **optional_values: Any) -> dict[str, Any]:
        values = super()._prepare_invoice_line(**optional_values)
        if self.order_id.subscription_date_start and not self.display_type:
            values["start_date"] = self.order_id.subscription_date_start
            values["end_date"] = self.order_id.subscription_date_end
        return values
