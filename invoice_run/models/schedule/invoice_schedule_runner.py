from datetime import datetime

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.fields import Domain

from ..chunked_job import COLLISIONS, in_cron

FAILURE_ACTIVITY = "invoice_run.activity_schedule_failed"


class InvoiceScheduleRunner(models.AbstractModel):
    """Executes schedules in the right order, for the cron job and for "Run Now"."""

    _name = "invoice.schedule.runner"
    _description = "Execution of Schedules"

    @api.model
    def _execute_due(self) -> None:
        """Retry what failed, and do what is due. Only a real cron job commits."""
        now = fields.Datetime.now()
        due = Domain("next_execution", "<=", now)
        due |= Domain("execution_ids", "any", [("retry_at", "<=", now)])
        for schedule in self.env["invoice.schedule"].search(due, order="next_execution, id"):
            try:
                while execution := self._next_step(schedule, now):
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

    @api.model
    def _next_step(self, schedule: models.Model, now: datetime) -> models.Model:
        """Plan the oldest execution that waits, if those before it are out of the way.

        Failed invoices do not block later executions. An execution that made no run does.
        """
        executions = self.env["invoice.schedule.execution"]
        if not schedule.try_lock_for_update():
            return executions
        unfinished = executions.search(
            [("schedule_id", "=", schedule.id), ("state", "!=", "success")], order="id"
        )
        for execution in unfinished:
            if execution.run_id.is_working:
                return executions
            if execution.retry_at and execution.retry_at <= now:
                return execution._attempt()
            if not execution.run_id:
                return executions
        if not schedule._is_due(now):
            return executions
        execution = schedule._new_execution(schedule.next_execution, *schedule._period_now())
        schedule._go_to(schedule.execution_index + 1)
        schedule._wake_cron()
        return execution._attempt()

    @api.model
    def _run_now(self, schedule: models.Model) -> models.Model:
        """Return the last of the executions that were done."""
        now = fields.Datetime.now()
        schedule.lock_for_update()
        overdue, (period, invoice_date) = schedule._is_due(now), schedule._period_now()
        done = schedule.execution_ids.browse()
        schedule.execution_ids.filtered("retry_at").retry_at = now
        while execution := self._next_step(schedule, now):
            execution.run_id._start()
            done += execution
        if not overdue and period not in [(e.date_start, e.date_end) for e in done]:
            done += schedule._new_execution(None, period, invoice_date)._attempt()
            done[-1].run_id._start()
        if not done:
            raise UserError(self.env._("The previous run of this schedule is still in progress."))
        return done[-1]

    @api.model
    def _report_failures(self, schedules: models.Model) -> None:
        """The responsible user has one activity for as long as any execution has failed."""
        for schedule in schedules:
            failed = self.env["invoice.schedule.execution"].search(
                [("schedule_id", "=", schedule.id), ("failures", ">", 0)], order="id", limit=1
            )
            if not failed:
                schedule.activity_feedback(
                    [FAILURE_ACTIVITY], feedback=self.env._("The execution has now succeeded.")
                )
            elif not schedule.activity_search([FAILURE_ACTIVITY], user_id=schedule.user_id.id):
                schedule.activity_schedule(
                    FAILURE_ACTIVITY, user_id=schedule.user_id.id, note=failed._note()
                )
