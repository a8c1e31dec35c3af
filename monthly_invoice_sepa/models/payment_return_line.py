from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import UserError

VAGUE = ("MS02", "MS03")  # "no reason given", which corrects no other


class PaymentReturnLine(models.Model):
    _name = "payment.return.line"
    _inherit = ["payment.return.line", "guarded.fields.mixin"]

    return_id = fields.Many2one(index=True)
    collection_id = fields.Many2one(
        "direct.debit.collection", "Direct Debit", copy=False, index="btree_not_null"
    )
    reason_code = fields.Char("Bank's Code", readonly=True)
    mandate_reference = fields.Char("Mandate", readonly=True)
    is_refusal = fields.Boolean(
        "Refused by Our Bank",
        help="Our own bank refused the whole file or block, so the customer is not at fault.",
    )
    reports = fields.Json(readonly=True, copy=False)  # the date, code and fee that each file gave
    fee_move_id = fields.Many2one("account.move", "Fee Booked Later", readonly=True, copy=False)

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"fee_move_id", "reports"}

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
        if not self.collection_id:
            return super()._prepare_expense_lines_vals(move)
        if self.expense_amount < 0:
            raise UserError(self.env._("The bank's fee cannot be negative."))
        return self._prepare_fee_lines(move, self.expense_amount)

    def _prepare_fee_lines(self, move: models.Model, amount: float) -> list[dict[str, Any]]:
        collection = self.collection_id
        journal, company, currency = move.journal_id, move.company_id, collection.currency_id
        expense = self.expense_account or journal._charges_account()
        fee = currency._convert(amount, company.currency_id, company, move.date)
        return [
            {
                "move_id": move.id,
                "name": self.env._(
                    "Fee for the return of %(debit)s", debit=collection.display_name
                ),
                "account_id": account.id,
                "partner_id": (self.expense_partner_id or journal.default_expense_partner_id).id,
                "currency_id": currency.id,
                "amount_currency": sign * amount,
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

    def _outstanding_lines(self) -> models.Model:
        """The journal items, of the return and of its fee, that wait for the statement."""
        moves = self.return_id.move_id | self.fee_move_id
        accounts = self.collection_id.payment_id.outstanding_account_id
        return moves.line_ids.filtered(lambda item: item.account_id in accounts)

    # Later news

    def _take_news(self, values: dict[str, Any], answer: models.Model, is_sure: bool) -> None:
        """Correct the reason and the fee from another report of this return, once for each."""
        day, code, fee = str(values["date"]), values["reason_code"], values["expense_amount"]
        own = self.reason_code or self.reason_id.code or ""
        first = [[str(self.date), own, self.expense_amount]] if self.unique_import_id else []
        reports = self.reports or first
        if self.return_id.state == "cancelled" or [day, code, fee] in reports:
            return
        self.reports = [*reports, [day, code, fee]]
        is_latest = is_sure and all(day >= other[0] for other in reports)
        if code and code != own and (not own or (is_latest and code not in VAGUE)):
            answer.corrected_count += 1
            self._correct_reason(values, answer)
        if fee and fee != self.expense_amount and (is_latest or not self.expense_amount):
            answer.late_fee_count += self._correct_fee(fee, day)

    def _correct_reason(self, values: dict[str, Any], answer: models.Model) -> None:
        former = self.reason_id
        names = ("reason_code", "reason_id", "reason_additional_information")
        self.write({name: values[name] for name in names})
        if self.collection_id.return_line_id == self:
            self.env["direct.debit.collection.return"]._reconsider(
                self.collection_id, former, answer
            )

    def _correct_fee(self, fee: float, day: Any) -> bool:
        """A fee that a statement line has settled stays as it is."""
        returned = self.return_id
        if returned.state != "done" or not self.collection_id:
            self.write({"expense_amount": fee})
            return True
        if self.expense_amount and any(self._outstanding_lines().mapped("reconciled")):
            return False
        earlier = self.fee_move_id
        expense = earlier.line_ids - self._outstanding_lines()
        with_return = self.expense_amount - sum(expense.mapped("amount_currency"))
        earlier.button_draft()
        earlier.button_cancel()
        move = earlier.browse().with_company(returned.company_id)
        if rest := self.collection_id.currency_id.round(fee - with_return):
            move = move.create(returned._prepare_return_move_vals() | {"date": day})
            move.env["account.move.line"].create(self._prepare_fee_lines(move, rest))
            move._post(soft=False)
        self.write({"expense_amount": fee, "fee_move_id": move.id})
        return True
