from typing import Any

from odoo import api, fields, models


class SaleSubscriptionPriceRiseItem(models.Model):
    _name = "sale.subscription.price.rise.item"
    _description = "Price Rise of One Subscription"
    _order = "id"
    _rec_name = "subscription_id"

    rise_id = fields.Many2one(
        "sale.subscription.price.rise", required=True, index=True, ondelete="cascade"
    )
    subscription_id = fields.Many2one(
        "sale.subscription", required=True, index=True, ondelete="cascade"
    )
    partner_id = fields.Many2one(related="subscription_id.partner_id")
    company_id = fields.Many2one(related="rise_id.company_id")
    currency_id = fields.Many2one(related="subscription_id.currency_id")
    amount_before = fields.Monetary("Before", help="For one period, without tax.")
    amount_after = fields.Monetary("After", help="For one period, without tax.")
    task = fields.Selection([("change", "Change")])
    state = fields.Selection(
        [
            ("pending", "To change"),
            ("changed", "Changed"),
            ("skipped", "Skipped"),
            ("failed", "Failed"),
        ],
        "Result",
        required=True,
        default="pending",
    )
    reason = fields.Text()

    _queued = models.Index("(rise_id, id) WHERE task IS NOT NULL")

    @api.model
    def _reason_to_skip(self, rise: Any, subscription: Any, prices: dict[Any, float]) -> str | None:
        last_day = self.env["sale.subscription.calendar"]._last_day(subscription)
        if subscription.company_id != rise.company_id:
            return self.env._("It belongs to another company.")
        if subscription.stage_type == "post" or (last_day and last_day < rise.date):
            return self.env._("It has ended by that day.")
        return None if prices else self.env._("No price changes.")

    @api.model
    def _prepare(self, rise: models.Model, subscription: models.Model) -> dict[str, Any]:
        prices = rise._new_prices(subscription)
        reason = self._reason_to_skip(rise, subscription, prices)
        day = max(rise.date, subscription.date_start)
        lines = subscription.sale_subscription_line_ids.filtered(
            lambda line: line._is_in_force(day)
        )
        return {
            "rise_id": rise.id,
            "subscription_id": subscription.id,
            "amount_before": sum(lines.mapped("price_subtotal")),
            "amount_after": sum(
                line._subtotal_at(line.price_unit if reason else prices.get(line, line.price_unit))
                for line in lines
            ),
            "state": "skipped" if reason else "pending",
            "reason": reason,
        }

    def _task_change(self) -> None:
        for item in self:
            rise, subscription = item.rise_id, item.subscription_id
            item.write(self._prepare(rise, subscription))  # it may have changed since the preview
            if item.state == "skipped":
                continue
            changed = {
                line: {"price_unit": price}
                for line, price in rise._new_prices(subscription).items()
            }
            self.env["sale.subscription.change"]._make(
                subscription, rise.date, changed, proration=rise.proration
            )
            item.state = "changed"
            mail, template = self.env["sale.subscription.mail"], rise.mail_template_id
            if template and not mail._send(subscription, template, item):
                item.reason = self.env._("The customer has no email address.")

    def _task_failed(self, _task: str, reason: str) -> None:
        self.write({"state": "failed", "reason": reason})
