from typing import Any

from odoo import api, fields, models


class DirectDebitAnswer(models.Model):
    _inherit = "direct.debit.answer"

    statement_line_ids = fields.Many2many(
        "account.bank.statement.line", string="New Statement Lines", readonly=True
    )
    known_line_count = fields.Integer("Entries Already Known", readonly=True)
    statement_note = fields.Text(readonly=True)
    line_count = fields.Integer("Statement Lines", compute="_compute_line_counts")
    matched_line_count = fields.Integer("Matched with Debits", compute="_compute_line_counts")
    matching_line_count = fields.Integer("Being Matched", compute="_compute_line_counts")
    proposed_line_count = fields.Integer("Lines for You to Match", compute="_compute_line_counts")

    @api.depends("statement_line_ids.is_reconciled")
    def _compute_line_counts(self) -> None:
        for answer in self:
            ours = answer.statement_line_ids.filtered("debit_batch_id")
            waiting = ours.filtered(lambda line: not line.is_reconciled)
            answer.line_count = len(answer.statement_line_ids)
            answer.matched_line_count = len(ours - waiting)
            answer.matching_line_count = len(waiting.filtered("is_being_matched"))
            answer.proposed_line_count = len(waiting) - answer.matching_line_count

    def _finish(self) -> None:
        super()._finish()
        returns = (self.return_ids | self.known_return_ids).filtered(
            lambda one: one.state == "done"
        )
        self.env["direct.debit.matcher"]._match_waiting(returns)
        returns._dismiss_settled_sums(self.company_id)

    def action_view_statement_lines(self) -> dict[str, Any]:
        self.ensure_one()
        action = self.env["ir.actions.actions"]._for_xml_id(
            "monthly_invoice_statement.statement_line_action"
        )
        return action | {
            "domain": [("id", "in", self.statement_line_ids.ids)],
            "context": {},
            "path": False,
        }
