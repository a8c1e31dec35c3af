from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import UserError


class PaymentReturnLine(models.Model):
    _name = "payment.return.line"
    _inherit = ["payment.return.line", "guarded.fields.mixin"]

    return_id = fields.Many2one(index=True)
    collection_id = fields.Many2one(
        "direct.debit.collection", "Direct Debit", copy=False, index="btree_not_null"
    )
    reason_code = fields.Char("Bank's Code", readonly=True)
    mandate_reference = fields.Char("Mandate", readonly=True)
    fee_move_id = fields.Many2one("account.move", "Fee Booked Later", readonly=True, copy=False)

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"fee_move_id"}

    def _check_not_booked(self) -> None:
        if not self.env.su and any(line.collection_id.return_line_id == line for line in self):
            raise UserError(self.env._("This return is booked. Cancel it before changing it."))

    def write(self, vals: dict[str, Any]) -> bool:
        self._check_not_booked()
        return super().write(vals)

    @api.ondelete(at_uninstall=False)
    def _unlink_unless_booked(self) -> None:
        self._check_not_booked()

    @api.onchange("collection_id")
    def _onchange_collection_id(self) -> None:
        for line in self.filtered("collection_id"):
            line.update(line._values_from(line.collection_id))

    def _values_from(self, collection: models.Model) -> dict[str, Any]:
        return {
            "collection_id": collection.id,
            "partner_id": collection.partner_id.id,
            "move_line_ids": [Command.set(collection._payment_line().ids)],
            "amount": self.amount or collection.amount,
        }

    def _link_collections(self) -> None:
        """Whichever a person gave, the debit or its payment, fill in the other."""
        for line in self:
            paid = line.move_line_ids.payment_id.direct_debit_collection_ids
            if not line.collection_id and paid and len(line.move_line_ids) > 1:
                raise UserError(self.env._("Give each returned direct debit a line of its own."))
            if collection := line.collection_id or paid:
                collection.check_access("read")
                line.write(line._values_from(collection))

    def _find_match(self) -> None:
        names = [line.reference.strip().upper() for line in self if line.reference]
        collections = self.collection_id.search([("end_to_end_id", "in", names)])
        named = collections.grouped("end_to_end_id")
        for line in self.filtered("reference"):
            if collection := named.get(line.reference.strip().upper()):
                line.write(line._values_from(collection))
        super()._find_match()

    def _prepare_return_move_line_vals(self, move: models.Model) -> dict[str, Any]:
        values = super()._prepare_return_move_line_vals(move)
        if not (collection := self.collection_id):
            return values
        paid = collection._payment_line()
        return values | {
            "name": self.env._("Returned debit: %(debit)s", debit=collection.display_name),
            "debit": paid.credit,
            "currency_id": paid.currency_id.id,
            "amount_currency": -paid.amount_currency,
        }

    def _prepare_expense_lines_vals(self, move: models.Model) -> list[dict[str, Any]]:
        """OCA credits the bank account itself, which the statement's line would then do again."""
        if not (collection := self.collection_id):
            return super()._prepare_expense_lines_vals(move)
        journal, company, currency = move.journal_id, move.company_id, collection.currency_id
        expense = (
            self.expense_account or journal.default_expense_account_id or company.expense_account_id
        )
        if self.expense_amount < 0:
            raise UserError(self.env._("The bank's fee cannot be negative."))
        if not expense:
            raise UserError(
                self.env._("Set a default charges account on the journal “%s”.", journal.name)
            )
        fee = currency._convert(self.expense_amount, company.currency_id, company, move.date)
        return [
            {
                "move_id": move.id,
                "name": self.env._(
                    "Fee for the return of %(debit)s", debit=collection.display_name
                ),
                "account_id": account.id,
                "partner_id": (self.expense_partner_id or journal.default_expense_partner_id).id,
                "currency_id": currency.id,
                "amount_currency": sign * self.expense_amount,
                "balance": sign * fee,
                "tax_ids": False,
            }
            for account, sign in ((expense, 1), (collection.payment_id.outstanding_account_id, -1))
        ]

    def _yields_to(self, values: dict[str, Any], problem: str | None) -> bool:
        """Let a different report of the same debit replace this one, unless this is booked.

        A return that was dismissed, or that waits in doubt, must not hide a real one.
        """
        returned = self.return_id
        own = (fields.Date.to_date(self.date), self.reason_code or "", round(self.amount, 2))
        day = fields.Date.to_date(values["date"])
        if own == (day, values["reason_code"], round(values["amount"], 2)):
            return False
        if returned.state != "cancelled":
            if returned.state == "done" or returned.task or problem or len(returned.line_ids) > 1:
                return False
            returned.write({"state": "cancelled", "problem": self.env._("Reported again since.")})
        self.unique_import_id = False
        self.flush_recordset(["unique_import_id"])
        return True

    def _add_fee(self, fee: float, day: Any) -> bool:
        """Take a fee that a later file reports; return whether it was new."""
        returned = self.return_id
        if not fee or self.expense_amount or returned.state == "cancelled":
            return False
        self.write({"expense_amount": fee})
        if returned.state == "done" and self.collection_id:
            moves = self.env["account.move"].with_company(returned.company_id)
            move = moves.create(returned._prepare_return_move_vals() | {"date": day})
            moves.env["account.move.line"].create(self._prepare_expense_lines_vals(move))
            move._post(soft=False)
            self.fee_move_id = move
        return True
