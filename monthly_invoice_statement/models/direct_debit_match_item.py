from odoo import api, fields, models
from odoo.exceptions import UserError

from ..shortcuts.account_partial_reconcile import leaving_settled_alone


class DirectDebitMatchItem(models.Model):
    """One journal item that a statement line is to settle, or an amount that it is to book."""

    _name = "direct.debit.match.item"
    _description = "Item to Match with a Statement Line"
    _order = "id"

    match_id = fields.Many2one("direct.debit.match", required=True, index=True, ondelete="cascade")
    task = fields.Selection([("match", "Match")], default="match")
    statement_line_id = fields.Many2one(
        "account.bank.statement.line", required=True, index=True, ondelete="cascade"
    )
    move_line_id = fields.Many2one("account.move.line", index="btree_not_null", ondelete="cascade")
    # A return that cancels this payment out, where the bank shows neither.
    offset_line_id = fields.Many2one(
        "account.move.line", index="btree_not_null", ondelete="cascade"
    )
    account_id = fields.Many2one("account.account", ondelete="cascade")  # without a journal item
    amount = fields.Float(help="In the currency of the transaction. Money in is positive.")

    _queued_once = models.UniqueIndex("(move_line_id) WHERE task IS NOT NULL")
    _queued = models.Index("(match_id, id) WHERE task IS NOT NULL")

    @api.model
    def _lines_being_matched(self, lines: models.Model) -> set[int]:
        waiting = [("statement_line_id", "in", lines.ids), ("task", "!=", False)]
        return {line.id for (line,) in self._read_group(waiting, ["statement_line_id"])}

    def _task_match(self) -> None:
        """A chunk gets its own counterpart on the line, so no reconciliation grows with the job."""
        self._track_followed_invoices()
        # Field tracking would write two messages a debit, which takes longer than the matching.
        items = self.with_context(tracking_disable=True)
        items._check_still_open()
        with leaving_settled_alone(items.statement_line_id):
            items._reconcile()
            items.env.flush_all()  # a later flush would compute the states with tracking

    def _reconcile(self) -> None:
        offset = self.filtered("offset_line_id")
        plan = [item.move_line_id + item.offset_line_id for item in offset]
        places = (self - offset).grouped(
            lambda item: (item.statement_line_id, item.account_id or item.move_line_id.account_id)
        )
        for (line, account), some in places.items():
            settled = some.move_line_id
            label = line.debit_batch_id.name if settled else self.env._("Bank charges")
            if amount := line._get_reconcile_currency().round(sum(some.mapped("amount"))):
                booked = line._book(account, amount, label)
                settled = settled and settled + booked
            plan.append(settled)
        self.env["account.move.line"]._reconcile_plan(plan)

    def _track_followed_invoices(self) -> None:
        """Whoever has asked to hear that an invoice is paid still does."""
        invoices = self.move_line_id.payment_id.direct_debit_collection_ids.move_id
        followers = self.env["mail.followers"].search(
            [
                ("res_model", "=", invoices._name),
                ("res_id", "in", invoices.ids),
                ("subtype_ids", "in", self.env.ref("account.mt_invoice_paid").ids),
            ]
        )
        invoices.browse(followers.mapped("res_id"))._track_prepare(["payment_state"])

    def _check_still_open(self) -> None:
        for item in self.filtered("move_line_id"):
            line, offset = item.move_line_id, item.offset_line_id
            differs = line.currency_id.compare_amounts(line.amount_residual_currency, item.amount)
            if line.parent_state != "posted" or (
                line.reconciled or offset.reconciled if offset else differs
            ):
                raise UserError(
                    self.env._("%s was matched or cancelled in the meantime.", line.move_id.name)
                )

    def _task_failed(self, _task: str, reason: str) -> None:
        self.statement_line_id.write({"debit_note": reason, "is_left_to_person": True})
