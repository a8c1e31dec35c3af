import datetime

from odoo import models
from odoo.tools import format_date

from odoo.addons.invoice_run.rules.periods import DAY
from odoo.addons.invoice_run.rules.portions import paid_through


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"

    def _portal_last_day(self) -> datetime.date | None:
        """For notice given today. None if that is not allowed, or would change nothing.

        A month or a period that is charged whole is also served whole.
        """
        stays_owed = self.ended_on and not self.is_end_credited
        if not (self.template_id.has_portal_notice and self.in_progress) or stays_owed:
            return None
        day = self.env["sale.subscription.renewal"]._earliest_end(self)
        plan = self._billing_plans()[self]
        if day < plan.first_day:
            day = plan.first_day - DAY
        else:
            day = paid_through(plan.calendar, day, plan.proration)
        return day if day < (self.served_until or datetime.date.max) else None

    def _take_notice(self, last_day: datetime.date, giver: models.Model) -> None:
        note = self.env._(
            "%(name)s gave notice in the portal, for %(day)s.",
            name=giver.name,
            day=format_date(self.env, last_day),
        )
        self.env["sale.subscription.ending"]._end(self, last_day, credit_unused=True)
        template = self.env.ref("monthly_invoice_portal.mail_template_notice")
        self.env["sale.subscription.mail"]._send(self, template)
        user = (
            self.user_id.filtered(lambda one: one.active and not one.share)
            or self.company_id._billing_responsible()
        )
        self.activity_schedule("mail.mail_activity_data_todo", summary=note, user_id=user.id)
