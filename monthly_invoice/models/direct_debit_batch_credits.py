from typing import Any

from odoo import api, models
from odoo.fields import Domain


class DirectDebitBatchCredits(models.AbstractModel):
    """What customers have to their credit while a batch is about to debit them."""

    _name = "direct.debit.batch.credits"
    _description = "Unallocated Credits of a Batch's Customers"

    @api.model
    def _open_credits(self, company: models.Model, *conditions: Any) -> models.Model:
        """Credit notes and payments that settle no invoice yet, apart from batches' own."""
        return self.env["account.move.line"].search(
            Domain(
                [
                    ("company_id", "=", company.id),
                    ("account_id.account_type", "=", "asset_receivable"),
                    ("parent_state", "=", "posted"),
                    ("reconciled", "=", False),
                    ("amount_residual", "<", 0),
                    ("partner_id", "!=", False),
                    ("payment_id", "not any", [("direct_debit_batch_id", "!=", False)]),
                    *conditions,
                ]
            ),
            order="date, id",
        )

    @api.model
    def _of_batch(self, batch: models.Model) -> tuple[models.Model, models.Model]:
        """The credits of the batch's customers, and those customers' debits that can change."""
        credits = self._open_credits(batch.company_id._origin)
        if not credits:
            return credits, batch._debits()
        theirs = Domain("move_id.commercial_partner_id", "in", credits.partner_id.ids)
        debits = batch._debits().search(batch._changeable_debits() & theirs)
        places = {self._place(line) for line in debits.move_id._receivable_lines()}
        return credits.filtered(lambda line: self._place(line) in places), debits

    @api.model
    def _place(self, line: models.Model) -> tuple[int, int]:
        """A credit settles only the same customer's items in the same account."""
        return line.partner_id.id, line.account_id.id

    @api.model
    def _named_invoices(self, credit: models.Model, invoices: models.Model) -> models.Model:
        """Those of the invoices that the credit note or the payment says it is for."""
        payment = credit.payment_id
        linked = credit.move_id.reversed_entry_id | payment.invoice_ids
        linked |= payment.payment_transaction_id.invoice_ids
        words = f" {payment.memo or ''} {credit.move_id.ref or ''} {credit.name or ''} "
        words = words.replace(",", " ").replace(":", " ")
        return invoices.filtered(
            lambda invoice: (
                invoice in linked
                or any(f" {name} " in words for name in (invoice.name, invoice.payment_reference))
            )
        )

    @api.model
    def _apply(self, credits: models.Model, invoices: models.Model) -> None:
        """Each credit settles the invoice that it names, and then what is due first."""
        owed = invoices._receivable_lines().grouped(self._place)
        for credit in credits:
            lines = owed.get(self._place(credit), credit.browse())
            named = self._named_invoices(credit, lines.move_id)._receivable_lines() & lines
            for some in (named, lines):
                some = some.filtered(lambda line: line.amount_residual > 0)
                if some and not credit.reconciled:
                    (credit + some).reconcile()
