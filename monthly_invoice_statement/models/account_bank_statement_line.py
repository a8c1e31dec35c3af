from dataclasses import asdict
from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError

from odoo.addons.invoice_run.context_keys import OFFERED_TO_OCA, WITHOUT_MATCHING

from ..rules import entries

# A change to one of these may make the line fit.
READ_BY_MATCHING = {"amount", "date", "payment_ref", "ref", "narration", "transaction_type"}
# OCA's screen lists each matched payment, which for more than this takes too long.
PAYMENTS_LISTED = 50


class AccountBankStatementLine(models.Model):
    _inherit = "account.bank.statement.line"

    # The entry of the camt file as it was imported, by which a later file recognises it.
    bank_entry = fields.Json(readonly=True, copy=False, prefetch=False)
    bank_entry_date = fields.Date(readonly=True, copy=False, index="btree_not_null")
    debit_batch_id = fields.Many2one(
        "direct.debit.batch",
        "Payment Batch",
        readonly=True,
        copy=False,
        index="btree_not_null",
        help="The batch that the line is matched with, or most likely belongs to.",
    )
    debit_date = fields.Date("Collection Date", readonly=True, copy=False)
    debit_difference = fields.Monetary("Difference", readonly=True, copy=False)
    debit_note = fields.Char("Why It Waits", readonly=True, copy=False)
    is_left_to_person = fields.Boolean(
        readonly=True, copy=False, help="Someone undid its match, so it is not matched by itself."
    )
    is_being_matched = fields.Boolean(compute="_compute_is_being_matched")

    def _waiting_items(self) -> models.Model:
        # sudo: the items are closed to writing.
        items = self.env["direct.debit.match.item"].sudo()
        return items.search([("statement_line_id", "in", self.ids), ("task", "!=", False)])

    def _compute_is_being_matched(self) -> None:
        busy = self.env["direct.debit.match.item"].sudo()._lines_being_matched(self)  # see above
        for line in self:
            line.is_being_matched = line._origin.id in busy

    def _clues(self) -> entries.Clues:
        if self.bank_entry:
            return entries.Clues(**self.bank_entry["clues"])
        accounts = [self.account_number.replace(" ", "").upper()] if self.account_number else []
        kind = entries.kind_of_type(self.transaction_type or "", self.amount)
        return entries.Clues(kind, accounts=accounts)

    def _learn(self, clues: entries.Clues) -> bool:
        """Add what another file says of the same entry; return whether any of it is new."""
        own = self._clues()
        both = entries.Clues.of_all([own, clues])
        if is_news := bool(self.bank_entry) and both != entries.Clues.of_all([own]):
            self.bank_entry = self.bank_entry | {"clues": asdict(both)}
        return is_news

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        """OCA's rules, which go by labels, get only the lines that are not about our debits."""
        offered: list[int] = []
        holding_back = self.with_context(**{OFFERED_TO_OCA: offered})
        lines = super(AccountBankStatementLine, holding_back).create(vals_list).with_env(self.env)
        ours = lines._match_by_itself()
        if others := self.browse(offered) - ours:
            others._auto_reconcile()
        return lines

    def _auto_reconcile(self) -> None:
        if isinstance(offered := self.env.context.get(OFFERED_TO_OCA), list):
            offered += self.ids
        else:
            super()._auto_reconcile()

    def write(self, vals: dict[str, Any]) -> bool:
        if {"amount", "amount_currency", "foreign_currency_id"}.intersection(vals):
            self._check_not_being_matched()
        result = super().write(vals)
        syncing = self.env.context.get("skip_account_move_synchronization")
        if READ_BY_MATCHING.intersection(vals) and not syncing:
            self._match_by_itself()
        return result

    def _match_by_itself(self) -> Self:
        """Match what is sure, and propose what is likely. Return the lines about our debits."""
        # sudo: whoever may enter the line has its debits matched, with no right to batches.
        matcher = self.env["direct.debit.matcher"].sudo()
        lines = self.sudo().filtered(lambda line: not line.is_left_to_person)
        if self.env.context.get(WITHOUT_MATCHING) or OFFERED_TO_OCA in self.env.context:
            return self
        matcher._take_returns_from(lines)
        return matcher._match(lines).with_env(self.env)

    def action_match_debits(self) -> dict[str, Any] | None:
        """Match with the likely batch. For one line that does not fit, ask about the difference."""
        self.check_access("write")
        lines = self.sudo()  # see _match_by_itself
        lines._check_not_being_matched()
        lines.is_left_to_person = False
        lines.env["direct.debit.matcher"]._match(lines, accept_likely=True)
        lines.invalidate_recordset(["is_being_matched"])
        if len(lines) != 1 or lines.is_reconciled or lines.is_being_matched:
            return None
        return self.env["direct.debit.match.wizard"]._get_records_action(
            name=self.env._("Match Debits"),
            target="new",
            context={"default_statement_line_id": self.id},
        )

    # Booking

    def _open_amount(self) -> float:
        """What is not matched yet, in the currency of the transaction. Money in is positive."""
        _liquidity, suspense, _others = self._seek_for_lines()
        name = "amount_residual_currency" if suspense.account_id.reconcile else "amount_currency"
        return -sum(suspense.mapped(name))

    def _book(self, account: models.Model, amount: float, label: str) -> models.Model:
        """Move that much from the suspense account to `account`, in the way that OCA's screen
        does for this journal. Return the new journal item."""
        currency, company = self._get_reconcile_currency(), self.company_id
        _liquidity, suspense, _others = self._seek_for_lines()
        whole = self._prepare_move_line_default_vals()[1]
        rest = currency.round(self._open_amount() - amount)
        balance = company.currency_id.round(
            amount * (whole["debit"] - whole["credit"]) / whole["amount_currency"]
        )
        if not rest:  # what rounding has left goes with the last part
            balance = -sum(
                suspense.mapped("amount_residual" if suspense.account_id.reconcile else "balance")
            )

        def item(on: models.Model, in_currency: float, in_books: float) -> dict[str, Any]:
            return {
                "account_id": on.id,
                "partner_id": self.partner_id.id,
                "currency_id": currency.id,
                "amount_currency": in_currency,
                "balance": in_books,
            }

        new = item(account, -amount, -balance) | {"name": label}
        waiting = self.journal_id.suspense_account_id
        self.write({"reconcile_mode": self.journal_id.reconcile_mode, "reconcile_data": False})
        if self.reconcile_mode == "keep":
            items = [Command.create(item(waiting, amount, balance)), Command.create(new)]
            values = self._reconcile_bank_line_keep_move_vals() | {
                "date": self.date,
                "line_ids": items,
            }
            move = self.env["account.move"].create(values)
            move._post(soft=False)
            taken, booked = move.line_ids.sorted("id")
            (suspense + taken).reconcile()
            return booked
        left = item(waiting, -rest, sum(suspense.mapped("balance")) + balance)
        if not rest:
            commands = [Command.update(suspense.id, new)]
        elif suspense:
            commands = [Command.update(suspense.id, left), Command.create(new)]
        else:
            commands = [Command.create(left), Command.create(new)]
        move = self.move_id.with_context(
            skip_readonly_check=True, skip_account_move_synchronization=True
        )
        move.write({"line_ids": commands})
        return self.move_id.line_ids.browse(max(move.line_ids.ids)) if rest else suspense

    # OCA's screen

    def action_open_reconciliation(self) -> dict[str, Any]:
        self.ensure_one()
        action = self.env["ir.actions.actions"]._for_xml_id(
            "account_reconcile_oca.action_bank_statement_line_move_view_reconcile"
        )
        form = "account_reconcile_oca.bank_statement_line_form_reconcile_view"
        return action | {"domain": [("id", "=", self.id)], "context": {"view_ref": form}}

    def _check_not_being_matched(self) -> None:
        if self._waiting_items():
            raise UserError(
                self.env._("This line is being matched with its debits. Wait for that.")
            )

    def reconcile_bank_line(self) -> Any:
        self._check_not_being_matched()
        result = super().reconcile_bank_line()
        self.sudo()._name_matched_batch()  # see _match_by_itself
        return result

    def _name_matched_batch(self) -> None:
        """A person may match a line with something other than the batch that was proposed."""
        for line in self.filtered("is_reconciled"):
            moves = line.move_id
            for _step in range(2 if line.reconcile_mode == "keep" else 1):
                partials = moves.line_ids.matched_debit_ids | moves.line_ids.matched_credit_ids
                moves |= partials.debit_move_id.move_id | partials.credit_move_id.move_id
            returns = self.env["payment.return"].search([("move_id", "in", moves.ids)])
            batches = moves.origin_payment_id.direct_debit_batch_id
            batches |= returns.line_ids.collection_id.batch_id
            if line.debit_batch_id not in batches or not line.debit_batch_id:
                line.write({"debit_batch_id": batches[:1].id, "debit_date": False})
            line.write({"debit_difference": 0, "debit_note": False})

    def _leave_to_person(self) -> None:
        """Odoo also comes here with no line at all, whenever a journal item is written."""
        if ours := self.filtered("debit_batch_id"):
            note = self.env._("The match was undone.")
            ours.write({"is_left_to_person": True, "debit_note": note})
            ours._waiting_items().unlink()

    def unreconcile_bank_line(self) -> Any:
        self._leave_to_person()
        return super().unreconcile_bank_line()

    def action_undo_reconciliation(self) -> Any:
        self._leave_to_person()
        return super().action_undo_reconciliation()

    def _all_partials_lines(self, lines: models.Model) -> models.Model:
        if self.debit_batch_id and len(self.move_id.line_ids.matched_debit_ids) > PAYMENTS_LISTED:
            return self.env["account.partial.reconcile"]
        return super()._all_partials_lines(lines)
