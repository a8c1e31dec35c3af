"""The payments that are reconciled with invoices, found by index."""

from collections.abc import Callable

from odoo import models

from odoo.addons.invoice_run.models.chunked_job import in_bulk

# OFFSET 0 keeps each step a look-up by index.
RECONCILED_PAYMENTS = """
    SELECT own.move_id, array_agg(DISTINCT payment.id)
      FROM account_move_line own,
   LATERAL (SELECT credit_move_id AS id FROM account_partial_reconcile WHERE debit_move_id = own.id
            UNION ALL
            SELECT debit_move_id FROM account_partial_reconcile WHERE credit_move_id = own.id
            OFFSET 0) matched,
   LATERAL (SELECT move_id, account_id FROM account_move_line WHERE id = matched.id OFFSET 0) other,
   LATERAL (SELECT id FROM account_payment WHERE move_id = other.move_id OFFSET 0) payment,
   LATERAL (SELECT account_type FROM account_account WHERE id = other.account_id OFFSET 0) account
     WHERE own.move_id = ANY(%(ids)s)
       AND account.account_type IN ('asset_receivable', 'liability_payable')
  GROUP BY own.move_id
"""


def compute(moves: models.Model, plainly: Callable[[], None]) -> None:
    """Stands in for `account.move._compute_reconciled_payment_ids`.

    Odoo's query starts from all payments and joins on OR. While the table statistics still say
    "empty", as in a first large batch, it takes seconds, and it runs often.
    """
    if not in_bulk(moves.env):
        plainly()
        return
    moves.env["account.partial.reconcile"].flush_model(["debit_move_id", "credit_move_id"])
    moves.env["account.move.line"].flush_model(["move_id", "account_id"])
    moves.env["account.payment"].flush_model(["move_id"])
    moves.env["account.account"].flush_model(["account_type"])
    moves.env.cr.execute(RECONCILED_PAYMENTS, {"ids": moves.ids})
    found = dict(moves.env.cr.fetchall())
    payments = moves.env["account.payment"]
    for move in moves:
        move.reconciled_payment_ids = payments.browse(found.get(move.id)) | move.matched_payment_ids
