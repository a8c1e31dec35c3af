from datetime import timedelta

from markupsafe import Markup

from odoo import fields, models
from odoo.api import Self

from ...rules.periods import Span
from ..chunked_job import COLLISIONS

RESULTS = [("running", "In progress"), ("success", "Success"), ("error", "Error")]
RETRY_MINUTES = (15, 60, 240, 1440)  # the last wait repeats for as long as it takes


class InvoiceScheduleExecution(models.Model):
    """One period that a schedule is to bill. It is retried until it succeeds."""

    _name = "invoice.schedule.execution"
    _description = "Schedule Execution"
    _order = "id desc"
    _rec_name = "schedule_id"

    schedule_id = fields.Many2one(
        "invoice.schedule", required=True, index=True, ondelete="restrict"
    )
    company_id = fields.Many2one(related="schedule_id.company_id")
    scheduled_at = fields.Datetime("Scheduled For", help="Empty for “Run Now”.")
    executed_at = fields.Datetime("Executed", default=fields.Datetime.now)
    date_start = fields.Date("From", required=True)
    date_end = fields.Date("To", required=True)
    invoice_date = fields.Date()
    run_id = fields.Many2one("invoice.run", index="btree_not_null")
    state = fields.Selection(RESULTS, "Result", required=True, default="running")
    message = fields.Text("Cause")
    failures = fields.Integer("Failures in a Row")
    retry_at = fields.Datetime("Next Try", index="btree_not_null")

    def _attempt(self) -> Self:
        """Queue the period's invoices. The caller starts the run, if there is one."""
        self.write({"state": "running", "retry_at": False, "executed_at": fields.Datetime.now()})
        period = Span(self.date_start, self.date_end)
        try:
            with self.env.cr.savepoint():
                self.run_id = self.schedule_id._plan(period, self.invoice_date or None)
        except (*COLLISIONS, MemoryError):
            raise
        except Exception as error:
            self.run_id = False
            self._fail(self.env["chunked.job"]._describe_error(error))
        return self

    def _fail(self, message: str) -> None:
        wait = RETRY_MINUTES[min(self.failures, len(RETRY_MINUTES) - 1)]
        self.write(
            {
                "state": "error",
                "message": message,
                "failures": self.failures + 1,
                "retry_at": fields.Datetime.now() + timedelta(minutes=wait),
            }
        )
        self.env["invoice.schedule.runner"]._report_failures(self.schedule_id)

    def _follow_run(self) -> None:
        """Take the result of the run, which has come to rest."""
        for execution in self.filtered(lambda execution: execution.state != "success"):
            run, had_failed = execution.run_id, execution.failures
            if not run.failed_count:
                execution.write(
                    {"state": "success", "message": False, "failures": 0, "retry_at": False}
                )
                if had_failed:
                    self.env["invoice.schedule.runner"]._report_failures(execution.schedule_id)
            elif execution.state == "running":
                first = run.item_ids.search(
                    [("run_id", "=", run.id), ("state", "=", "failed")], limit=1
                )
                execution._fail(
                    self.env._(
                        "%(run)s: %(count)s not billed. %(name)s: %(reason)s",
                        count=run.failed_count,
                        run=run.name,
                        name=first.name,
                        reason=first.reason,
                    )
                )
            execution.schedule_id.filtered(lambda s: s._is_due(fields.Datetime.now()))._wake_cron()

    def _note(self) -> Markup:
        advice = self.env._(
            "It is tried again by itself; once it is mended, “Run Now” does so too."
        )
        return Markup("<p>%s</p><p>%s</p>") % (self.message, advice)
