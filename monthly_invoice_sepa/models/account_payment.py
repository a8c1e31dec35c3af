from odoo import models
from odoo.exceptions import UserError


class AccountPayment(models.Model):
    _inherit = "account.payment"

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
