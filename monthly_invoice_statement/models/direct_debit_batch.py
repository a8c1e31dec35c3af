from typing import Any

from odoo import api, fields, models
from odoo.tools import SQL

# At the rate at which the debits were sent, so that the batch's amounts can be compared.
# A payment that is set off against its own return brought no money.
RECEIVED = """
    SELECT one.batch_id, sum(partial.debit_amount_currency * one.amount_company / one.amount)
      FROM direct_debit_collection one
      JOIN account_payment payment ON payment.id = one.payment_id
      JOIN account_move_line item
        ON item.move_id = payment.move_id AND item.account_id = payment.outstanding_account_id
      JOIN account_partial_reconcile partial ON partial.debit_move_id = item.id
      JOIN account_move_line other ON other.id = partial.credit_move_id
      LEFT JOIN payment_return_line line ON line.id = one.return_line_id
      LEFT JOIN payment_return returned ON returned.id = line.return_id
     WHERE one.batch_id = ANY(%s) AND one.amount > 0
       AND other.move_id IS DISTINCT FROM returned.move_id
  GROUP BY one.batch_id
"""


class DirectDebitBatch(models.Model):
    _inherit = "direct.debit.batch"

    amount_received = fields.Monetary(
        compute="_compute_amount_received",
        help="What statements have credited for its debits, also for those that came back later.",
    )
    statement_line_ids = fields.One2many(
        "account.bank.statement.line", "debit_batch_id", readonly=True
    )
    statement_line_count = fields.Integer("Statement Lines", compute="_compute_amount_received")

    @api.depends("statement_line_ids.is_reconciled")
    def _compute_amount_received(self) -> None:
        self.env.flush_all()
        received = dict(self.env.execute_query(SQL(RECEIVED, self.ids)))
        lines = self.env["account.bank.statement.line"]
        counts = dict(
            lines._read_group([("debit_batch_id", "in", self.ids)], ["debit_batch_id"], ["__count"])
        )
        for batch in self:
            batch.amount_received = received.get(batch._origin.id, 0)
            batch.statement_line_count = counts.get(batch._origin, 0)

    def action_view_statement_lines(self) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id(
            "monthly_invoice_statement.statement_line_action"
        )
        return action | {
            "domain": [("debit_batch_id", "in", self.ids)],
            "context": {},
            "path": False,
        }
