from typing import Any

from odoo import api, models
from odoo.api import Self
from odoo.exceptions import UserError

from odoo.addons.invoice_run.context_keys import FOR_PAYMENT_ORDER


class AccountPayment(models.Model):
    _inherit = "account.payment"

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        """The payments of OCA's orders are booked as OCA has it."""
        if not any(vals.get("payment_order_id") for vals in vals_list):
            return super().create(vals_list)
        ordered = self.with_context(**{FOR_PAYMENT_ORDER: True})
        return super(AccountPayment, ordered).create(vals_list).with_env(self.env)

    def _check_may_undo_collection(self) -> None:
        super()._check_may_undo_collection()
        # sudo: the check applies to every user.
        if returns := self.sudo().direct_debit_collection_ids.return_line_id.return_id:
            raise UserError(
                self.env._(
                    "This payment came back, and %(returns)s has already undone it.",
                    returns=returns.mapped("name"),
                )
            )
