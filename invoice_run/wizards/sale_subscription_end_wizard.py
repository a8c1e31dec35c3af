from dataclasses import replace
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.tools import format_date

from ..models.subscription.sale_subscription_template import PRORATIONS
from ..rules.portions import Ending


class SaleSubscriptionEndWizard(models.TransientModel):
    _name = "sale.subscription.end.wizard"
    _description = "End a Subscription"

    subscription_id = fields.Many2one("sale.subscription", required=True, ondelete="cascade")
    currency_id = fields.Many2one(related="subscription_id.currency_id")
    last_day = fields.Date(required=True)
    reason_id = fields.Many2one("sale.subscription.close.reason")
    unused = fields.Selection(
        [("credit", "Credited"), ("owed", "Still owed")],
        "Unused Days",
        required=True,
        default="credit",
    )
    proration = fields.Selection(PRORATIONS, "Part Period", required=True)
    fee_product_id = fields.Many2one("product.product", "Fee", domain=[("sale_ok", "=", True)])
    fee_amount = fields.Monetary("Price of the Fee")
    outcome = fields.Html(compute="_compute_outcome", sanitize=False)
    is_done = fields.Boolean()

    @api.model
    def default_get(self, fields: list[str]) -> dict[str, Any]:
        values = super().default_get(fields)
        if subscription := self.subscription_id.browse(values.get("subscription_id")):
            earliest = self.env["sale.subscription.renewal"]._earliest_end(subscription)
            is_running_again = subscription.lacks_credit_note and not subscription.ended_on
            values = {
                "last_day": (not is_running_again and subscription.unsettled_after) or earliest,
                "proration": subscription.end_proration
                or subscription.template_id._proposed_proration(),
                "reason_id": subscription.close_reason_id.id,
            } | values
        return {name: value for name, value in values.items() if name in fields}

    @api.onchange("fee_product_id")
    def _onchange_fee_product_id(self) -> None:
        pricelist = self.subscription_id.pricelist_id
        self.fee_amount = self.fee_product_id and pricelist._get_product_price(
            self.fee_product_id, 1
        )

    def _fee(self) -> dict[str, Any] | None:
        if self.fee_amount < 0:
            raise UserError(self.env._("A fee cannot be negative."))
        has_fee = self.fee_product_id and self.fee_amount
        return (
            {"product_id": self.fee_product_id.id, "factor": self.fee_amount} if has_fee else None
        )

    @api.depends("last_day", "unused", "proration", "fee_product_id", "fee_amount")
    def _compute_outcome(self) -> None:
        for wizard in self:
            wizard.subscription_id.check_access("read")
            # sudo: it reads the invoices.
            wizard.outcome = wizard.last_day and wizard.proration and wizard.sudo()._rehearse()

    def _rehearse(self) -> str:
        subscription = self.subscription_id
        ending = Ending(self.last_day, self.proration) if self.unused == "credit" else None
        values = self.env["sale.subscription.settlement"]._of_unused_days(subscription, ending)
        waiting = subscription.difference_ids.filtered(lambda one: not one.move_id)
        process, remarks = self.env["sale.subscription.ending"], self._remarks()
        if self.fee_amount > 0 and (
            fee := process._prepare_fee(subscription, self.last_day, self._fee())
        ):
            values.append(fee)
            if former := process._fees(subscription, self.last_day):
                waiting -= former
                remarks.append(self.env._("This fee replaces the earlier one."))
        waiting += waiting._drafts(values)
        due = waiting.filtered(lambda one: not one._never_starts(self.last_day))
        return due._describe_outcome(remarks)

    def _remarks(self) -> list[str]:
        """Extension point: what else is to be billed, or should be known."""
        subscription, remarks = self.subscription_id, []
        if self.last_day < (
            earliest := self.env["sale.subscription.renewal"]._earliest_end(subscription)
        ):
            template = subscription.template_id
            if template.notice_count or template.recurring_rule_boundary != "unlimited":
                day = format_date(self.env, earliest)
                remarks.append(
                    self.env._("The term and the notice period run until %(day)s.", day=day)
                )
        if subscription.is_paused:
            remarks.append(self.env._("Paused days that were invoiced are credited too."))
        plan = replace(subscription._billing_plans()[subscription], last_day=self.last_day)
        if first := plan.next_period():
            days = subscription._name_period(first.start, self.last_day)
            remarks.append(self.env._("%(period)s is still to be invoiced.", period=days))
        return remarks

    def action_confirm(self) -> dict[str, Any] | None:
        """A second click does nothing."""
        self.ensure_one()
        self.check_access("write")
        if self.is_done:
            return None
        self.is_done = True
        items = self.env["sale.subscription.ending"]._end(
            self.subscription_id._check_may_bill(),
            self.last_day,
            self.unused == "credit",
            self.proration,
            self.reason_id,
            self._fee(),
        )
        moves = items.move_id.with_env(self.env)._filtered_access("read")
        return self.subscription_id._show_invoices(moves) if moves else None
