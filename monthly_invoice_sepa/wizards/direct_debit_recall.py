from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError


class DirectDebitRecall(models.TransientModel):
    """Cancelling debits whose file is at the bank: they could otherwise be collected twice."""

    _name = "direct.debit.recall"
    _description = "Cancel Debits Sent to the Bank"

    batch_id = fields.Many2one("direct.debit.batch", required=True, ondelete="cascade")
    sent_on = fields.Datetime(related="batch_id.sent_on")
    collection_id = fields.Many2one("direct.debit.collection", "Debit", ondelete="cascade")
    is_confirmed = fields.Boolean("The bank did not take the money, and will not")
    reason = fields.Char("How You Know")

    @api.model
    def _open(self, context: dict[str, Any]) -> dict[str, Any]:
        name = self.env._("Cancel Debits Sent to the Bank")
        return self._get_records_action(
            name=name, views=[(False, "form")], target="new", context=context
        )

    def action_confirm(self) -> None:
        self.ensure_one()
        batch, one = self.batch_id._as_administrator(), self.collection_id
        if not self.is_confirmed:
            raise UserError(self.env._("Confirm first that the bank did not take the money."))
        collections = batch._find_collections(
            ("state", "=", "collected"), *([("id", "=", one.id)] if one else [])
        )
        if batch.sent_on:
            collections.is_not_taken = True
        else:
            batch._thaw()
        what = one.display_name if one else self.env._("All debits")
        batch.not_taken_reason = f"{what}: {self.reason}" if self.reason else what
        (collections if one else batch).action_cancel()
