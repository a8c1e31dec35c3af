from typing import Any

from odoo import api, models
from odoo.fields import Domain
from odoo.tools import format_amount

from .direct_debit import OPEN, POSTED

# The form lists this many, so that it stays quick; the button above it opens them all.
PREVIEW_SIZE = 80
SWITCHES = ("include_small_invoices", "include_other_subscriptions")
CRITERIA = (
    "state",
    "company_id",
    "category_id",
    "date_from",
    "date_to",
    "payment_method_line_id",
    *SWITCHES,
)
THREE_YEARS = [
    ("recurring_rule_type", "=", "years"),
    ("recurring_interval", "=", 1),
    ("recurring_rule_boundary", "=", "limited"),
    ("recurring_rule_count", "=", 3),
]


def _invoice(domain: list[Any]) -> Domain:
    return Domain("move_id", "any", domain)


class DirectDebitBatchSelection(models.AbstractModel):
    """Which debits a payment batch takes, and why it leaves the others out."""

    _name = "direct.debit.batch.selection"
    _description = "Selection of a Batch's Debits"

    @api.model
    def _due_domain(self, batch: models.Model) -> Domain:
        """Open debits up to the end date, of the batch's category or of none."""
        batch.ensure_one()
        if not (batch.category_id and batch.date_from and batch.date_to):
            return Domain.FALSE
        categories = [batch.category_id._origin.id, False]
        return (
            Domain(
                [
                    ("company_id", "child_of", batch.company_id._origin.ids),
                    ("date", "<=", batch.date_to),
                    ("move_id.direct_debit_category_id", "in", categories),
                ]
            )
            & POSTED
            & OPEN
        )

    @api.model
    def _before_start_domain(self, batch: models.Model) -> Domain:
        return Domain("date", "<", batch.date_from)

    @api.model
    def _exclusions(self, batch: models.Model) -> list[tuple[str, Domain]]:
        """Why a due debit is left out, with the debits that each reason applies to."""
        reasons = [
            (self.env._("the due date is before the start date"), self._before_start_domain(batch)),
            (
                self.env._("the invoice is a branch's, which makes its own batches"),
                Domain("company_id", "!=", batch.company_id._origin.id),
            ),
            (self.env._("another batch has taken it"), Domain("collection_id", "!=", False)),
            (
                self.env._("the invoice has no subscription category"),
                _invoice([("direct_debit_category_id", "=", False)]),
            ),
            *batch._debits()._unmet_conditions(),
        ]
        if not batch.include_other_subscriptions:
            reasons.append(
                (
                    self.env._("the invoice is not of a three-year annual subscription"),
                    ~_invoice([("subscription_id.template_id", "any", THREE_YEARS)]),
                )
            )
        if not batch.include_small_invoices:
            minimum = batch.company_id.direct_debit_min_amount
            reasons.append(
                (
                    self.env._(
                        "the invoice's total is not above %(minimum)s",
                        minimum=format_amount(self.env, minimum, batch.currency_id),
                    ),
                    _invoice([("amount_total_signed", "<=", minimum)]),
                )
            )
        return reasons

    @api.model
    def _debit_domain(self, batch: models.Model) -> Domain:
        if (due := self._due_domain(batch)).is_false():
            return due
        return due & ~Domain.OR(domain for _reason, domain in self._exclusions(batch))

    @api.model
    def _count_left_out(self, batch: models.Model) -> dict[str, int]:
        """Each debit counts once, under the first reason that applies to it."""
        counts: dict[str, int] = {}
        if (remaining := self._due_domain(batch)).is_false():
            return counts
        for reason, domain in self._exclusions(batch):
            if count := batch._debits().search_count(remaining & domain):
                counts[reason] = count
            remaining &= ~domain
        return counts
