from collections.abc import Callable
from typing import Any

from odoo import api, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import format_date, split_every

from ...remedies import with_remedy
from ...rules.billing_plan import OpenPeriod
from ..chunked_job import COLLISIONS, commit_step, in_cron

PLANNING_SLICE = 1000
LEFT_TO_SCHEDULES = Domain("template_id.left_to_schedules", "=", True)


class SaleSubscriptionBilling(models.AbstractModel):
    """The two ways in which subscriptions reach a run: the daily job and the buttons."""

    _name = "sale.subscription.billing"
    _description = "Billing of Subscriptions"

    # The daily job

    @api.model
    def _run_daily_job(self) -> None:
        """Resume, start, bill and close. Only a real cron job commits."""
        model = self.env["sale.subscription"]
        model._cron_resume_due_subscriptions()
        self.env["sale.subscription.line"].sudo()._follow_the_day()  # it sets no term
        starting = [("in_progress", "=", False), ("stage_id.type", "=", "pre")]
        self._each(
            self._whose_day_has_come("date_start", Domain([*starting, ("is_paused", "=", False)])),
            lambda subscription: subscription.action_start_subscription(),
        )
        # sudo: as upstream, the right to change subscriptions is the right to have them billed.
        runs, domain = self.env["invoice.run"].sudo(), model._daily_job_domain()
        if in_cron(self.env):
            # What was planned before this worker was killed is not planned again.
            waiting = [("res_model", "=", model._name), ("state", "=", "pending")]
            planned = runs.env["invoice.run.item"]._search(waiting).subselect("res_id")
            domain &= Domain("id", "not in", planned)
            self.env["ir.cron"]._commit_progress()
        due = self._whose_day_has_come("recurring_next_date", domain, or_empty=True)
        for subscriptions in split_every(PLANNING_SLICE, due.ids, due.sudo().browse):
            runs |= self._plan_daily_run(subscriptions)
        source = runs.env["invoice.source.subscription"]
        ours = model.with_context(active_test=False)._search(~LEFT_TO_SCHEDULES)
        runs |= runs._bill(source._find_besides(Domain("id", "in", ours)), "daily")
        runs._start_from_cron()
        commit_step(self.env, self._close_finished)
        commit_step(self.env, self._remind)

    @api.model
    def _plan_daily_run(self, subscriptions: models.Model) -> models.Model:
        runs = subscriptions.env["invoice.run"]

        def plan() -> int:
            nonlocal runs
            runs = runs._bill(
                runs.env["invoice.source.subscription"]._find_due(subscriptions), "daily"
            )
            if in_cron(self.env):
                runs._start_later()
            return len(subscriptions)

        commit_step(self.env, plan)
        self.env.invalidate_all()
        return runs

    @api.model
    def _whose_day_has_come(
        self, field: str, domain: Domain, or_empty: bool = False
    ) -> models.Model:
        # sudo: only each company's date is read; the search below has the user's rights.
        companies = self.env["res.company"].sudo().search([("active", "=", True)])
        reached = Domain.OR(
            [("company_id", "in", group.ids), (field, "<=", today)]
            for today, group in companies.grouped(lambda c: c._billing_today()).items()
        )
        if or_empty:
            reached |= Domain(field, "=", False)
        return self.env["sale.subscription"].search(domain & reached, order=f"{field}, id")

    @api.model
    def _each(self, subscriptions: models.Model, step: Callable[[Any], Any]) -> None:
        """Do a step of the daily job; where it fails, say so on that subscription and go on."""
        for subscription in subscriptions:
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
    def _resume_due(self, limit: int | None) -> None:
        """A pause also stops with an ending, so that its days are credited."""
        paused = Domain("is_paused", "=", True)
        ended = self._whose_day_has_come("ended_on", paused)
        due = self._whose_day_has_come("paused_until", paused)
        due |= ended.filtered(lambda one: one.ended_on < one._today())
        self._each(due[:limit], lambda subscription: subscription.action_resume(automatic=True))

    @api.model
    def _close_finished(self) -> int:
        """Close what is past its end, but only once all of it is billed."""
        running = Domain([("in_progress", "=", True), ("is_paused", "=", False)])
        ended = self._whose_day_has_come("date", running)
        self._close_if_finished(ended)
        return len(ended)

    @api.model
    def _close_if_finished(self, subscriptions: models.Model) -> None:
        plans = subscriptions._billing_plans()
        finished = subscriptions.filtered(
            lambda s: plans[s].last_day < s._today() and not plans[s].next_period()
        )
        self._each(finished, lambda one: one.close_subscription(one.close_reason_id.id))

    @api.model
    def _remind(self) -> int:
        reminding = [("at_term_end", "=", "renew"), ("reminder_days", ">", 0)]
        running = self.env["sale.subscription"].search(
            [("in_progress", "=", True), ("template_id", "any", reminding)]
        )
        renewal = self.env["sale.subscription.renewal"]
        due = running.filtered(renewal._is_to_remind)
        self._each(due, renewal._remind)
        return len(due)

    # The buttons

    @api.model
    def _bill_now(self, subscriptions: models.Model, ahead: bool = False) -> models.Model:
        """Start drafts, and bill what is due or else `ahead` the next period. Return the items.

        A failure is raised, not recorded. The caller has checked the rights, and gives sudo.
        """
        env = subscriptions.env
        with self.env.cr.savepoint():
            for draft in subscriptions.filtered(
                lambda s: not s.in_progress and s.stage_type != "post"
            ):
                draft.action_start_subscription()
            periods = self._next_periods(subscriptions) if ahead else subscriptions._due_periods()
            dues = env["invoice.source.subscription"]._dues(periods)
            if reason := next((due["reason"] for due in dues if due["reason"]), None):
                raise UserError(reason)
            own = Domain("id", "in", subscriptions.ids)
            return self._run(env, dues + env["invoice.source.subscription"]._find_besides(own))

    @api.model
    def _bill_differences(self, subscriptions: models.Model) -> models.Model:
        """Those that do not wait for the next invoice; otherwise like `_bill_now`."""
        env = subscriptions.env
        return self._run(
            env, env["invoice.source.difference"]._find_due(Domain("id", "in", subscriptions.ids))
        )

    @api.model
    def _run(self, env: api.Environment, dues: list[dict[str, Any]]) -> models.Model:
        runs = env["invoice.run"]._bill(dues, "button")
        runs._start(wait=True)
        if failed := runs.item_ids.filtered(lambda item: item.state == "failed"):
            error = UserError("\n".join(dict.fromkeys(f"{i.name}: {i.reason}" for i in failed)))
            remedy = next(filter(None, failed.mapped("remedy")), None)
            raise with_remedy(self.env, error, **remedy) if remedy else error
        return runs.item_ids

    @api.model
    def _show_outcome(self, subscriptions: models.Model, items: models.Model) -> dict[str, Any]:
        if invoices := items.move_id.with_env(self.env):
            return subscriptions._show_invoices(invoices)
        message = self.env._("Nothing is due.")
        if reasons := list(filter(None, items.mapped("reason"))):
            message = " ".join(reasons)
        elif upcoming := min(
            filter(None, subscriptions.mapped("recurring_next_date")), default=None
        ):
            day = format_date(self.env, upcoming)
            message = self.env._("Nothing is due before %(day)s.", day=day)
        reload = {"type": "ir.actions.client", "tag": "soft_reload"}
        return {
            "type": "ir.actions.client",
            "tag": "display_notification",
            "params": {"type": "info", "message": message, "next": reload},
        }

    @api.model
    def _next_periods(self, subscriptions: models.Model) -> dict[models.Model, list[OpenPeriod]]:
        upcoming = {
            record: plan.next_period() for record, plan in subscriptions._billing_plans().items()
        }
        if finished := [record.display_name for record, period in upcoming.items() if not period]:
            raise UserError(self.env._("No period of %(names)s is left to bill.", names=finished))
        return {record: [period] for record, period in upcoming.items()}

    @api.model
    def _skip_next(self, subscriptions: models.Model) -> None:
        note = self.env._("Skipped on purpose by %(user)s.", user=self.env.user.name)
        self.env["sale.subscription.calendar"]._excuse(
            [
                record._prepare_claim(period.start, period.end, "skipped", note)
                for record, [period] in self._next_periods(subscriptions).items()
            ]
        )
