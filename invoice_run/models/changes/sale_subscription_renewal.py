from datetime import date, timedelta

from odoo import api, models
from odoo.exceptions import UserError
from odoo.tools import format_date

from ...rules import terms
from ...rules.periods import DAY, Span


class SaleSubscriptionRenewal(models.AbstractModel):
    """Terms and notice. A subscription that renews has no finish date until someone ends it."""

    _name = "sale.subscription.renewal"
    _description = "Terms and Renewals of Subscriptions"

    @api.model
    def _first_term(self, subscription: models.Model) -> Span | None:
        template = subscription.template_id
        if not template or template.recurring_rule_boundary == "unlimited":
            return None
        start = subscription._duration_start()
        end = template._get_date(start)
        return Span(start, end if template._finishes_period() else end - DAY)

    @api.model
    def _term(self, subscription: models.Model) -> Span | None:
        """Today's, or the last one."""
        if not (first := self._first_term(subscription)):
            return None
        template, today = subscription.template_id, subscription._today()
        last_day = self.env["sale.subscription.calendar"]._last_day(subscription)
        term = terms.term_on(min(today, last_day or today), first, template._renewal())
        if last_day and (not template._renews() or last_day < term.end):
            return Span(min(term.start, last_day), last_day)
        return term if template._renews() else None

    @api.model
    def _last_day_for_notice(self, subscription: models.Model) -> date | None:
        template, term = subscription.template_id, self._term(subscription)
        if not (term and template._renews()) or (
            subscription.date and subscription.date <= term.end + DAY
        ):
            return None
        return terms.last_day_for_notice(term, template._notice())

    @api.model
    def _earliest_end(self, subscription: models.Model) -> date:
        """For notice given today."""
        template, today = subscription.template_id, subscription._today()
        day = today + template._notice()
        if first := self._first_term(subscription):
            renewal = template._renewal() if template._renews() else None
            day = max(terms.first_to_end(today, first, renewal, template._notice()).end, day)
        return min(day, self.env["sale.subscription.calendar"]._last_day(subscription) or day)

    @api.model
    def _renew(self, subscription: models.Model) -> None:
        """One that has run out goes on without a gap. The caller has checked the rights."""
        template = subscription.template_id
        last_day = self.env["sale.subscription.calendar"]._last_day(subscription, stopped=False)
        if not (last_day and template._renewal()):
            raise UserError(
                self.env._(
                    "%(name)s has no finish date, or its template no duration.",
                    name=subscription.display_name,
                )
            )
        last_day = last_day + DAY + template._renewal() - DAY
        if subscription.stage_type == "post":
            if self.env["sale.subscription.stop"]._has_run_out(subscription):
                subscription.sudo().billing_stopped_on = False  # the date is guarded
            subscription.action_start_subscription()
        subscription.date = last_day
        subscription._message_log(
            body=self.env._("Renewed until %(day)s.", day=format_date(self.env, last_day))
        )

    @api.model
    def _is_to_remind(self, subscription: models.Model) -> bool:
        """Once for each term, and also after days on which the daily job did not run."""
        deadline, days = (
            self._last_day_for_notice(subscription),
            subscription.template_id.reminder_days,
        )
        if not deadline or subscription.reminded_for == deadline:
            return False
        return deadline - timedelta(days=days) <= subscription._today() <= deadline

    @api.model
    def _remind(self, subscription: models.Model) -> None:
        subscription = subscription.sudo()  # the date is guarded
        subscription.invalidate_recordset(["term_start", "term_end", "notice_date"])
        subscription.reminded_for = subscription.notice_date
        usual = subscription.env.ref("invoice_run.mail_template_renewal")
        template = subscription.template_id.reminder_template_id or usual
        self.env["sale.subscription.mail"]._send(subscription, template)
