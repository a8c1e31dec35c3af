"""What may not happen to an invoice, or to a payment's entry, while a batch has collected it."""

from typing import Any

from odoo import models
from odoo.api import Self
from odoo.exceptions import UserError


class AccountMove(models.Model):
    _inherit = "account.move"

    def _check_not_collected(self) -> None:
        # sudo: the refusal holds whoever asks.
        for move in self.sudo().filtered(lambda move: move.move_type == "out_invoice"):
            if batches := move.direct_debit_ids.batch_id:
                raise UserError(
                    self.env._(
                        "%(invoice)s has direct debits collected by %(batches)s. "
                        "Cancel those payments in the batch first, or issue a credit note.",
                        invoice=move.name,
                        batches=batches.mapped("name"),
                    )
                )

    def write(self, vals: dict[str, Any]) -> bool:
        if vals.get("state", "posted") != "posted":
            self._check_not_collected()
            self.origin_payment_id._check_may_undo_collection()
        if vals.get("state", "cancel") != "cancel":
            self.filtered(lambda move: move.state == "cancel").origin_payment_id._check_may_revive()
        return super().write(vals)

    def _reverse_moves(
        self, default_values_list: list[dict[str, Any]] | None = None, cancel: bool = False
    ) -> Self:
        # Reissuing would detach the payments, and the new invoice would be collected again.
        if cancel:
            self._check_not_collected()
        if batches := self.origin_payment_id._live_collections().batch_id:
            raise UserError(
                self.env._(
                    "This payment belongs to %(batches)s. Cancel it there.",
                    batches=batches.mapped("name"),
                )
            )
        return super()._reverse_moves(default_values_list, cancel)

    def unlink(self) -> bool:
        self._check_not_collected()
        return super().unlink()
