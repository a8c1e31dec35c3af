"""Executing schedules: the cron job and the buttons."""

from datetime import date, datetime
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.fields import Domain

from ..rules.periods import Span
from .chunked_job import COLLISIONS, in_cron
from .guarded_fields_mixin import INVOICING, require_group
from .invoice_schedule_execution import RESULTS

FAILURE_ACTIVITY = "invoice_run.activity_schedule_failed"


class InvoiceSchedule(models.Model):
    _inherit = "invoice.schedule"

    execution_ids = fields.One2many(
        "invoice.schedule.execution", "schedule_id", "Executions", readonly=True
    )
    last_execution_id = fields.Many2one(
        "invoice.schedule.execution", "Latest Execution", compute="_compute_last_execution"
    )
    last_execution = fields.Datetime("Last Executed", compute="_compute_last_execution")
    last_execution_text = fields.Char("Last Execution", compute="_compute_last_execution")
    last_result = fields.Selection(RESULTS, "Result", compute="_compute_last_execution")
    failure = fields.Text(compute="_compute_last_execution")
    invoice_count = fields.Integer(compute="_compute_invoice_count")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"execution_ids"}

    @api.depends("execution_ids.state", "execution_ids.executed_at", "execution_ids.message")
    @api.depends_context("lang")
    def _compute_last_execution(self) -> None:
        executions, ours = self.env["invoice.schedule.execution"], ("schedule_id", "in", self.ids)
        latest = dict(executions._read_group([ours], ["schedule_id"], ["id:max"]))
        failed = executions.search([ours, ("state", "=", "error")]).grouped("schedule_id")
        for schedule in self:
            last = executions.browse(latest.get(schedule._origin)).with_prefetch(latest.values())
            schedule.last_execution_id = last
            schedule.last_execution = last.executed_at
            schedule.last_execution_text = (
                last and schedule._local_text(last.executed_at)
            ) or False
            schedule.last_result = last.state
            schedule.failure = failed.get(schedule._origin, executions)[-1:].message

    def _compute_invoice_count(self) -> None:
        domain = [("schedule_id", "in", self.ids), ("move_id", "!=", False)]
        counts = dict(
            self.env["invoice.run.item"]._read_group(domain, ["schedule_id"], ["__count"])
        )
        for schedule in self:
            schedule.invoice_count = counts.get(schedule._origin, 0)

    @api.model
    def _cron_execute(self) -> None:
        """Retry what failed, and do what is due. Only a real cron job commits."""
        now = fields.Datetime.now()
        due = Domain("next_execution", "<=", now)
        due |= Domain("execution_ids", "any", [("retry_at", "<=", now)])
        for schedule in self.search(due, order="next_execution, id"):
            try:
                while execution := schedule._next_step(now):
                    execution.run_id._start_from_cron()
                    if in_cron(self.env) and not self.env["ir.cron"]._commit_progress(1):
                        self.env["ir.cron"]._commit_progress(remaining=1)
                        return
            except COLLISIONS:
                if not in_cron(self.env):
                    raise
                self.env.cr.rollback()
                schedule._wake_cron()
                self.env["ir.cron"]._commit_progress()
        if in_cron(self.env):
            self.env["ir.cron"]._commit_progress(remaining=0)

    def _next_step(self, now: datetime) -> models.Model:
        """Plan the oldest execution that waits, if those before it are out of the way.

        Records that failed hold up nothing, but a period that could not even be planned does.
        """
        executions = self.env["invoice.schedule.execution"]
        if not self.try_lock_for_update():
            return executions
        unfinished = executions.search(
            [("schedule_id", "=", self.id), ("state", "!=", "success")], order="id"
        )
        for execution in unfinished:
            if execution.run_id.is_working:
                return executions
            if execution.retry_at and execution.retry_at <= now:
                return execution._attempt()
            if not execution.run_id:
                return executions
        if not self._is_due(now):
            return executions
        execution = self._new_execution(self.next_execution, *self._period_now())
        self._go_to(self.execution_index + 1)
        self._wake_cron()
        return execution._attempt()

    def _is_due(self, now: datetime) -> bool:
        return bool(self.next_execution) and self.next_execution <= now

    def _period_now(self) -> tuple[Span, date | None]:
        """The period of the execution that is overdue, else that of an execution today."""
        timetable, day = self._timetable(), self.company_id._billing_today()
        if self._is_due(fields.Datetime.now()):
            day = timetable.day(self.execution_index)
        return self._period_on(day, timetable)

    def _new_execution(
        self, scheduled_at: datetime | None, period: Span, invoice_date: date | None
    ) -> models.Model:
        return self.env["invoice.schedule.execution"].create(
            {
                "schedule_id": self.id,
                "scheduled_at": scheduled_at,
                "date_start": period.start,
                "date_end": period.end,
                "invoice_date": invoice_date,
            }
        )

    def _report_failures(self) -> None:
        """The responsible user has one activity for as long as any execution has failed."""
        for schedule in self:
            failed = self.env["invoice.schedule.execution"].search(
                [("schedule_id", "=", schedule.id), ("failures", ">", 0)], order="id", limit=1
            )
            if not failed:
                schedule.activity_feedback([FAILURE_ACTIVITY], feedback=self.env._("Billed since."))
            elif not schedule.activity_search([FAILURE_ACTIVITY], user_id=schedule.user_id.id):
                schedule.activity_schedule(
                    FAILURE_ACTIVITY, user_id=schedule.user_id.id, note=failed._note()
                )

    def _check_may_run(self) -> None:
        self.ensure_one()
        require_group(self.env, INVOICING)
        self.check_access("read")
        if not self.active:
            raise UserError(self.env._("The schedule is archived."))

    def action_run_now(self) -> dict[str, Any]:
        """Do what has failed or is overdue. With nothing overdue, bill as of today besides."""
        self._check_may_run()
        schedule, now = self.sudo(), fields.Datetime.now()  # nobody may write executions
        schedule.lock_for_update()
        overdue, (period, invoice_date) = schedule._is_due(now), schedule._period_now()
        done = schedule.execution_ids.browse()
        schedule.execution_ids.filtered("retry_at").retry_at = now
        while execution := schedule._next_step(now):
            execution.run_id._start()
            done += execution
        if not overdue and period not in [(e.date_start, e.date_end) for e in done]:
            done += schedule._new_execution(None, period, invoice_date)._attempt()
            done[-1].run_id._start()
        if not done:
            raise UserError(self.env._("The previous run of this schedule is still in progress."))
        return (done[-1].run_id or self).with_env(self.env).get_formview_action()

    def action_preview(self) -> dict[str, Any]:
        self._check_may_run()
        return self.env["invoice.run.preview"]._show(self, *self._period_now())

    def action_view_invoices(self) -> dict[str, Any]:
        action = self.env["invoice.run"].action_view_invoices()
        return action | {"domain": [("invoice_run_item_ids.schedule_id", "in", self.ids)]}
