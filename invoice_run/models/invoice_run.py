from collections import defaultdict
from typing import Any

from odoo import api, fields, models
from odoo.api import Self

from .guarded_fields_mixin import INVOICING, require_group


class InvoiceRun(models.Model):
    _name = "invoice.run"
    _inherit = ["chunked.job"]
    _description = "Invoice Run"
    _order = "id desc"
    _items_field = "item_ids"

    name = fields.Char(required=True, readonly=True, copy=False, default="/")
    origin = fields.Selection(
        [("daily", "Daily job"), ("button", "Subscription button")],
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

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        runs = super().create(vals_list)
        for run in runs.sudo().filtered(lambda run: run.name == "/"):  # the name is guarded
            run.name = run.env["ir.sequence"].next_by_code("invoice.run") or "/"
        return runs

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

    def _open(self) -> int:
        self.sudo().state = "running"  # the state is guarded
        return super()._open()

    def _finish(self) -> None:
        super()._finish()
        self._settle_state()

    def _settle_state(self) -> None:
        for run in self.filtered(lambda run: not run.is_working):
            run.state = "failed" if run.failed_count else "done"

    def action_retry_failed(self) -> None:
        require_group(self.env, INVOICING)
        self.check_access("read")
        failed = [("run_id", "in", self.ids), ("state", "=", "failed")]
        self.env["invoice.run.item"].search(failed).action_retry()

    def action_view_invoices(self) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id("account.action_move_out_invoice_type")
        return action | {
            "domain": [("invoice_run_item_ids.run_id", "in", self.ids)],
            "context": {"default_move_type": "out_invoice", "create": False},
        }

    def action_view_items(self) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id("invoice_run.invoice_run_item_action")
        state = self.env.context.get("item_state")
        return action | {
            "domain": [("run_id", "in", self.ids)],
            "context": {f"search_default_{state}": True} if state else {},
        }
