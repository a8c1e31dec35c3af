from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta

from odoo import api, fields, models
from odoo.exceptions import UserError, ValidationError

from ...rules.periods import DAYS_IN, Calendar

RHYTHM = ("recurring_rule_type", "recurring_interval", "period_alignment")
PRORATIONS = [("full", "In full"), ("day", "By day"), ("month", "By started month")]
UNITS = [("days", "days"), ("weeks", "weeks"), ("months", "months"), ("years", "years")]


class SaleSubscriptionTemplate(models.Model):
    _inherit = "sale.subscription.template"

    category_id = fields.Many2one(
        "sale.subscription.category", help="The category of new subscriptions."
    )
    payment_term_id = fields.Many2one(
        "account.payment.term",
        "Payment Terms",
        domain=[("company_id", "=", False)],
        ondelete="restrict",
        help="For a subscription that has none, and whose customer has none.",
    )
    billing_timing = fields.Selection(
        [("advance", "In advance"), ("arrears", "In arrears")],
        "Timing",
        required=True,
        default="advance",
        help="In advance: on a period's first day. In arrears: on the day after its last.",
    )
    period_alignment = fields.Selection(
        [("start", "From the start date"), ("calendar", "Aligned to the calendar")],
        "Alignment",
        required=True,
        default="start",
    )
    proration = fields.Selection(
        PRORATIONS,
        "Part Period",
        required=True,
        default="full",
        help="How a period that is served only in part is charged.",
    )
    end_with_period = fields.Boolean(
        "Finish the Last Period",
        help="A subscription of fixed duration runs on to the end of the calendar period "
        "in which that duration is over.",
    )
    left_to_schedules = fields.Boolean(
        "Billed by Schedules",
        help="The daily job leaves these subscriptions alone. A schedule or a run bills them.",
    )
    at_term_end = fields.Selection(
        [("end", "It ends"), ("renew", "It renews")],
        "After the Duration",
        required=True,
        default="end",
    )
    renewal_count = fields.Integer("Renews For", help="When zero: for the duration again.")
    renewal_unit = fields.Selection(UNITS, required=True, default="months")
    notice_count = fields.Integer("Notice Period")
    notice_unit = fields.Selection(UNITS, required=True, default="months")
    reminder_days = fields.Integer(
        "Reminder",
        help="The customer is mailed this many days before the last day for notice. Zero: never.",
    )
    reminder_template_id = fields.Many2one(
        "mail.template", "Reminder Mail", domain=[("model", "=", "sale.subscription")]
    )

    @api.constrains("renewal_count", "notice_count", "reminder_days")
    def _check_term(self) -> None:
        if any(min(one.renewal_count, one.notice_count, one.reminder_days) < 0 for one in self):
            raise ValidationError(
                self.env._("A renewal, a notice period or a reminder cannot be negative.")
            )

    def _renews(self) -> bool:
        return self.at_term_end == "renew" and self.recurring_rule_boundary != "unlimited"

    def _renewal(self) -> relativedelta:
        if self.renewal_count:
            return relativedelta(**{self.renewal_unit: self.renewal_count})
        is_limited = self.recurring_rule_boundary != "unlimited"
        return self._period_length() * (self.recurring_rule_count if is_limited else 0)

    def _notice(self) -> relativedelta:
        return relativedelta(**{self.notice_unit: self.notice_count})

    def _finishes_period(self) -> bool:
        return self.period_alignment == "calendar" and self.end_with_period

    def _proration(self, chosen: str | None) -> str:
        if not chosen:
            return self.proration
        if chosen not in dict(PRORATIONS):
            raise UserError(
                self.env._(
                    "The part period is “full”, “day” or “month”, not “%(rule)s”.", rule=chosen
                )
            )
        if chosen == "month" and self.recurring_rule_type in DAYS_IN:
            raise UserError(
                self.env._("Charging by started month needs periods of months or years.")
            )
        return chosen

    def _proposed_proration(self) -> str:
        """In full, a change or an ending would make no difference before the next period."""
        return "day" if self.proration == "full" else self.proration

    @api.constrains("proration", "recurring_rule_type", "recurring_interval")
    def _check_rhythm(self) -> None:
        for template in self:
            if template.recurring_interval < 0:
                raise ValidationError(self.env._("“Repeat every” cannot be negative."))
            if template.proration == "month" and template.recurring_rule_type in DAYS_IN:
                raise ValidationError(
                    self.env._("Charging by started month needs periods of months or years.")
                )

    def _calendar(self, anchor: date) -> Calendar:
        self.ensure_one()
        make = Calendar.aligned if self.period_alignment == "calendar" else Calendar
        return make(anchor, self.recurring_rule_type or "months", self.recurring_interval or 1)

    def _months(self) -> float:
        """The length of a period. A year has 52 weeks, or 365 days."""
        months = {"days": 12 / 365, "weeks": 12 / 52, "months": 1, "years": 12}
        return months[self.recurring_rule_type or "months"] * (self.recurring_interval or 1)

    def _period_length(self) -> relativedelta:
        step: dict[str, Any] = {self.recurring_rule_type or "months": self.recurring_interval or 1}
        return relativedelta(**step)

    @api.model
    def _explain_other_length(self) -> str:
        return self.env._(
            "The period has another length now, and the prices stay as they are. "
            "Each is the price of one period, so review them."
        )

    @api.onchange("recurring_rule_type", "recurring_interval")
    def _onchange_period_length(self) -> dict[str, Any] | None:
        if (
            self._origin.subscription_count
            and self._period_length() != self._origin._period_length()
        ):
            title = self.env._("Review the prices")
            return {"warning": {"title": title, "message": self._explain_other_length()}}
        return None

    def _get_date(self, date_start: date) -> date:
        end = super()._get_date(date_start)
        if self._finishes_period():
            return self._calendar(date_start).period_of(end).end
        return end

    def write(self, vals: dict[str, Any]) -> bool:
        def changing(names: tuple[str, ...]) -> models.Model:
            templates = self.filtered(lambda t: any(t[n] != vals.get(n, t[n]) for n in names))
            # sudo: a template is shared by all companies, and so is the effect of changing it.
            return templates.sudo().with_context(active_test=False).subscription_ids

        recut, retimed = changing(RHYTHM), changing(("billing_timing", "proration"))
        renewing = changing(("at_term_end",)).filtered(
            lambda s: s.stage_type != "post" and not s._is_chosen("date")
        )
        lengths = {template: template._period_length() for template in self}
        result = super().write(vals)
        for subscription in renewing:
            subscription.date = subscription._usual_value("date")
        resized = recut.filtered(
            lambda s: (
                s.stage_type != "post" and lengths[s.template_id] != s.template_id._period_length()
            )
        )
        resized._message_log_batch(dict.fromkeys(resized.ids, self._explain_other_length()))
        calendar = self.env["sale.subscription.calendar"].sudo()  # as above
        calendar._restart_calendar(recut)
        calendar._refresh_next_date(recut | retimed)
        return result
