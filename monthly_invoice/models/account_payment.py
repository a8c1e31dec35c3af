from collections.abc import Collection
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError

from odoo.addons.invoice_run.models.guarded_fields_mixin import (
    ADMINISTRATOR,
    INVOICING,
    require_group,
)

from ..shortcuts import payment_entries

WITHOUT_ENTRY = [
    ("move_id", "=", False),
    ("state", "in", ["in_process", "paid"]),
    ("payment_type", "=", "inbound"),
]


class AccountPayment(models.Model):
    _name = "account.payment"
    _inherit = ["account.payment", "guarded.fields.mixin"]

    direct_debit_batch_id = fields.Many2one(
        "direct.debit.batch",
        "Payment Batch",
        readonly=True,
        copy=False,
        index="btree_not_null",
        groups=INVOICING,
    )
    direct_debit_collection_ids = fields.One2many(
        "direct.debit.collection", "payment_id", readonly=True, groups=INVOICING
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"direct_debit_batch_id"}

    def _paid_without_entry(self) -> dict[models.Model, float]:
        """What those payments that have no journal entry pay of each invoice.

        Odoo leaves such an invoice open until a statement line is matched with it.
        """
        paid: dict[models.Model, float] = {}
        for payment in self.filtered_domain(WITHOUT_ENTRY).sorted("id"):
            invoices = payment.invoice_ids.filtered(lambda move: move.move_type == "out_invoice")
            matched = invoices._receivable_lines().matched_credit_ids.credit_move_id
            if payment.amount in matched.statement_line_id.mapped("amount"):
                continue
            left = payment.amount
            for invoice in invoices.sorted(lambda move: (move.date, move.id)):
                rate = payment.currency_id._get_conversion_rate(
                    payment.currency_id, invoice.currency_id, payment.company_id, payment.date
                )
                share = min(left * rate, invoice.amount_residual - paid.get(invoice, 0))
                paid[invoice] = paid.get(invoice, 0) + share
                left -= share / rate
        return paid

    def _live_collections(self) -> models.Model:
        # sudo: collections are closed to writing, and follow their payments whoever asks.
        return self.sudo().direct_debit_collection_ids.filtered(lambda c: c._is_live())

    def _check_may_undo_collection(self) -> None:
        if collections := self._live_collections():
            require_group(self.env, ADMINISTRATOR)
            collections._check_cancellable()

    def _check_may_revive(self) -> None:
        # Its debit is free for another batch, so posting it again could collect twice.
        if batches := self.sudo().direct_debit_batch_id:  # sudo: the check applies to every user
            raise UserError(
                self.env._(
                    "This payment was cancelled in its batch, %(batches)s. "
                    "Collect the debit with a new batch.",
                    batches=batches.mapped("name"),
                )
            )

    def write(self, vals: dict[str, Any]) -> bool:
        """Cancelling a batch's payment from its own form is cancelling it in the batch."""
        if vals.get("state") in ("draft", "canceled"):
            self._check_may_undo_collection()
        if vals.get("state") == "canceled":
            self._live_collections()._mark_cancelled()
        elif vals.get("state"):
            self.filtered(lambda payment: payment.state == "canceled")._check_may_revive()
        return super().write(vals)

    def unlink(self) -> bool:
        self._check_may_undo_collection()
        self._live_collections()._mark_cancelled()
        return super().unlink()

    def _generate_journal_entry(self, *args: Any, **kwargs: Any) -> None:
        with payment_entries.linking_together(self):
            super()._generate_journal_entry(*args, **kwargs)

    @api.private
    def modified(self, fnames: Collection[str], create: bool = False, before: bool = False) -> None:
        if not payment_entries.is_put_off(self, fnames):
            super().modified(fnames, create, before)
