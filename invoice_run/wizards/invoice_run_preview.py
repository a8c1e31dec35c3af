from contextlib import closing
from datetime import date
from typing import Any

from odoo import Command, api, fields, models

from ..context_keys import PREVIEW
from ..rules.periods import Span

MAX_LINES = 2000


class InvoiceRunPreview(models.TransientModel):
    """A run that is done as far as the drafts, read, and rolled back."""

    _name = "invoice.run.preview"
    _description = "Preview of an Invoice Run"

    schedule_id = fields.Many2one("invoice.schedule", ondelete="cascade")
    wizard_id = fields.Many2one("invoice.run.wizard", ondelete="cascade")
    date_start = fields.Date("From")
    date_end = fields.Date("To")
    invoice_date = fields.Date()
    billed_count = fields.Integer("Would Be Billed")
    left_out_count = fields.Integer("Would Be Left Out")
    note = fields.Char()
    line_ids = fields.One2many("invoice.run.preview.line", "preview_id", "Lines")

    @api.model
    def _show(self, scope: models.Model, period: Span, invoice_date: date | None) -> dict[str, Any]:
        with closing(self.env.cr.savepoint()):
            values = self._rehearse(scope, period, invoice_date)
        values |= {
            "schedule_id" if scope._name == "invoice.schedule" else "wizard_id": scope.id,
            "date_start": period.start,
            "date_end": period.end,
            "invoice_date": invoice_date or scope.company_id._billing_today(),
        }
        return self.create(values)._get_records_action(name=self.env._("Preview"), target="new")

    @api.model
    def _rehearse(
        self, scope: models.Model, period: Span, invoice_date: date | None
    ) -> dict[str, Any]:
        run = scope.with_context(**{PREVIEW: True})._plan(period, invoice_date)
        run = run._for_work().with_context(**{PREVIEW: True})
        items, limit = run.item_ids, run._limit("inline_limit")
        waiting = items.filtered("task")
        tried = waiting[:limit]
        tried.delivery = "draft"
        for task, group in tried.grouped("task").items():
            run._attempt(task, group)
        left_out = items.filtered(lambda item: item.state in ("skipped", "failed"))
        shown = (left_out + (items - left_out))[:MAX_LINES]
        return {
            "billed_count": len(items) - len(left_out),
            "left_out_count": len(left_out),
            "line_ids": [Command.create(self._prepare_line(item)) for item in shown],
            "note": (len(waiting) > limit or len(items) > MAX_LINES)
            and self.env._(
                "A preview works out the first %(tried)s invoices, and lists %(shown)s at most.",
                tried=limit,
                shown=MAX_LINES,
            ),
        }

    @api.model
    def _prepare_line(self, item: models.Model) -> dict[str, Any]:
        return {
            "name": item.name,
            "partner_id": item.partner_id.id,
            "date_start": item.date_start,
            "date_end": item.date_end,
            "amount_total": item.move_id.amount_total_in_currency_signed,
            "currency_id": item.move_id.currency_id.id,
            "outcome": item.state,
            "reason": item.reason,
        }

    def action_run_now(self) -> dict[str, Any]:
        return (self.schedule_id or self.wizard_id).action_run_now()

    def action_back(self) -> dict[str, Any]:
        return self.wizard_id._get_records_action(name=self.env._("New Run"), target="new")
