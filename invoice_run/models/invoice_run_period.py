"""Runs that bill a period: those of schedules, and those made by hand."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, fields, models
from odoo.exceptions import UserError

from ..rules.periods import Span
from ..rules.timetable import bounds
from .guarded_fields_mixin import INVOICING, require_group


class InvoiceRun(models.Model):
    _inherit = "invoice.run"

    origin = fields.Selection(
        selection_add=[("schedule", "Schedule"), ("manual", "By hand")],
        ondelete={"schedule": "set default", "manual": "set default"},
    )
    date_start = fields.Date("From", readonly=True)
    date_end = fields.Date("To", readonly=True)
    datetime_start = fields.Datetime("First Second", compute="_compute_datetimes")
    datetime_end = fields.Datetime("Last Second", compute="_compute_datetimes")
    filter_ids = fields.Many2many("invoice.run.filter", string="Filters", readonly=True)
    client_schedule_id = fields.Many2one("invoice.schedule", readonly=True, ondelete="restrict")
    scope_key = fields.Char(readonly=True, copy=False, help="Equal in runs that bill the same.")
    execution_ids = fields.One2many("invoice.schedule.execution", "run_id", readonly=True)
    schedule_ids = fields.Many2many(
        "invoice.schedule", string="Schedules", compute="_compute_schedule_ids"
    )
    draft_count = fields.Integer("Drafts", compute="_compute_draft_count")

    _one_per_scope = models.UniqueIndex(
        "(company_id, date_start, date_end, scope_key) WHERE scope_key IS NOT NULL"
    )

    @api.depends("date_start", "date_end", "company_id")
    def _compute_datetimes(self) -> None:
        self.datetime_start = self.datetime_end = False
        for run in self.filtered("date_start"):
            run.datetime_start, after = run._bounds()
            run.datetime_end = after - timedelta(seconds=1)

    @api.depends("execution_ids")
    def _compute_schedule_ids(self) -> None:
        for run in self:
            run.schedule_ids = run.execution_ids.schedule_id

    @api.depends("item_ids.move_id.state")
    def _compute_draft_count(self) -> None:
        items = self.env["invoice.run.item"]
        counts = dict(items._read_group(self._drafts_domain(), ["run_id"], ["__count"]))
        for run in self:
            run.draft_count = counts.get(run._origin, 0)

    def _drafts_domain(self) -> list[Any]:
        return [("run_id", "in", self.ids), ("move_id.state", "=", "draft")]

    def _bounds(self) -> tuple[datetime, datetime]:
        zone = ZoneInfo(self.company_id._billing_timezone())
        return bounds(Span(self.date_start, self.date_end), zone)

    # Finding what is due

    def _find_due(self, reader: models.Model) -> Iterator[list[dict[str, Any]]]:
        """What the run's scope makes due, a slice at a time. With no filter: subscriptions."""
        if self.client_schedule_id:
            yield self.env["invoice.source.client"]._find_for_run(self)
            return
        if not self.filter_ids or self.filter_ids._of_kind("subscription"):
            yield from self.env["invoice.source.subscription"]._find_for_run(self)
        if self.filter_ids._of_kind("order"):
            yield self.env["invoice.source.order"]._find_for_run(self)
        if self.filter_ids._of_kind("generic"):
            yield self.env["invoice.source.generic"]._find_for_run(self, reader)

    def _add_due(self, values: dict[str, Any]) -> None:
        """Queue what is due with these item values, and once more what has failed."""
        self.ensure_one()
        items = self.env["invoice.run.item"]
        here = [("run_id", "=", self.id)]
        failed = items.search([*here, ("state", "=", "failed")])
        failed.write(values)
        failed._queue()
        for dues in self._find_due(self.env["res.users"].browse(values["reader_id"])):
            left_out = [due for due in dues if due.get("reason")]
            shown = items._matching(left_out, [*here, ("state", "=", "skipped")])
            self._add(
                [
                    due | values
                    for due in dues
                    if not (due.get("reason") and items._identity(due) in shown)
                ]
            )
            self.env.invalidate_all()

    def _settle_state(self) -> None:
        super()._settle_state()
        self.filtered(lambda run: not run.is_working).execution_ids._follow_run()

    # The drafts, together

    def _work_on_drafts(self, values: dict[str, Any]) -> None:
        require_group(self.env, INVOICING)
        self.check_access("read")
        if any(self.mapped("is_working")):
            raise UserError(self.env._("Wait until the run has finished."))
        # sudo: nobody may write items.
        drafts = self.env["invoice.run.item"].search(self._drafts_domain()).sudo()
        drafts.write(values | {"reason": False})
        drafts.run_id._start()

    def action_post_drafts(self) -> None:
        self._work_on_drafts({"task": "post", "delivery": "post"})

    def action_send_drafts(self) -> None:
        self._work_on_drafts({"task": "post", "delivery": "send"})

    def action_discard_drafts(self) -> None:
        self._work_on_drafts({"task": "discard"})
