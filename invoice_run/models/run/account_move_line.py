from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self

from ...shortcuts import journal_items


class AccountMoveLine(models.Model):
    _name = "account.move.line"
    _inherit = ["account.move.line", "bulk.entry.mixin"]

    subscription_line_id = fields.Many2one(
        "sale.subscription.line", readonly=True, copy=False, index="btree_not_null"
    )
    subscription_share = fields.Float(
        readonly=True, copy=False, help="The part of a period's price that the line charges."
    )
    difference_id = fields.Many2one(
        "sale.subscription.difference", readonly=True, copy=False, index="btree_not_null"
    )

    def write(self, vals: dict[str, Any]) -> bool:
        return journal_items.changes_nothing(self, vals) or super().write(vals)

    @api.model
    @api.private
    @api.readonly
    def search_fetch(
        self,
        domain: Any,
        field_names: Any = None,
        offset: int = 0,
        limit: int | None = None,
        order: str | None = None,
    ) -> Self:
        order = journal_items.order_of_search(self, field_names, limit, order)
        return super().search_fetch(domain, field_names, offset, limit, order)

    @api.model
    def _reconcile_plan(self, reconciliation_plan: list[Any]) -> Any:
        with journal_items.reconciling(self):
            return super()._reconcile_plan(reconciliation_plan)

    def _copy_data_extend_business_fields(self, values: dict[str, Any]) -> None:
        """For a credit note, or a reissue."""
        super()._copy_data_extend_business_fields(values)
        values["subscription_line_id"] = self.subscription_line_id.id
        values["subscription_share"] = self.subscription_share

    def _may_be_for_a_period(self) -> bool:
        """Whether pauses, changes and endings may give back a part of it."""
        return self.display_type == "product" and not (self.difference_id or self.is_downpayment)

    def _is_order_discount(self) -> bool:
        return any(sold._is_shared() and not sold.is_downpayment for sold in self.sale_line_ids)

    def _as_charged(self) -> dict[str, Any]:
        """The values of an invoice line that charges the customer what this one did."""
        name, _break, last = (self.name or "").rpartition("\n")
        return {
            "product_id": self.product_id.id,
            "name": name if name and self.start_date else self.name or last,  # without the dates
            "quantity": self.quantity,
            "product_uom_id": self.product_uom_id.id,
            "price_unit": -self.price_unit if self.move_type == "out_refund" else self.price_unit,
            "discount": self.discount,
            "tax_ids": [Command.set(self.with_context(active_test=False).tax_ids.ids)],
            "account_id": self.account_id.id,
            "analytic_distribution": self.analytic_distribution,
        }
