from odoo import api, models

from odoo.addons.invoice_run.context_keys import IN_JOB


class PaymentReturn(models.Model):
    _inherit = "payment.return"

    def action_confirm(self) -> bool:
        result = super().action_confirm()
        # An import does this once, at its end. sudo: see the statement line's _match_by_itself.
        if self._get_collections() and not self.env.context.get(IN_JOB):
            self.env["direct.debit.matcher"].sudo()._match_waiting(self.sudo())
        return result

    @api.model
    def _dismiss_settled_sums(self, company: models.Model) -> None:
        """A statement may give one bare sum for returns that another file has listed."""
        unnamed = [
            (name, "=", False) for name in ("collection_id", "reference", "mandate_reference")
        ]
        waiting = self.search(
            [
                ("company_id", "=", company.id),
                ("state", "=", "imported"),
                ("line_ids", "any", unnamed),
            ]
        )
        if not waiting:
            return
        lines = self.env["account.bank.statement.line"].search(
            [
                ("journal_id", "in", waiting.journal_id.ids),
                ("date", "in", waiting.mapped("date")),
                ("debit_batch_id", "!=", False),
                ("is_reconciled", "=", True),
            ]
        )
        settled = {(line.journal_id, line.date, round(-line.amount, 2)) for line in lines}
        for (journal, day), own in lines.grouped(lambda line: (line.journal_id, line.date)).items():
            settled.add((journal, day, round(-sum(min(line.amount, 0) for line in own), 2)))
        waiting.filtered(
            lambda one: (
                (one.journal_id, one.date, round(one.total_amount + one.fee_amount, 2)) in settled
            )
        ).write(
            {"state": "cancelled", "problem": self.env._("Another file has listed these returns.")}
        )
