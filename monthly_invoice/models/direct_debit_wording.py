from typing import Any

from odoo import api, models
from odoo.tools import format_amount, format_date

FEW = 3  # debits or payments that are printed one by one under the total


class DirectDebitWording(models.AbstractModel):
    """What an invoice's form, PDF, mail and e-invoice say of its debits.

    It uses sudo, since whoever may read or print the invoice is told how it is debited.
    """

    _name = "direct.debit.wording"
    _description = "Wording About an Invoice's Debits"

    @api.model
    def _heading(self, move: models.Model) -> str:
        if move.amount_residual or move._awaited_collections():
            return self.env._("Will be collected by direct debit:")
        return self.env._("Direct debits:")

    @api.model
    def _schedule(self, move: models.Model, debits: models.Model) -> list[str]:
        """For the form and the PDF: every debit, and where it stands."""
        start, end = (format_date(self.env, day) for day in move._billing_period())
        lines = [
            self.env._("Billing period: %(start)s to %(end)s", start=start, end=end),
            self._heading(move),
        ]
        for debit, text in zip(debits, debits._describe(), strict=True):
            lines.append(text if debit.status == "scheduled" else f"{text} ({debit.status_text})")
        return lines

    @api.model
    def _what_is_taken(self, move: models.Model) -> list[str]:
        """For the mail and the e-invoice."""
        return [
            self.env._(
                "%(amount)s on %(date)s",
                amount=format_amount(self.env, amount, move.currency_id),
                date=format_date(self.env, debit._expected_date()),
            )
            for debit in move.sudo().direct_debit_ids._by_date()
            if (amount := debit._expected_amount())
        ]

    @api.model
    def _has_many_debits(self, move: models.Model) -> bool:
        return len(move.sudo().direct_debit_ids) > FEW

    @api.model
    def _payments_to_print(self, move: models.Model, rows: list[Any]) -> list[Any]:
        """Beside a long list of debits, which says which are paid, many payments make one row."""
        kinds = ("is_refund", "is_exchange", "is_awaited")
        paid = [row for row in rows if not any(map(row.get, kinds))]
        if len(paid) <= FEW or not self._has_many_debits(move):
            return rows
        total = {"is_sum": True, "amount": sum(row["amount"] for row in paid)}
        last = max(paid, key=lambda row: row["date"])
        return [last | total, *(row for row in rows if row not in paid)]
