from datetime import timedelta

from odoo import fields, models
from odoo.fields import Domain

from .account_payment import WITHOUT_ENTRY

ONLINE_PATIENCE = timedelta(days=7)
NOT_ADDING_UP = """
    SELECT move.id FROM account_move move
      LEFT JOIN account_payment_term term ON term.id = move.invoice_payment_term_id
      LEFT JOIN direct_debit debit ON debit.move_id = move.id
     WHERE move.state = 'posted' AND move.move_type = 'out_invoice'
       AND (debit.id IS NOT NULL OR (term.debit_plan IS NOT NULL AND move.amount_residual > 0))
  GROUP BY move.id
    HAVING coalesce(sum(debit.amount), 0) != move.amount_total
        OR coalesce(sum(debit.amount_open), 0) != move.amount_residual
"""


class BillingIndicator(models.Model):
    _inherit = "billing.indicator"

    def _find_debits_not_adding_up(self) -> Domain:
        return self._ids_in(NOT_ADDING_UP) & Domain("id", "not in", self._unbooked_invoices())

    def _unbooked_invoices(self) -> list[int]:
        debited = ("invoice_ids", "any", [("direct_debit_ids", "!=", False)])
        payments = self.env["account.payment"].search([*WITHOUT_ENTRY, debited])
        return [invoice.id for invoice, paid in payments._paid_without_entry().items() if paid]

    def _find_paid_without_entry(self) -> Domain:
        return Domain("id", "in", self._unbooked_invoices())

    def _find_long_held(self) -> Domain:
        old = ("last_state_change", "<=", fields.Datetime.now() - ONLINE_PATIENCE)
        invoices = self.env["payment.transaction"]._holding_debits(old).invoice_ids
        return Domain("move_id", "in", invoices.ids)
