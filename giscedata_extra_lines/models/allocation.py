"""Hands the terms of extra lines out to invoices, whether these exist yet or not."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from odoo import models

from ..rules.terms import Term


@dataclass(frozen=True)
class Invoice:
    """What an extra line needs to know of an invoice."""

    day: date
    journal: models.Model  # for a rectifying invoice, that of the invoice which it corrects
    partner: models.Model
    currency: models.Model
    position: models.Model
    sign: int = 1  # -1 for a credit note
    has: frozenset[int] = frozenset()  # the extra lines that are on it


class Allocation:
    """Remembers what it has handed out, so that no two invoices get the same term.

    Between transactions, the stored amounts do that: each term updates its line's row, so the
    later of two transactions fails to serialise and is tried again.
    """

    def __init__(self, lines: models.Model) -> None:
        self.charges = {line: line._charge() for line in lines}

    def _candidates(self, lines: models.Model, invoice: Invoice) -> list[models.Model]:
        return [line for line in lines if line.id not in invoice.has]

    def take(self, lines: models.Model, invoice: Invoice, settle: bool = False) -> dict[Any, Term]:
        """The term that the invoice takes of each of these lines, where it takes one."""
        return {
            line: term
            for line in self._candidates(lines, invoice)
            if invoice.journal in line.journal_ids
            and (term := self.charges[line].take(invoice.day, settle))
        }

    def invoice_lines(
        self, lines: models.Model, invoice: Invoice, settle: bool = False
    ) -> list[dict[str, Any]]:
        terms = self.take(lines, invoice, settle)
        billing = lines.env["giscedata.extra.line.billing"]
        return [billing._prepare_invoice_line(line, term, invoice) for line, term in terms.items()]

    def kept_out_by_journal(self, lines: models.Model, invoice: Invoice) -> list[models.Model]:
        return [
            line
            for line in self._candidates(lines, invoice)
            if invoice.journal not in line.journal_ids and self.charges[line].next_term(invoice.day)
        ]
