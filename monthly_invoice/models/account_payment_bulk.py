"""Less repeated work when a batch makes many payments at once. The payments are the same."""

from collections.abc import Collection
from typing import Any

from odoo import api, models

from odoo.addons.invoice_run.models.chunked_job import in_bulk

PUT_OFF = "monthly_invoice.put_off"


class AccountPayment(models.Model):
    _inherit = "account.payment"

    def _generate_journal_entry(self, *args: Any, **kwargs: Any) -> None:
        """Odoo links each payment to its entry with a write, and each write searches the books
        for what depends on it. The writes stay; those searches are done once for all."""
        if not in_bulk(self.env) or PUT_OFF in self.env.cr.cache:
            super()._generate_journal_entry(*args, **kwargs)
            return
        self.env.cr.cache[PUT_OFF] = ids = set(self.ids)
        try:
            super()._generate_journal_entry(*args, **kwargs)
        finally:
            del self.env.cr.cache[PUT_OFF]
        self.browse(ids).modified(["move_id", "state"])

    @api.private
    def modified(self, fnames: Collection[str], create: bool = False, before: bool = False) -> None:
        put_off = self.env.cr.cache.get(PUT_OFF)
        linking = {"move_id", "state", "write_uid", "write_date"}.issuperset(fnames)
        if not (put_off and linking and put_off.issuperset(self._ids)):
            super().modified(fnames, create, before)


class AccountMove(models.Model):
    _inherit = "account.move"

    def _compute_reconciled_payment_ids(self) -> None:
        """Odoo's query starts from all payments and joins on OR. While the table statistics
        still say "empty", as in a first large batch, it takes seconds, and it runs often."""
        self.env["account.partial.reconcile"].flush_model(["debit_move_id", "credit_move_id"])
        self.env["account.move.line"].flush_model(["move_id", "account_id"])
        self.env["account.payment"].flush_model(["move_id"])
        self.env["account.account"].flush_model(["account_type"])
        self.env.cr.execute(RECONCILED_PAYMENTS, {"ids": self.ids})
        found = dict(self.env.cr.fetchall())
        payments = self.env["account.payment"]
        for move in self:
            move.reconciled_payment_ids = (
                payments.browse(found.get(move.id)) | move.matched_payment_ids
            )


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
