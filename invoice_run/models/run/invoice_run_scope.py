from datetime import date
from typing import Any
from uuid import uuid4

from odoo import Command, api, fields, models

from ...context_keys import PREVIEW
from ...rules.periods import Span
from ..chunked_job import racing

DELIVERIES = [("draft", "Leave in draft"), ("post", "Post"), ("send", "Post and send")]


class InvoiceRunScope(models.AbstractModel):
    """What to bill for a period: the part that schedules and runs by hand have in common."""

    _name = "invoice.run.scope"
    _description = "What a Run Bills"
    _check_company_auto = True

    company_id = fields.Many2one(
        "res.company", required=True, default=lambda self: self.env.company
    )
    delivery = fields.Selection(DELIVERIES, "Invoices", required=True, default="draft")
    category_id = fields.Many2one(
        "sale.subscription.category",
        help="Payment batches of this category collect the invoices. "
        "A subscription's own category comes first.",
    )
    subscription_filter_id = fields.Many2one(
        "invoice.run.filter",
        "Subscriptions",
        domain=[("kind", "=", "subscription")],
        ondelete="restrict",
        check_company=True,
        help="InvoiceRunFilter: subscriptions whose invoice date has come by the period's end.",
    )
    order_filter_id = fields.Many2one(
        "invoice.run.filter",
        "Sale Orders",
        domain=[("kind", "=", "order")],
        ondelete="restrict",
        check_company=True,
        help="OpportunityInvoiceRunFilter: confirmed sale orders with something to invoice.",
    )
    generic_filter_ids = fields.Many2many(
        "invoice.run.filter",
        string="Other Records",
        domain=[("kind", "=", "generic")],
        ondelete="restrict",
        check_company=True,
        help="GenericFilters: records of any model that are dated in the period.",
    )

    @api.model
    def _filter_fields(self) -> dict[str, tuple[str, str]]:
        """For each parameter that names filters, its field and their kind."""
        return {
            "InvoiceRunFilter": ("subscription_filter_id", "subscription"),
            "OpportunityInvoiceRunFilter": ("order_filter_id", "order"),
            "GenericFilters": ("generic_filter_ids", "generic"),
        }

    def _filters(self) -> models.Model:
        return self.env["invoice.run.filter"].union(
            *(self[name]._of_kind(kind) for name, kind in self._filter_fields().values())
        )

    def _prepare_run(self, period: Span) -> dict[str, Any]:
        filters = self._filters()
        return {
            "origin": "manual",
            "company_id": self.company_id.id,
            "date": self.company_id._billing_today(),
            "date_start": period.start,
            "date_end": period.end,
            "filter_ids": [Command.set(filters.ids)],
            "scope_key": f"filters {sorted(filters.ids)}",
        }

    def _prepare_item(self) -> dict[str, Any]:
        return {
            "delivery": self.delivery,
            "reader_id": self.env.uid,
            "category_id": self.category_id.id,
        }

    def _plan(self, period: Span, invoice_date: date | None) -> models.Model:
        """Queue what is due in the run of this period and scope, which is not started yet.

        sudo: nobody may write runs. The caller has checked the right to start one.
        """
        self.ensure_one()
        company = self.company_id
        scope = self.sudo().with_context(
            allowed_company_ids=company.ids, tz=company._billing_timezone(), active_test=True
        )
        runs, values = scope.env["invoice.run"], scope._prepare_run(period)
        if self.env.context.get(PREVIEW):
            values |= {"name": self.env._("Preview"), "scope_key": f"preview {uuid4()}"}
        same = ("company_id", "date_start", "date_end", "scope_key")
        if not (run := runs.search([(name, "=", values[name]) for name in same])):
            with racing(self.env):
                run = runs.create(values | {"invoice_date": invoice_date})
        run._add_due(scope._prepare_item() | {"invoice_date": invoice_date})
        return run.with_env(self.sudo().env)
