"""What "Check Billing" looks for in subscriptions. It trusts no stored date."""

from datetime import timedelta

from odoo import models
from odoo.fields import Domain
from odoo.tools import SQL, split_every

from .sale_subscription_billing import PLANNING_SLICE

# How long after its invoice date a period may wait for the daily job, and for a schedule.
GRACE = {False: timedelta(days=2), True: timedelta(days=35)}

BILLED_TWICE = """
    SELECT one.move_id FROM invoice_claim one
      JOIN invoice_claim other ON (other.res_model, other.res_id) = (one.res_model, one.res_id)
     WHERE one.live AND other.live AND one.move_id != other.move_id
       AND one.source = 'invoice.source.subscription' AND other.source = one.source
       AND one.date_start <= other.date_end AND other.date_start <= one.date_end
     UNION
    SELECT unnest(array_agg(DISTINCT move.id))
      FROM account_move move JOIN account_move_line line ON line.move_id = move.id
     WHERE move.subscription_id IS NOT NULL AND move.move_type = 'out_invoice'
       AND move.state != 'cancel' AND move.payment_state != 'reversed'
       AND (line.start_date, line.end_date) IN (
           SELECT date_start, date_end FROM invoice_claim
            WHERE live AND res_model = 'sale.subscription' AND res_id = move.subscription_id
              AND source = 'invoice.source.subscription')
       AND NOT EXISTS (SELECT FROM account_move credit
                        WHERE credit.reversed_entry_id = move.id AND credit.state = 'posted')
  GROUP BY move.subscription_id, line.product_id, line.start_date, line.end_date
    HAVING count(DISTINCT move.id) > 1
"""


class BillingIndicator(models.Model):
    _inherit = "billing.indicator"

    def _ids_in(self, query: str) -> Domain:
        """For a query that gives the ids of all companies; the search keeps the user's."""
        self.env.flush_all()
        return Domain("id", "in", [row[0] for row in self.env.execute_query(SQL(query))])

    def _find_unbilled_periods(self) -> Domain:
        company, late = self.env.company, []
        today = company._billing_today()
        running = self.env["sale.subscription"].search(
            [("company_id", "=", company.id), ("in_progress", "=", True), ("is_paused", "=", False)]
        )
        for subscriptions in split_every(PLANNING_SLICE, running.ids, running.browse):
            for subscription, plan in subscriptions._billing_plans().items():
                limit = today - GRACE[subscription.template_id.left_to_schedules]
                day = subscription.recurring_next_date or limit
                postponed = day > limit and not plan.passed_over(day)
                if plan.due(limit) and not postponed:
                    late.append(subscription.id)
            subscriptions.invalidate_recordset()
        return Domain("id", "in", late)

    def _find_billed_twice(self) -> Domain:
        return self._ids_in(BILLED_TWICE)
