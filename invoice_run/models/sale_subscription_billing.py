"""The ways in which a subscription gets billed: the daily job and the buttons."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import format_date, split_every

from ..rules.billing_plan import OpenPeriod
from .chunked_job import COLLISIONS, commit_step, in_cron
from .guarded_fields_mixin import INVOICING, require_group

PLANNING_SLICE = 1000


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"

    claim_ids = fields.One2many(
        "invoice.claim",
        "res_id",
        "Periods",
        domain=[("res_model", "=", "sale.subscription"), ("live", "=", True)],
        readonly=True,
    )
    next_period = fields.Char(compute="_compute_next_period")

    @api.depends("claim_ids", "template_id", "date_start", "date", "recurring_next_date")
    @api.depends_context("lang")
    def _compute_next_period(self) -> None:
        self.next_period = False
        for subscription, plan in self.filtered("template_id")._billing_plans().items():
            if period := plan.next_period():
                subscription.next_period = self._name_period(period.start, period.end)

    @api.model
    def _name_period(self, start: Any, end: Any) -> str:
        return self.env._(
            "%(start)s to %(end)s",
            start=format_date(self.env, start),
            end=format_date(self.env, end),
        )

    def _reason_not_to_bill(self) -> str | None:
        self.ensure_one()
        if self.is_paused:
            return self.env._("The subscription is paused.")
        if not self.active:
            return self.env._("The subscription is archived.")
        return None

    def _log_claims(self, claims: models.Model) -> None:
        lines = defaultdict(list)
        for claim in claims.filtered(lambda claim: claim.kind != "earlier" or not claim.live):
            period = self._name_period(claim.date_start, claim.date_end)
            if not claim.live:
                line = self.env._("%(period)s is open for billing again.", period=period)
            elif claim.move_id:
                link = claim.move_id._get_html_link(claim.move_id.name or self.env._("Draft"))
                line = self.env._("Invoiced %(period)s: %(invoice)s", period=period, invoice=link)
            else:
                line = self.env._(
                    "%(period)s is not billed. %(why)s", period=period, why=claim.note
                )
            lines[claim.res_id].append(line)
        logged = self.filtered(lambda subscription: subscription.id in lines)
        logged._message_log_batch({s.id: Markup("<br/>").join(lines[s.id]) for s in logged})

    # The daily job

    @api.model
    def cron_subscription_management(self) -> None:
        """Resume, start, bill and close. Only a real cron job commits."""
        self.browse().check_access("write")
        self._cron_resume_due_subscriptions()
        starting = [("in_progress", "=", False), ("stage_id.type", "=", "pre")]
        self._whose_day_has_come(
            "date_start", Domain([*starting, ("is_paused", "=", False)])
        )._each(lambda subscription: subscription.action_start_subscription())
        # sudo: as upstream, the right to change subscriptions is the right to have them billed.
        runs, domain = self.env["invoice.run"].sudo(), self._daily_job_domain()
        if in_cron(self.env):
            # What was planned before this worker was killed is not planned again.
            waiting = [("res_model", "=", self._name), ("state", "=", "pending")]
            planned = runs.env["invoice.run.item"]._search(waiting).subselect("res_id")
            domain &= Domain("id", "not in", planned)
            self.env["ir.cron"]._commit_progress()
        due = self._whose_day_has_come("recurring_next_date", domain, or_empty=True)
        for subscriptions in split_every(PLANNING_SLICE, due.ids, due.sudo().browse):
            runs |= subscriptions._plan_daily_run()
        runs._start_from_cron()
        commit_step(self.env, self._close_finished)

    def _plan_daily_run(self) -> models.Model:
        runs = self.env["invoice.run"]

        def plan() -> int:
            nonlocal runs
            runs = runs._bill(self.env["invoice.source.subscription"]._find_due(self), "daily")
            if in_cron(self.env):
                runs._start_later()
            return len(self)

        commit_step(self.env, plan)
        self.env.invalidate_all()
        return runs

    @api.model
    def _billable_domain(self) -> Domain:
        """Running subscriptions, and closed ones whose last days in arrears are still to bill."""
        closing = Domain(
            [
                ("stage_id.type", "=", "post"),
                ("recurring_next_date", "!=", False),
                ("billing_stopped_on", "!=", False),
            ]
        )
        return Domain("in_progress", "=", True) | closing

    @api.model
    def _daily_job_domain(self) -> Domain:
        return self._billable_domain()

    @api.model
    def _whose_day_has_come(self, field: str, domain: Domain, or_empty: bool = False) -> Self:
        # sudo: only each company's date is read; the search below has the user's rights.
        companies = self.env["res.company"].sudo().search([("active", "=", True)])
        reached = Domain.OR(
            [("company_id", "in", group.ids), (field, "<=", today)]
            for today, group in companies.grouped(lambda c: c._billing_today()).items()
        )
        if or_empty:
            reached |= Domain(field, "=", False)
        return self.search(domain & reached, order=f"{field}, id")

    def _each(self, step: Callable[[Any], Any]) -> None:
        """Do a step of the daily job; where it fails, say so on that subscription and go on."""
        for subscription in self:
            try:
                with self.env.cr.savepoint():
                    step(subscription.with_company(subscription.company_id))
            except COLLISIONS:
                raise
            except Exception as error:
                cause = self.env["chunked.job"]._describe_error(error)
                subscription._message_log(
                    body=self.env._("The daily job failed here: %(cause)s", cause=cause)
                )

    @api.model
    def _cron_resume_due_subscriptions(self, limit: int | None = None) -> None:
        due = self._whose_day_has_come("paused_until", Domain("is_paused", "=", True))
        due[:limit]._each(lambda subscription: subscription.action_resume(automatic=True))

    @api.model
    def _close_finished(self) -> int:
        """Close what is past its end, but only once all of it is billed."""
        running = Domain([("in_progress", "=", True), ("is_paused", "=", False)])
        ended = self._whose_day_has_come("date", running)
        plans = ended._billing_plans()
        ended.filtered(
            lambda s: (
                plans[s].last_day < s.company_id._billing_today() and not plans[s].next_period()
            )
        )._each(lambda subscription: subscription.close_subscription())
        return len(ended)

    def _stop_billing(self) -> None:
        """Closing leaves the days served in arrears to the daily job, and the rest to a person."""
        super()._stop_billing()
        dates = {}
        for record, plan in (
            self.filtered(lambda s: s.stage_type == "post")._billing_plans().items()
        ):
            period = plan.next_period()
            dates[record] = period.invoice_on if period and plan.in_arrears else None
            if period and not plan.in_arrears:
                record._message_log(
                    body=self.env._(
                        "Closed with days unbilled from %(day)s. “Generate Invoice” bills them.",
                        day=format_date(self.env, period.start),
                    )
                )
        self._store_next_dates(dates)

    # The buttons

    def _bill_now(self, periods: dict[Self, list[OpenPeriod]]) -> models.Model:
        """Bill within the click, and return the invoices. A failure is raised, not recorded."""
        # sudo: see _check_may_bill.
        dues = self.env["invoice.source.subscription"].sudo()._dues(periods)
        if reason := next((due["reason"] for due in dues if due["reason"]), None):
            raise UserError(reason)
        with self.env.cr.savepoint():
            runs = self.env["invoice.run"].sudo()._bill(dues, "button")
            runs._start(wait=True)
            if failed := runs.item_ids.filtered(lambda item: item.state == "failed"):
                raise UserError("\n".join(dict.fromkeys(f"{i.name}: {i.reason}" for i in failed)))
        return runs.item_ids.move_id.with_env(self.env)

    def _check_may_bill(self) -> Self:
        """As upstream, who may change a subscription may bill it; so may invoicing users."""
        self.check_access("read" if self.env.user.has_group(INVOICING) else "write")
        return self.sudo()

    def _next_periods(self) -> dict[Self, list[OpenPeriod]]:
        upcoming = {record: plan.next_period() for record, plan in self._billing_plans().items()}
        if finished := [record.display_name for record, period in upcoming.items() if not period]:
            raise UserError(self.env._("No period of %(names)s is left to bill.", names=finished))
        return {record: [period] for record, period in upcoming.items()}

    def generate_invoice(self) -> None:
        self._bill_now(self._check_may_bill()._due_periods())

    def manual_invoice(self) -> dict[str, Any]:
        """Bill what is due, so that a second click bills nothing."""
        if invoices := self._bill_now(self._check_may_bill()._due_periods()):
            return self._show_invoices(invoices)
        upcoming = min(filter(None, self.mapped("recurring_next_date")), default=None)
        message = self.env._("Nothing is due.")
        if upcoming:
            day = format_date(self.env, upcoming)
            message = self.env._("Nothing is due before %(day)s.", day=day)
        return {
            "type": "ir.actions.client",
            "tag": "display_notification",
            "params": {"type": "info", "message": message},
        }

    def action_invoice_ahead(self) -> dict[str, Any]:
        return self._show_invoices(self._bill_now(self._check_may_bill()._next_periods()))

    def action_skip_period(self) -> None:
        require_group(self.env, INVOICING)
        note = self.env._("Skipped on purpose by %(user)s.", user=self.env.user.name)
        self._excuse(
            [
                record._prepare_claim(period.start, period.end, "skipped", note)
                for record, [period] in self._check_may_bill()._next_periods().items()
            ]
        )

    def _show_invoices(self, invoices: models.Model) -> dict[str, Any]:
        action = invoices._get_records_action(name=self.env._("Invoices"))
        return action | {"context": {"default_move_type": "out_invoice"}}
