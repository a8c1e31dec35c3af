from itertools import zip_longest

from odoo import api, models
from odoo.exceptions import ValidationError
from odoo.tools import format_amount

from odoo.addons.invoice_run.context_keys import DEBIT_EDIT

from ..rules import schedule
from .direct_debit import FOLLOWING


class DirectDebitSchedule(models.AbstractModel):
    """Keeps invoices' debits in step with their journal items, until a person edits them."""

    _name = "direct.debit.schedule"
    _description = "Debits of Invoices"

    @api.model
    def _wanted(self, move: models.Model) -> list[schedule.Instalment] | None:
        """The schedule that the journal items give, or None when the debits stay as they are."""
        if move.move_type != "out_invoice":
            return []
        if move.direct_debit_manual or move.state == "cancel":
            return None
        # Changing a payment term does not change what was posted with it.
        if not (move._takes_direct_debits() if move.state == "draft" else move.direct_debit_ids):
            return []
        return [
            (line.date_maturity or move.date, move.currency_id._to_minor(line.amount_currency))
            for line in move._receivable_lines()
        ]

    @api.model
    def _follow_journal_items(self, moves: models.Model) -> None:
        # sudo: the debits follow whoever changes the invoice, a salesperson too.
        moves = moves.sudo().with_context(**{DEBIT_EDIT: FOLLOWING})
        moves = moves.filtered(lambda move: move.is_invoice(include_receipts=True))
        to_create, to_delete, changed = [], [], moves.browse()
        for move in moves:
            if (wanted := self._wanted(move)) is None:
                continue
            currency, debits = move.currency_id, move.direct_debit_ids._by_date()
            held = {debit: (debit.date, currency._to_minor(debit.amount)) for debit in debits}
            if sorted(held.values()) == sorted(wanted):
                continue
            changed |= move
            locked = debits.filtered("collection_id")
            rest = schedule.beside_locked(wanted, [held[debit] for debit in locked])
            for debit, instalment in zip_longest(debits - locked, rest):
                if instalment is None:
                    to_delete.append(debit.id)
                    continue
                values = {"date": instalment[0], "amount": currency._from_minor(instalment[1])}
                if debit is None:
                    to_create.append(values | {"move_id": move.id})
                elif held[debit] != instalment:
                    debit.write(values)
        if to_delete:
            moves.env["direct.debit"].browse(to_delete).unlink()
        if to_create:
            moves.env["direct.debit"].create(to_create)
        changed.invalidate_recordset(["direct_debit_ids"])  # for their order

    @api.model
    def _check_total(self, moves: models.Model) -> None:
        for move in moves.filtered("direct_debit_manual"):
            currency, gap = move.currency_id, move.direct_debit_gap
            if not currency.is_zero(gap):
                raise ValidationError(
                    self.env._(
                        "The direct debits of %(invoice)s add up to %(debits)s, but its total "
                        "is %(total)s. Correct them, or regenerate them.",
                        invoice=move.display_name,
                        debits=format_amount(self.env, move.amount_total - gap, currency),
                        total=format_amount(self.env, move.amount_total, currency),
                    )
                )

    @api.model
    def _edited(self, moves: models.Model) -> None:
        """On a posted invoice the debits must add up at once, and the edit is logged."""
        moves.invalidate_recordset(["direct_debit_ids"])  # for their order
        posted = moves.filtered(lambda move: move.state == "posted")
        self._check_total(posted)
        posted._message_log_batch(
            {
                move.id: self.env._(
                    "Direct debits changed to: %(debits)s",
                    debits="; ".join(move.direct_debit_ids._describe()),
                )
                for move in posted
            }
        )
