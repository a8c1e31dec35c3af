import datetime
from collections.abc import Iterator
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.tools import format_date

from odoo.addons.invoice_run.rules.billing_plan import OpenPeriod
from odoo.addons.invoice_run.rules.invoice_lines import exact

from ..rules import revision


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"

    price_index_id = fields.Many2one(
        "price.index", ondelete="restrict", index="btree_not_null", tracking=True
    )
    index_fixed_share = fields.Float(
        "Fixed Share (%)", tracking=True, help="The part of the price that is not revised."
    )
    index_cap = fields.Float("Yearly Cap (%)", tracking=True, help="When zero: none.")
    index_never_down = fields.Boolean("Never Down", tracking=True)
    index_revised_on = fields.Date(
        "Last Revised", copy=False, tracking=True, help="Or the day on which indexation was set."
    )
    index_next_date = fields.Date("Next Revision", compute="_compute_index_next")
    index_hold = fields.Char("Held Because", compute="_compute_index_next")

    @api.constrains("index_fixed_share", "index_cap")
    def _check_index_limits(self) -> None:
        if any(not 0 <= one.index_fixed_share <= 100 or one.index_cap < 0 for one in self):
            raise ValidationError(
                self.env._("The fixed share is from 0 to 100%, and the cap is not negative.")
            )

    @api.depends("price_index_id.value_ids.date", "index_revised_on", "date_start", "template_id")
    @api.depends_context("lang")
    def _compute_index_next(self) -> None:
        self.index_next_date = self.index_hold = False
        for one in self.filtered(lambda one: one.price_index_id and one.template_id):
            one.index_next_date = next(one._anniversaries())
            period = one._billing_plans()[one].next_period()
            one.index_hold = (
                period and period.invoice_on <= one._today() and one._lacking_value(period)
            )

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        records = super().create(vals_list)
        for record in records.filtered("price_index_id"):
            record.index_revised_on = record.index_revised_on or record._today()
            record.sale_subscription_line_ids._set_index_base(only_missing=True)
        return records

    def write(self, vals: dict[str, Any]) -> bool:
        changing = self.filtered(
            lambda one: one.price_index_id.id != vals.get("price_index_id", one.price_index_id.id)
        )
        lines = changing.sale_subscription_line_ids
        lines.write({"index_base_price": 0, "index_base_value": 0})
        result = super().write(vals)  # which may bring bases that a person typed
        for record in changing.filtered("price_index_id"):
            record.index_revised_on = vals.get("index_revised_on") or record._today()
            record.sale_subscription_line_ids._set_index_base(only_missing=True)
        return result

    def _anniversaries(self) -> Iterator[datetime.date]:
        """Those since the last revision. For calendar years: each 1 January."""
        template, start = self.template_id, self.date_start or self._today()
        is_yearly = template.recurring_rule_type == "years" or (
            template.recurring_rule_type == "months" and template.recurring_interval == 12
        )
        anchor = (
            start.replace(month=1, day=1)
            if is_yearly and template.period_alignment == "calendar"
            else start
        )
        day = max(self.index_revised_on or self._today(), start)
        while True:
            yield (day := revision.anniversary_after(anchor, day))

    def _revisions_due(self, period: OpenPeriod) -> Iterator[tuple[datetime.date, bool]]:
        """The anniversaries that this invoice comes after, and whether each has a new value."""
        until = min(max(self._today(), period.start), period.end)
        index, last = self.price_index_id, self.index_revised_on or self._today()
        for day in self._anniversaries() if index else ():
            if day > until:
                return
            yield day, index._latest(day) != index._latest(last)
            last = day

    def _lacking_value(self, period: OpenPeriod) -> str | None:
        for day, has_value in self._revisions_due(period):
            if not has_value:
                return self.env._(
                    "%(index)s has no new value for the revision of %(day)s. Add one, or release "
                    "the invoice at the old price.",
                    index=self.price_index_id.name,
                    day=format_date(self.env, day),
                )
        lines = self.sale_subscription_line_ids
        if any(self._revisions_due(period)) and any(line._lacks_index_base() for line in lines):
            return self.env._(
                "A line has no base value of %(index)s. Type one, or release the invoice "
                "at the old price.",
                index=self.price_index_id.name,
            )
        return None

    def _reason_to_hold(self, period: OpenPeriod) -> str | None:
        return super()._reason_to_hold(period) or (
            self._lacking_value(period) if self.price_index_id else None
        )

    def _before_billing(self, period: OpenPeriod) -> None:
        super()._before_billing(period)
        for day, _has_value in list(self._revisions_due(period)) if self.price_index_id else ():
            self._revise(day)

    def _revise(self, day: datetime.date) -> None:
        limits = revision.Limits(
            exact(self.index_fixed_share), exact(self.index_cap), self.index_never_down
        )
        customer = self.partner_invoice_id or self.partner_id
        lines = self.with_context(lang=customer.lang or self.env.lang).sale_subscription_line_ids
        changed = {
            line.with_env(self.env): values
            for line in lines.filtered(lambda line: line._is_revised_on(day))
            if (values := line._revised(self.price_index_id._latest(day).value, limits))
        }
        if changed:
            self.env["sale.subscription.change"]._make(self, day, changed)
        self.index_revised_on = day

    def action_release_index(self) -> None:
        """Do without this year's revision. The next one counts from the base all the same."""
        for subscription in self._check_may_bill():
            period = subscription._billing_plans()[subscription].next_period()
            if not (period and subscription._lacking_value(period)):
                raise UserError(
                    self.env._(
                        "No invoice of %(name)s waits for its index.",
                        name=subscription.display_name,
                    )
                )
            while subscription._lacking_value(period):
                day, has_value = next(subscription._revisions_due(period))
                if has_value:
                    subscription._revise(day)
                subscription.index_revised_on = day
            subscription._message_log(body=self.env._("Released at the old price."))
