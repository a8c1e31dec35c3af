"""OCA books the return; here the debit follows."""

from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError
from odoo.tools.misc import clean_context

from odoo.addons.invoice_run.context_keys import IN_JOB, POST_RETURN
from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR, require_group

from .account_move import AT_ONCE


class PaymentReturn(models.Model):
    _name = "payment.return"
    _inherit = ["payment.return", "guarded.fields.mixin"]

    answer_id = fields.Many2one(
        "direct.debit.answer", "Imported File", readonly=True, copy=False, index="btree_not_null"
    )
    task = fields.Selection([("book", "Book")], readonly=True, copy=False)
    problem = fields.Text("Why It Waits", readonly=True, copy=False)
    collection_id = fields.Many2one(related="line_ids.collection_id")
    reason_id = fields.Many2one(related="line_ids.reason_id")
    reference = fields.Char("End-to-End Id", related="line_ids.reference")
    fee_amount = fields.Float("Fee", related="line_ids.expense_amount")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"answer_id", "task", "problem"}

    def _task_book(self) -> None:
        for returned in self.with_context(tracking_disable=True):
            returned.action_confirm()

    def _task_failed(self, _task: str, reason: str) -> None:
        self.problem = reason

    def _get_collections(self) -> models.Model:
        return self.line_ids.collection_id

    def action_confirm(self) -> bool:
        self.ensure_one()
        if self.state == "done":
            return True
        self.line_ids._link_collections()
        if not (collections := self._get_collections()):
            return super().action_confirm()
        require_group(self.env, ADMINISTRATOR)
        self.check_access("write")
        self._check_debits(collections)
        # sudo: collections, debits and holds are closed to writing.
        # The form's defaults come along with a click, and are not meant for the journal entry.
        env = self.env(context=clean_context(self.env.context), su=True)
        returned = self.with_env(env).with_company(collections.company_id)
        batch = collections.batch_id[0]
        returned.write(
            {
                "company_id": batch.company_id.id,
                "journal_id": batch.journal_id.id,
                "payment_method_line_id": batch.payment_method_line_id.id,
                "date": self.date or batch.company_id._billing_today(),
                "problem": False,
            }
        )
        # The bank's answer shows that it has the file.
        returned._get_collections().batch_id.filtered("is_sepa")._mark_sent()
        super(PaymentReturn, returned.with_context(**{POST_RETURN: AT_ONCE})).action_confirm()
        for line in returned.line_ids.filtered("collection_id"):
            returned.env["direct.debit.collection.return"]._mark_returned(line.collection_id, line)
        # An import tells each customer of all their returns at its end.
        untold = returned._get_collections().filtered("untold_outcome")
        if self.env.context.get(IN_JOB) and returned.answer_id.is_working:
            untold.untold_answer_id = returned.answer_id
        else:
            returned.env["direct.debit.return.mail"]._send(untold)
        return True

    def _check_debits(self, collections: models.Model) -> None:
        if len(collections) != len(self.line_ids):
            raise UserError(self.env._("Each line of this return needs a direct debit of its own."))
        payments = collections.payment_id
        if len({(p.journal_id, p.outstanding_account_id, p.currency_id) for p in payments}) > 1:
            raise UserError(self.env._("Enter a return for each bank journal and currency."))
        for line in self.line_ids:
            if problem := line.collection_id._why_not_returnable(line.amount):
                raise UserError(problem)

    def _prepare_return_move_vals(self) -> dict[str, Any]:
        values = super()._prepare_return_move_vals()
        # A debit can be refused ahead of its date, and its payment is not undone before it exists.
        days = self._get_collections().payment_id.mapped("date")
        return values | {"date": max([self.date, *days])}

    def _prepare_move_line(self, move: models.Model, total_amount: float) -> dict[str, Any]:
        values = super()._prepare_move_line(move, total_amount)
        if not (collections := self._get_collections()):
            return values
        return values | {
            "account_id": collections.payment_id.outstanding_account_id.id,
            "partner_id": collections.partner_id.id if len(collections.partner_id) == 1 else False,
            "currency_id": collections.currency_id.id,
            "amount_currency": -sum(collections.mapped("amount")),
        }

    def _principal_line(self) -> models.Model:
        """The journal item of the amount that came back, which OCA makes after those of fees."""
        return self.move_id.line_ids.sorted("id")[-1:]

    def _booked_collections(self) -> models.Model:
        return self._get_collections().filtered(lambda c: c.return_line_id.return_id in self)

    def action_cancel(self) -> None:
        if not self._booked_collections():
            return super().action_cancel()
        require_group(self.env, ADMINISTRATOR)
        self.check_access("write")
        returns = self.sudo()  # sudo: collections, debits and holds are closed to writing
        fees = returns.line_ids.fee_move_id
        returns.line_ids.filtered("is_refusal")._outstanding_lines().filtered(
            lambda line: not line.matched_debit_ids.debit_move_id.statement_line_id
        ).remove_move_reconcile()
        waiting = (returns.move_id | fees).line_ids.filtered(lambda line: line.credit)
        if waiting.matched_debit_ids:
            raise UserError(
                self.env._("A return that is matched to a bank statement cannot be cancelled.")
            )
        returns.env["direct.debit.collection.return"]._unmark_returned(
            returns._booked_collections()
        )
        fees.button_draft()
        fees.button_cancel()
        returns.line_ids.fee_move_id = False
        super(PaymentReturn, returns).action_cancel()

    def write(self, vals: dict[str, Any]) -> bool:
        changes = {"state", "move_id", "line_ids", "company_id"}.intersection(vals)
        if changes and not self.env.su:
            self.line_ids._check_not_booked()
        return super().write(vals)
