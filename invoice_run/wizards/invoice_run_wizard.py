from datetime import date
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import ValidationError

from ..models.guarded_fields_mixin import INVOICING, require_group
from ..rules.periods import Span
from ..rules.run_parameters import Parameters


class InvoiceRunWizard(models.TransientModel):
    _name = "invoice.run.wizard"
    _inherit = ["invoice.run.scope"]
    _description = "New Invoice Run"

    date_start = fields.Date("From", required=True, default=lambda self: self._last_month().start)
    date_end = fields.Date("To", required=True, default=lambda self: self._last_month().end)
    invoice_date = fields.Date(help="When empty, each invoice is dated the day it is made.")
    subscription_filter_id = fields.Many2one(ondelete="cascade")
    order_filter_id = fields.Many2one(ondelete="cascade")
    generic_filter_ids = fields.Many2many(ondelete="cascade")

    @api.model
    def _last_month(self) -> Span:
        return Parameters().period(self.env.company._billing_today())

    @api.constrains("date_start", "date_end")
    def _check_period(self) -> None:
        if any(wizard.date_end < wizard.date_start for wizard in self):
            raise ValidationError(self.env._("The period ends before it starts."))

    def _period_now(self) -> tuple[Span, date | None]:
        self.ensure_one()
        require_group(self.env, INVOICING)
        self.check_access("read")
        return Span(self.date_start, self.date_end), self.invoice_date or None

    def action_preview(self) -> dict[str, Any]:
        return self.env["invoice.run.preview"]._show(self, *self._period_now())

    def action_run_now(self) -> dict[str, Any]:
        run = self._plan(*self._period_now())
        run._start()
        return run.with_env(self.env).get_formview_action()
