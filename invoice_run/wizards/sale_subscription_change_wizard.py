from dataclasses import replace
from itertools import islice
from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import UserError
from odoo.tools import format_amount

from ..models.subscription.sale_subscription_template import PRORATIONS
from ..rules.periods import Span
from ..rules.portions import Line
from .sale_subscription_change_wizard_line import EDITED


class SaleSubscriptionChangeWizard(models.TransientModel):
    _name = "sale.subscription.change.wizard"
    _description = "Change a Subscription"

    subscription_id = fields.Many2one("sale.subscription", required=True, ondelete="cascade")
    date = fields.Date(
        "From", required=True, default=lambda self: self.env.company._billing_today()
    )
    proration = fields.Selection(PRORATIONS, "Part Period", required=True)
    offered_ids = fields.Many2many("sale.subscription.line", help="A line that is taken out stops.")
    line_ids = fields.One2many("sale.subscription.change.wizard.line", "wizard_id", "Lines")
    outcome = fields.Html(compute="_compute_outcome", sanitize=False)
    is_done = fields.Boolean()

    @api.model
    def default_get(self, fields: list[str]) -> dict[str, Any]:
        values = super().default_get(fields)
        if subscription := self.subscription_id.browse(values.get("subscription_id")):
            lines = subscription.sale_subscription_line_ids.filtered(
                lambda line: not line.display_type and line.phase != "ended"
            )
            values = {
                "proration": subscription.template_id._proposed_proration(),
                "offered_ids": [Command.set(lines.ids)],
                "line_ids": self._rows_for(lines),
            } | values
        return {name: value for name, value in values.items() if name in fields}

    @api.model
    def _rows_for(self, lines: models.Model) -> list[Any]:
        rows = lines.read(EDITED, load=None)
        return [Command.create({"line_id": row.pop("id"), **row}) for row in rows]

    @api.onchange("date")
    def _onchange_date(self) -> None:
        """A day in the past also offers the lines that have ended since."""
        lines = self.subscription_id.sale_subscription_line_ids - self.offered_ids._origin
        if ran := self.date and lines.filtered_domain([("date_end", ">=", self.date)]):
            ran = ran.filtered(lambda line: not line.display_type)
            self.offered_ids |= ran
            self.line_ids = self._rows_for(ran)

    def _changes(self) -> tuple[dict[Any, Any], list[dict[str, Any]]]:
        kept, rows = (
            self.line_ids.line_id,
            self.line_ids.filtered(lambda row: row.product_id or row.line_id),
        )
        changed: dict[Any, Any] = dict.fromkeys(self.offered_ids._origin - kept)
        changed |= {row.line_id: row._edits() for row in rows if row.line_id and row._edits()}
        return changed, [row._edits() for row in rows if not row.line_id]

    @api.depends("date", "proration", *(f"line_ids.{name}" for name in EDITED))
    def _compute_outcome(self) -> None:
        for wizard in self:
            wizard.subscription_id.check_access("read")
            try:
                wizard.outcome = wizard.sudo()._rehearse()  # sudo: it reads the invoices
            except UserError as error:
                wizard.outcome = self.subscription_id.difference_ids.browse()._describe_outcome(
                    [str(error)]
                )

    def _rehearse(self) -> str:
        """What `sale.subscription.change._make` will work out, with nothing saved."""
        subscription, process = self.subscription_id, self.env["sale.subscription.change"]
        changed, added = self._changes()
        if not (self.date and (changed or added)):
            raise UserError(self.env._("Edit, add or take out a line."))
        lines = subscription.sale_subscription_line_ids.browse()
        day, rule = process._checked(subscription, self.date, lines.union(*changed), self.proration)
        ends, values = process._prepare_lines(subscription, day, changed, added)
        before = subscription._terms()
        new = [
            Line(x, x.price_subtotal, x.date_start, x.date_end or None)
            for x in map(lines.new, values)
        ]
        kept = [line._replace(end=ends.get(line.key, line.end)) for line in before.lines]
        after = replace(before, lines=kept + new, rules={**before.rules, day: rule})
        settlement, none = (
            self.env["sale.subscription.settlement"],
            subscription.difference_ids.browse(),
        )
        differences = none._drafts(settlement._of_change(subscription, day, before, after))
        ending = subscription._ending() if subscription.is_end_credited else None
        differences += none._drafts(settlement._of_unused_days(subscription, ending, differences))
        return differences._describe_outcome(self._about_periods(after))

    def _about_periods(self, terms: Any) -> list[str]:
        """The next two invoices that the change touches: a part period, and a whole one."""
        subscription, remarks = self.subscription_id, []
        plan = subscription._billing_plans()[subscription]
        touched = (period for period in plan.open_periods() if period.end >= self.date)
        for period in islice(touched, 2):
            portions = terms.portions(plan, Span(period.start, period.end))
            amount = sum(line.price_subtotal * portion.share for line, portion in portions.items())
            remarks.append(
                self.env._(
                    "%(period)s will be invoiced at %(amount)s, without tax.",
                    period=subscription._name_period(period.start, period.end),
                    amount=format_amount(self.env, amount, subscription.currency_id),
                )
            )
        return remarks

    def action_confirm(self) -> None:
        """A second click does nothing."""
        self.ensure_one()
        self.check_access("write")
        if self.is_done:
            return
        self.is_done, subscription = True, self.subscription_id
        changed, added = self._changes()
        if not (changed or added):
            raise UserError(self.env._("Edit, add or take out a line."))
        self.env["sale.subscription.change"]._make(
            subscription, self.date, changed, added, self.proration
        )
        self.env["sale.subscription.billing"]._bill_differences(subscription._check_may_bill())
