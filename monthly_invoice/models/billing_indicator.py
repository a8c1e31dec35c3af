from odoo import models
from odoo.fields import Domain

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
        return self._ids_in(NOT_ADDING_UP)
