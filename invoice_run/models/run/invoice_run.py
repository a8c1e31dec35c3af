from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.fields import Domain

from ...context_keys import ITEM_STATE
from ...remedies import remedy_of
from ...rules.periods import Span
from ...rules.timetable import bounds
from ..guarded_fields_mixin import INVOICING, require_group


class InvoiceRun(models.Model):
    _name = "invoice.run"
    _inherit = ["chunked.job"]
    _description = "Invoice Run"
    _order = "id desc"
    _items_field = "item_ids"

    name = fields.Char(required=True, readonly=True, copy=False, default="/")
    origin = fields.Selection(
        [
            ("daily", "Daily job"),
            ("button", "Subscription button"),
            ("schedule", "Schedule"),
            ("manual", "By hand"),
        ],
        required=True,
        readonly=True,
        default="button",
    )
    date = fields.Date(
        required=True, readonly=True, default=lambda self: self.env.company._billing_today()
    )
    invoice_date = fields.Date(help="When empty, each invoice is dated the day it is made.")
    state = fields.Selection(
        [("running", "In progress"), ("done", "Done"), ("failed", "Done with failures")],
        "Status",
        required=True,
        readonly=True,
        copy=False,
        default="running",
    )
    item_ids = fields.One2many("invoice.run.item", "run_id", "Results", readonly=True)
    billed_count = fields.Integer("Billed", compute="_compute_counts")
    skipped_count = fields.Integer("Skipped", compute="_compute_counts")
    failed_count = fields.Integer("Failed", compute="_compute_counts")
    send_waiting_count = fields.Integer("Waiting to Be Sent", compute="_compute_sending")
    sent_count = fields.Integer("Sent", compute="_compute_sending")
    send_failed_count = fields.Integer("Not Sent", compute="_compute_sending")
    send_progress = fields.Float(compute="_compute_sending")
    stage = fields.Selection(
        [
            ("running", "Invoicing"),
            ("sending", "Sending"),
            ("done", "Done"),
            ("failed", "Done with failures"),
        ],
        compute="_compute_sending",
    )

    # Only runs of schedules and runs made by hand have a period and filters.
    date_start = fields.Date("From", readonly=True)
    date_end = fields.Date("To", readonly=True)
    datetime_start = fields.Datetime("First Second", compute="_compute_datetimes")
    datetime_end = fields.Datetime("Last Second", compute="_compute_datetimes")
    filter_ids = fields.Many2many("invoice.run.filter", string="Filters", readonly=True)
    client_schedule_id = fields.Many2one(
        "invoice.schedule", "Customer's Schedule", readonly=True, ondelete="restrict"
    )
    scope_key = fields.Char(readonly=True, copy=False, help="Equal in runs that bill the same.")
    execution_ids = fields.One2many("invoice.schedule.execution", "run_id", readonly=True)
    schedule_ids = fields.Many2many(
        "invoice.schedule", string="Schedules", compute="_compute_schedule_ids"
    )
    draft_count = fields.Integer("Drafts", compute="_compute_draft_count")

    _one_per_scope = models.UniqueIndex(
        "(company_id, date_start, date_end, scope_key) WHERE scope_key IS NOT NULL"
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"name", "origin", "date", "state", "item_ids"}

    @api.depends("item_ids.state")
    def _compute_counts(self) -> None:
        groups = self.env["invoice.run.item"]._read_group(
            [("run_id", "in", self.ids)], ["run_id", "state"], ["__count"]
        )
        counts = {(run.id, state): count for run, state, count in groups}
        for run in self:
            for state in ("billed", "skipped", "failed"):
                run[f"{state}_count"] = counts.get((run._origin.id, state), 0)

    @api.depends("state", "item_ids.send_state")
    def _compute_sending(self) -> None:
        items = self.env["invoice.run.item"].sudo()  # sudo: mails are closed to users
        own = Domain("run_id", "in", self.ids)
        counts = [
            dict(items._read_group(own & domain, ["run_id"], ["__count"]))
            for domain in map(items._send_states().get, ("waiting", "sent", "failed"))
        ]
        for run in self:
            waiting, sent, failed = (count.get(run._origin, 0) for count in counts)
            run.send_waiting_count, run.sent_count, run.send_failed_count = waiting, sent, failed
            run.send_progress = 100 - 100 * waiting / max(waiting + sent + failed, 1)
            last = "sending" if waiting else "failed" if failed else run.state
            run.stage = "running" if run.state == "running" else last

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

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        runs = super().create(vals_list)
        for run in runs.sudo().filtered(lambda run: run.name == "/"):  # the name is guarded
            run.name = run.env["ir.sequence"].next_by_code("invoice.run") or "/"
        return runs

    # Queueing what is due

    @api.model
    def _bill(self, dues: list[dict[str, Any]], origin: str) -> Self:
        """Queue what is due in one run per company, and return the runs, not yet started.

        The daily job adds to the day's run. Call it with sudo, after checking the user's rights.
        """
        by_company = defaultdict(list)
        for due in self._worth_showing(dues):
            by_company[due["company_id"]].append(due)
        runs = self.browse()
        for company in self.env["res.company"].browse(by_company):
            values = {"company_id": company.id, "origin": origin, "date": company._billing_today()}
            domain = [(name, "=", value) for name, value in values.items()]
            run = (origin == "daily" and self.search(domain, limit=1)) or self.create(values)
            run._add(by_company[company.id])
            runs |= run
        return runs

    @api.model
    def _worth_showing(self, dues: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Something left out is reported once, not on each day that it stays left out."""
        items = self.env["invoice.run.item"]
        left_out = [due for due in dues if due.get("reason")]
        shown = items._matching(left_out, [("state", "=", "skipped")])
        return [due for due in dues if not (due.get("reason") and items._identity(due) in shown)]

    def _add(self, dues: list[dict[str, Any]]) -> None:
        """Queue what is due. What already waits or has failed in this run is not added twice."""
        self.ensure_one()
        items = self.env["invoice.run.item"]
        unfinished = items._matching(
            dues, [("run_id", "=", self.id), ("state", "in", ["pending", "failed"])]
        )
        items.union(*unfinished.values()).filtered(lambda item: item.state == "failed")._queue()
        new = {items._identity(due): due for due in dues}
        items.create(
            [
                {
                    **due,
                    "run_id": self.id,
                    "state": "skipped" if due.get("reason") else "pending",
                    "task": not due.get("reason") and "bill",
                }
                for identity, due in new.items()
                if identity not in unfinished
            ]
        )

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

    # Working

    def _open(self) -> int:
        self.sudo().state = "running"  # the state is guarded
        return super()._open()

    def _item_failed(self, item: models.Model, task: str, error: Exception) -> None:
        super()._item_failed(item, task, error)
        item.remedy = remedy_of(self.env, error)

    def _finish(self) -> None:
        super()._finish()
        self._settle_state()

    def _settle_state(self) -> None:
        for run in self.filtered(lambda run: not run.is_working):
            run.state = "failed" if run.failed_count else "done"
        self.filtered(lambda run: not run.is_working).execution_ids._follow_run()

    # The buttons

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

    def action_retry_failed(self) -> None:
        require_group(self.env, INVOICING)
        self.check_access("read")
        failed = Domain("state", "=", "failed") | Domain("send_state", "=", "failed")
        self.env["invoice.run.item"].search(
            Domain("run_id", "in", self.ids) & failed
        ).action_retry()

    def action_stop_sending(self) -> None:
        """What has no PDF and no mail yet is shown as not sent, so that it can be retried."""
        require_group(self.env, INVOICING)
        self.check_access("read")
        waiting = [("run_id", "in", self.ids), ("move_id.sending_data", "!=", False)]
        moves = self.env["invoice.run.item"].search(waiting).move_id
        sending = self.env["invoice.run.sending"].sudo()  # sudo: the items are closed to writing
        # The chunks that workers hold are finished.
        free = sending._ready(len(moves), moves, "FOR NO KEY UPDATE SKIP LOCKED")
        sending._give_up(free, self.env._("Stopped by %(user)s.", user=self.env.user.name))

    def action_view_invoices(self) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id("account.action_move_out_invoice_type")
        return action | {
            "domain": [("invoice_run_item_ids.run_id", "in", self.ids)],
            "context": {"default_move_type": "out_invoice", "create": False},
        }

    def action_view_items(self) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id("invoice_run.invoice_run_item_action")
        state = self.env.context.get(ITEM_STATE)
        return action | {
            "domain": [("run_id", "in", self.ids)],
            "context": {f"search_default_{state}": True} if state else {},
        }
