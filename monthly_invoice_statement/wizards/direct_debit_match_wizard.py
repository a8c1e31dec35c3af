from odoo import api, fields, models
from odoo.exceptions import UserError

from ..rules import matching


class DirectDebitMatchWizard(models.TransientModel):
    """Matches a statement line with a whole block of debits, and books what differs."""

    _name = "direct.debit.match.wizard"
    _description = "Match a Statement Line with a Batch"
    _check_company_auto = True

    statement_line_id = fields.Many2one(
        "account.bank.statement.line", required=True, ondelete="cascade"
    )
    company_id = fields.Many2one(related="statement_line_id.company_id")
    journal_id = fields.Many2one(related="statement_line_id.journal_id")
    batch_id = fields.Many2one(
        "direct.debit.batch",
        "Payment Batch",
        compute="_compute_proposal",
        store=True,
        readonly=False,
        ondelete="cascade",
        domain="[('journal_id', '=', journal_id), ('state', '=', 'executed')]",
    )
    collection_date = fields.Date(
        help="When empty: the part of the batch that is nearest to the amount."
    )
    account_id = fields.Many2one(
        "account.account",
        "Book the Difference In",
        compute="_compute_proposal",
        store=True,
        readonly=False,
        check_company=True,
        domain=[("account_type", "not in", ["asset_cash", "off_balance"])],
    )
    currency_id = fields.Many2one("res.currency", compute="_compute_amounts")
    amount_line = fields.Monetary("On the Statement", compute="_compute_amounts")
    item_count = fields.Integer("Open Items", compute="_compute_amounts")
    amount_items = fields.Monetary("Their Sum", compute="_compute_amounts")
    difference = fields.Monetary(compute="_compute_amounts")

    @api.depends("statement_line_id")
    def _compute_proposal(self) -> None:
        for wizard in self:
            wizard.batch_id = wizard.statement_line_id.debit_batch_id
            wizard.account_id = (
                wizard.journal_id.default_expense_account_id or wizard.company_id.expense_account_id
            )

    def _nearest(self) -> matching.Match | None:
        self.statement_line_id.check_access("read")
        # sudo: see the statement line's _match_by_itself.
        matcher, line = (
            self.env["direct.debit.matcher"].sudo(),
            self.statement_line_id._origin.sudo(),
        )
        read = matcher._read_lines(line) if self.batch_id and line else {}
        if not read:
            return None
        read[line].batch = self.batch_id._origin.id
        items = matcher._open_items(line, read)
        return items.nearest(read[line], self.batch_id._origin.id, self.collection_date)

    @api.depends("statement_line_id", "batch_id", "collection_date")
    def _compute_amounts(self) -> None:
        for wizard in self:
            line, match = wizard.statement_line_id._origin, wizard._nearest()
            wizard.currency_id = line._get_reconcile_currency()
            wizard.amount_line = line._open_amount()
            wizard.item_count = (
                sum(bool(part.item and part.amount) for part in match.parts) if match else 0
            )
            wizard.difference = wizard.currency_id._from_minor(match.difference) if match else 0
            wizard.amount_items = wizard.amount_line - wizard.difference if match else 0

    def action_match(self) -> None:
        self.ensure_one()
        line = self.statement_line_id
        line.check_access("write")
        line._check_not_being_matched()
        if line.is_reconciled:
            raise UserError(self.env._("This line is already matched."))
        if not (match := self._nearest()):
            raise UserError(self.env._("Choose a batch and a date that have something open."))
        if match.difference and self.account_id in (
            self.account_id.browse(),
            line.journal_id.suspense_account_id,
        ):
            raise UserError(self.env._("Choose the account for the difference."))
        # sudo: see the statement line's _match_by_itself.
        self.env["direct.debit.matcher"].sudo()._queue({line.sudo(): match}, self.account_id)
