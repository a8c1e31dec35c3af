from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError

from ...context_keys import CREATING
from .sale_subscription_line import LAYOUT

PRICING = {"product_id", "product_uom_qty", "product_uom_id", "price_unit", "discount", "tax_ids"}
SHARING = (
    "billing_subscription_id",
    "order_id.subscription_ids.stage_id",
    "order_id.subscription_ids.partner_id",
    "order_id.subscription_ids.active",
    "invoice_lines.price_unit",
)


class SaleOrderLine(models.Model):
    _name = "sale.order.line"
    _inherit = ["sale.order.line", "guarded.fields.mixin"]

    # On the order of a subscription's period: what the line is for.
    subscription_line_id = fields.Many2one(
        "sale.subscription.line", readonly=True, copy=False, index="btree_not_null"
    )
    subscription_share = fields.Float(readonly=True, copy=False)
    served_from = fields.Date(readonly=True, copy=False)
    served_until = fields.Date(readonly=True, copy=False)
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

    def _is_shared(self) -> bool:
        """A discount or a down payment on an order that subscriptions bill, or bill in part."""
        return (
            not self.display_type
            and bool(self.is_downpayment or self._is_discount_line() or self._is_global_discount())
            and bool(self.order_id.order_line.billing_subscription_id)
        )

    def _left_for_order(self) -> float:
        # sudo: the amounts are the same whoever may see the invoices.
        return self.env["sale.order.deduction"].sudo()._left_for_order(self.sudo())

    @api.depends(*SHARING)
    def _compute_qty_to_invoice(self) -> None:
        super()._compute_qty_to_invoice()
        billed = self.filtered("billing_subscription_id")
        billed.qty_to_invoice = 0
        for combo in (self | billed.linked_line_id).filtered(lambda x: x.product_type == "combo"):
            if not any(x.qty_to_invoice for x in combo.linked_line_ids if x.combo_item_id):
                combo.qty_to_invoice = 0
        for line in self.filtered(lambda line: line.state == "sale" and line._is_shared()):
            line.qty_to_invoice = bool(line._left_for_order()) * (-1 if line.is_downpayment else 1)

    @api.depends("qty_to_invoice")
    def _compute_untaxed_amount_to_invoice(self) -> None:
        super()._compute_untaxed_amount_to_invoice()
        self._keep_own_part("untaxed_amount_to_invoice", "price_subtotal")

    @api.depends("qty_to_invoice")
    def _compute_amount_to_invoice(self) -> None:
        super()._compute_amount_to_invoice()
        self._keep_own_part("amount_to_invoice", "price_total")

    def _keep_own_part(self, name: str, whole: str) -> None:
        self.filtered("billing_subscription_id")[name] = 0
        discounts = self.filtered(lambda line: line._is_shared() and not line.is_downpayment)
        for line in discounts.filtered(lambda line: line.state == "sale"):
            total = self.env["sale.order.deduction"]._total(line)
            line[name] = total and line[whole] * line._left_for_order() / total

    def _get_downpayment_line_price_unit(self, invoices: set[Any]) -> float:
        # Odoo would take a subscription's deduction for a further down payment.
        deducting = (
            self.invoice_lines.move_id.filtered("subscription_id") if self._is_shared() else ()
        )
        return super()._get_downpayment_line_price_unit({*invoices, *deducting})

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
        unsold = self.filtered(
            lambda line: (
                (vals.get("product_uom_qty") and not line.product_uom_qty)
                or vals.get("product_id", line.product_id.id) != line.product_id.id
            )
        )
        result = super().write(vals)
        if "billing_subscription_id" in vals:
            self.order_id.order_line.filtered(lambda line: line._is_shared()).modified(["state"])
        unsold._start_subscriptions()
        return result

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        lines = super().create(vals_list)
        if self.env.context.get(CREATING) != "sale.order":
            lines._start_subscriptions()
        return lines

    def _start_subscriptions(self) -> None:
        """For lines that come after the order was confirmed."""
        sold = self.filtered(
            lambda line: (
                line.product_id.subscribable
                and line.state == "sale"
                and line.product_uom_qty > 0
                and not line.qty_invoiced
            )
        )
        for order in sold.order_id:
            for template, lines in order.group_subscription_lines().items():
                if added := [line for line in lines if line in sold]:
                    order.create_subscription(added, template)

    def _with_layout(self) -> Self:
        """These lines of one order, with their sections and the notes beside them."""
        sections = self.parent_id | self.parent_id.parent_id
        return self.order_id.order_line.sorted().filtered(
            lambda line: (
                line in self
                or line in sections
                or (line.display_type == "line_note" and line.parent_id <= sections)
            )
        )

    def get_subscription_line_values(self) -> dict[str, Any]:
        own = {"name": self.name, "sequence": self.sequence}
        if self.display_type:
            return own | {name: self[name] for name in LAYOUT} | {"product_uom_qty": 0}
        values = super().get_subscription_line_values() | own
        values["tax_ids"] = [Command.set(self.tax_ids.ids)]
        if self.product_uom_id != (unit := self.product_id.uom_id):
            # Subscription lines count in the product's own unit.
            sold = self.product_uom_id
            values["product_uom_qty"] = sold._compute_quantity(self.product_uom_qty, unit, False)
            values["price_unit"] = sold._compute_price(self.price_unit, unit)
        return values

    def _prepare_invoice_line(self, **optional_values: Any) -> dict[str, Any]:
        values = super()._prepare_invoice_line(**optional_values)
        if self.order_id.subscription_date_start and not self.display_type:
            values["start_date"] = self.served_from or self.order_id.subscription_date_start
            values["end_date"] = self.served_until or self.order_id.subscription_date_end
            values["subscription_line_id"] = self.subscription_line_id.id
            values["subscription_share"] = self.subscription_share
        if self.qty_to_invoice and self._is_shared():
            values |= self.env["sale.order.deduction"]._amount_values(self, self._left_for_order())
        return values
