from odoo import models

from odoo.addons.invoice_run.rules.periods import Span


class AccountMoveLine(models.Model):
    _inherit = "account.move.line"

    def _period_invoiced(self, of_invoice: Span | None) -> Span | None:
        """Its own days. Where no line has any, all stand for the invoice's period."""
        if self.start_date and self.end_date:
            return Span(self.start_date, self.end_date)
        return None if any(self.move_id.invoice_line_ids.mapped("start_date")) else of_invoice
