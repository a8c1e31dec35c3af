"""The tiles of the overview and of "Check Billing": each is a figure that opens its records."""

import ast
from datetime import timedelta
from typing import Any

from markupsafe import Markup

from odoo import api, fields, models
from odoo.fields import Domain
from odoo.tools import SQL, format_amount, split_every
from odoo.tools.date_utils import parse_date

from ...rules.periods import Span
from ..guarded_fields_mixin import ADMINISTRATOR, require_group
from ..subscription.sale_subscription_billing import PLANNING_SLICE

CHECK_ACTIVITY = "invoice_run.activity_check_billing"
# How long after its invoice date a period may wait for the daily job, and for a schedule.
GRACE = {False: timedelta(days=2), True: timedelta(days=35)}

BILLED_TWICE = """
    SELECT one.move_id FROM invoice_claim one
      JOIN invoice_claim other ON (other.res_model, other.res_id) = (one.res_model, one.res_id)
     WHERE one.live AND other.live AND one.move_id != other.move_id
       AND one.source = 'invoice.source.subscription' AND other.source = one.source
       AND GREATEST(one.date_start, other.date_start)
           <= LEAST(one.date_end, one.counts_until, other.date_end, other.counts_until)
     UNION
    SELECT unnest(array_agg(DISTINCT move.id))
      FROM account_move move JOIN account_move_line line ON line.move_id = move.id
     WHERE move.subscription_id IS NOT NULL AND move.move_type = 'out_invoice'
       AND move.state != 'cancel' AND move.payment_state != 'reversed'
       AND line.difference_id IS NULL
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
    """Addons ship these as data. Nothing is stored of the figures."""

    _name = "billing.indicator"
    _inherit = ["mail.thread", "mail.activity.mixin"]
    _description = "Billing Figure"
    _order = "sequence, id"
    _mail_post_access = "read"

    name = fields.Char(required=True, translate=True)
    description = fields.Char(translate=True)
    sequence = fields.Integer()
    section = fields.Selection(
        [
            ("cash", "Cash"),
            ("next", "Coming up"),
            ("trouble", "Failed or held"),
            ("check", "Check billing"),
        ],
        required=True,
    )
    urgency = fields.Integer(
        help="Its place under “Needs attention”, highest first. Zero: not there."
    )
    action_id = fields.Many2one("ir.actions.act_window", required=True, ondelete="cascade")
    domain = fields.Char(required=True, default="[]")
    finder = fields.Char(help="Names a method `_find_<name>()` that gives a further domain.")
    amount_field = fields.Char(help="Summed, in the company's currency.")
    count = fields.Integer("Records", compute="_compute_figures")
    amount_text = fields.Char("Amount", compute="_compute_figures")

    def _records(self) -> tuple[models.Model, Domain]:
        """The model and the domain, in the current company and its billing time zone."""
        self.ensure_one()
        company = self.env.company
        own = self.with_context(tz=company._billing_timezone())

        def dated(condition: Any) -> Domain:
            if not str(condition.value).startswith("today"):
                return condition
            day = parse_date(condition.value, own.env).isoformat()
            return Domain(condition.field_expr, condition.operator, day)

        domain = Domain(ast.literal_eval(self.domain)).map_conditions(dated)
        domain &= Domain("company_id", "=", company.id)
        if self.finder:
            domain &= getattr(own, f"_find_{self.finder}")()
        # sudo: actions are closed to users; the records are read with their rights.
        return own.env[self.action_id.sudo().res_model], domain

    @api.depends_context("company", "lang", "uid")
    def _compute_figures(self) -> None:
        for indicator in self:
            model, domain = indicator._records()
            sums = [f"{indicator.amount_field}:sum"] if indicator.amount_field else []
            [(indicator.count, *amounts)] = model._read_group(domain, [], ["__count", *sums])
            indicator.amount_text = bool(amounts) and format_amount(
                self.env, amounts[0] or 0, self.env.company.currency_id
            )

    def action_open(self) -> dict[str, Any]:
        require_group(self.env, ADMINISTRATOR)
        _model, domain = self._records()
        action = self.action_id.sudo()._get_action_dict()  # see _records
        return action | {
            "name": self.name,
            "display_name": self.name,
            "path": False,
            "domain": list(domain),
            "context": {"create": False},
        }

    @api.model
    def get_overview(self) -> dict[str, Any]:
        require_group(self.env, ADMINISTRATOR)
        return self.env["billing.overview"]._data()

    @api.model
    def get_attention(self) -> list[dict[str, Any]]:
        require_group(self.env, ADMINISTRATOR)
        return self.env["billing.overview"]._attention()

    @api.model
    def action_open_figure(
        self, key: str, start: str | None = None, end: str | None = None
    ) -> dict[str, Any]:
        """The records behind a figure, or behind one month of a chart."""
        require_group(self.env, ADMINISTRATOR)
        read, today = self.env["sale.subscription"]._read_day, self.env.company._billing_today()
        return self.env["billing.overview"]._open(
            key, Span(read(start or today), read(end or today))
        )

    @api.model
    def _cron_check_billing(self) -> None:
        """One activity for each company and finding, for as long as there is something to find."""
        kind = self.env.ref(CHECK_ACTIVITY)
        for company in self.env["res.company"].search([("chart_template", "!=", False)]):
            user = company._billing_responsible()
            checks = self.with_company(company).with_context(lang=user.lang)
            for check in checks.search([("section", "=", "check")]):
                made = check.activity_ids.filtered(lambda a, c=company: a.billing_company_id == c)
                note = check.env._(
                    "Found: %(count)s. %(what)s", count=check.count, what=check.description
                )
                if not check.count:
                    made.unlink()
                elif made:
                    made.note = Markup("<p>%s</p>") % note
                else:
                    check.activity_schedule(
                        activity_type_id=kind.id,
                        user_id=user.id,
                        summary=f"{company.name}: {check.name}",
                        note=Markup("<p>%s</p>") % note,
                        billing_company_id=company.id,
                    )

    # What “Check Billing” looks for. It works from the ledger, not from the stored next dates.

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
