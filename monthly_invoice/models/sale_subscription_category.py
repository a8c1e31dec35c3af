from datetime import date

from dateutil.relativedelta import relativedelta

from odoo import api, fields, models
from odoo.exceptions import ValidationError
from odoo.fields import Domain

from ..rules.schedule import month_end
from .direct_debit_batch_selection import SWITCHES


class SaleSubscriptionCategory(models.Model):
    _inherit = "sale.subscription.category"

    prepare_batches = fields.Boolean(
        "Prepare a Batch Each Month",
        company_dependent=True,
        help="The batch takes what is open until the end of the next month. "
        "It waits for a person to review and execute it.",
    )
    batch_day = fields.Integer("On Day", default=20)
    batch_takes_all = fields.Boolean(
        "With All Invoices",
        help="The prepared batch has both switches on, whatever their defaults.",
    )
    include_small_invoices = fields.Boolean(
        "Include Invoices up to the Minimum", help="The default of its new batches."
    )
    include_other_subscriptions = fields.Boolean(
        "Include All Kinds of Subscription", help="The default of its new batches."
    )
    batch_prepared_until = fields.Date(company_dependent=True, readonly=True, copy=False)

    @api.constrains("batch_day")
    def _check_batch_day(self) -> None:
        if any(not 1 <= category.batch_day <= 31 for category in self):
            raise ValidationError(self.env._("The day must be from 1 to 31."))

    @api.model
    def _cron_prepare_batches(self) -> None:
        for company in self.env["res.company"].search([("chart_template", "!=", False)]):
            user = company._billing_responsible()
            categories = self.with_company(company).with_context(lang=user.lang)
            for category in categories.search([("prepare_batches", "=", True)]):
                category._prepare_batch(user)

    def _month_to_prepare(self) -> date:
        """The end of next month. Before the batch day: of this month, in case that was missed."""
        today = self.env.company._billing_today()
        has_come = today >= today + relativedelta(day=self.batch_day)
        return month_end(today + relativedelta(months=has_come))

    def _prepare_batch(self, user: models.Model) -> None:
        until, company = self._month_to_prepare(), self.env.company
        if self.batch_prepared_until and self.batch_prepared_until >= until:
            return
        values = {
            "company_id": company.id,
            "category_id": self.id,
            "date_from": date(1970, 1, 1),
            "date_to": until,
            **{name: self.batch_takes_all or self[name] for name in SWITCHES},
        }
        draft = self.env["direct.debit.batch"].new(values)
        # Also those that the batch will hold back, so that a person gets to see them.
        waiting = Domain([("category_id", "=", self.id), ("collection_id", "=", False)])
        due = self.env["direct.debit.batch.selection"]._due_domain(draft)
        oldest = draft._debits().search(due & waiting, limit=1)
        # Without a bank journal, the settings and "Check Billing" say what is missing.
        if not oldest or not draft.payment_method_line_id:
            return
        batch = draft.browse().create(
            values | {"date_from": min(oldest.date, until.replace(day=1))}
        )
        self.batch_prepared_until = until
        batch._with_companions().activity_schedule(
            "mail.mail_activity_data_todo",
            user_id=user.id,
            summary=self.env._("Review and execute this batch"),
        )
