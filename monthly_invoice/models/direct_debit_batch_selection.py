"""Which debits a payment batch takes, and why it leaves the others out."""

from typing import Any

from odoo import api, fields, models
from odoo.fields import Domain
from odoo.tools import format_amount

# The form lists this many, so that it stays quick; the button above it opens them all.
PREVIEW_SIZE = 80
CRITERIA = (
    "state",
    "company_id",
    "category_id",
    "date_from",
    "date_to",
    "payment_method_line_id",
    "include_small_invoices",
    "include_other_subscriptions",
)
THREE_YEARS = [
    ("recurring_rule_type", "=", "years"),
    ("recurring_interval", "=", 1),
    ("recurring_rule_boundary", "=", "limited"),
    ("recurring_rule_count", "=", 3),
]


class DirectDebitBatch(models.Model):
    _inherit = "direct.debit.batch"

    include_small_invoices = fields.Boolean(
        "Smaller Invoices",
        tracking=True,
        help="Also take invoices whose total is not above the minimum amount for direct debits.",
    )
    include_other_subscriptions = fields.Boolean(
        "Other Subscriptions",
        tracking=True,
        help="Also take the category's invoices that are not of a three-year annual subscription.",
    )
    amount_total = fields.Monetary("Total", compute="_compute_totals")
    debit_count = fields.Integer("Debits", compute="_compute_totals")
    preview_debit_ids = fields.Many2many(
        "direct.debit", string="Direct Debits to Pay", compute="_compute_preview"
    )
    is_preview_cut = fields.Boolean(compute="_compute_preview")
    left_out_count = fields.Integer("Left Out", compute="_compute_left_out")
    left_out_text = fields.Text("Why Left Out", compute="_compute_left_out")

    @api.model
    def _fields_fixed_by_execution(self) -> set[str]:
        switches = {"include_small_invoices", "include_other_subscriptions"}
        return super()._fields_fixed_by_execution() | switches

    def _set_up_to_do(self) -> list[str]:
        """For the settings: what keeps a first batch, made with the defaults, from going out."""
        missing = self._setup_problems()
        if not self.company_id.email:
            missing.append(self.env._("The company has no email address to mail customers from."))
        return missing

    def _due_domain(self) -> Domain:
        """Open debits up to the end date, unless they are another category's business."""
        self.ensure_one()
        if not (self.category_id and self.date_from and self.date_to):
            return Domain.FALSE
        categories = [self.category_id._origin.id, False]
        return Domain(
            [
                ("company_id", "child_of", self.company_id._origin.ids),
                ("state", "!=", "paid"),
                ("date", "<=", self.date_to),
                *_invoice(
                    [("state", "=", "posted"), ("direct_debit_category_id", "in", categories)]
                ),
            ]
        )

    def _before_start_domain(self) -> Domain:
        return Domain("date", "<", self.date_from)

    def _exclusions(self) -> list[tuple[str, Domain]]:
        """Why a due debit is left out, with the debits that each reason applies to."""
        reasons = [
            (self.env._("due before the start date"), self._before_start_domain()),
            (
                self.env._("of a branch, which makes its own batches"),
                Domain("company_id", "!=", self.company_id._origin.id),
            ),
            (self.env._("already taken by a batch"), Domain("collection_id", "!=", False)),
            (
                self.env._("the invoice has no subscription category"),
                _invoice([("direct_debit_category_id", "=", False)]),
            ),
            (
                self.env._("the invoice is blocked, or a payment for it is on its way"),
                _invoice([("payment_state", "not in", ["not_paid", "partial"])]),
            ),
        ]
        if not self.include_other_subscriptions:
            reasons.append(
                (
                    self.env._("not of a three-year annual subscription"),
                    ~_invoice([("subscription_id.template_id", "any", THREE_YEARS)]),
                )
            )
        if not self.include_small_invoices:
            minimum = self.company_id.direct_debit_min_amount
            reasons.append(
                (
                    self.env._(
                        "the invoice's total is not above %(minimum)s",
                        minimum=format_amount(self.env, minimum, self.currency_id),
                    ),
                    _invoice([("amount_total_signed", "<=", minimum)]),
                )
            )
        return reasons

    def _debit_domain(self) -> Domain:
        if (due := self._due_domain()).is_false():
            return due
        return due & ~Domain.OR(domain for _reason, domain in self._exclusions())

    def _debits(self) -> models.Model:
        """The debits of an archived subscription are still owed."""
        return self.env["direct.debit"].with_context(active_test=False)

    @api.depends(*CRITERIA, "collection_ids.amount_company")
    def _compute_totals(self) -> None:
        new = self.filtered(lambda batch: batch.state == "new")
        for batch in new:
            [(batch.debit_count, total)] = self._debits()._read_group(
                batch._debit_domain(), [], ["__count", "amount_open_company:sum"]
            )
            batch.amount_total = total
        totals = (self - new)._collection_totals()
        for batch in self - new:
            own = [total for (key, _state), total in totals.items() if key == batch._origin.id]
            batch.debit_count = sum(count for count, _amount in own)
            batch.amount_total = sum(amount for _count, amount in own)

    @api.depends(*CRITERIA)
    def _compute_preview(self) -> None:
        for batch in self:
            domain = batch._debit_domain() if batch.state == "new" else Domain.FALSE
            debits = self._debits().search(domain, limit=PREVIEW_SIZE + 1)
            batch.preview_debit_ids = debits[:PREVIEW_SIZE]
            batch.is_preview_cut = len(debits) > PREVIEW_SIZE

    @api.depends(*CRITERIA)
    @api.depends_context("lang")
    def _compute_left_out(self) -> None:
        for batch in self:
            counts = batch._count_left_out() if batch.state == "new" else {}
            batch.left_out_count = sum(counts.values())
            batch.left_out_text = "\n".join(f"{count}: {why}" for why, count in counts.items())

    def _count_left_out(self) -> dict[str, int]:
        """Each debit counts once, under the first reason that applies to it."""
        counts: dict[str, int] = {}
        if (remaining := self._due_domain()).is_false():
            return counts
        for reason, domain in self._exclusions():
            if count := self._debits().search_count(remaining & domain):
                counts[reason] = count
            remaining &= ~domain
        return counts

    def action_update_debits(self) -> None:
        """The list is never stored, so updating it is reading it again."""
        self._as_administrator()
        self.invalidate_recordset()

    def _debits_action(self, domain: Domain, name: str) -> dict[str, Any]:
        action = self.env["ir.actions.actions"]._for_xml_id("monthly_invoice.direct_debit_action")
        return action | {
            "display_name": name,
            "name": name,
            "path": False,
            "domain": list(domain),
            "context": {"active_test": False},
        }

    def action_view_debits(self) -> dict[str, Any]:
        self.ensure_one()
        if self.state == "new":
            return self._debits_action(self._debit_domain(), self.env._("Direct Debits to Pay"))
        actions = self.env["ir.actions.actions"]
        action = actions._for_xml_id("monthly_invoice.direct_debit_collection_action")
        context = {"search_default_failed": self.env.context.get("only_failed", False)}
        return action | {"domain": [("batch_id", "=", self.id)], "context": context}

    def action_view_left_out(self) -> dict[str, Any]:
        domain = self._due_domain() & ~self._debit_domain()
        return self._debits_action(domain, self.env._("Left Out"))


def _invoice(domain: list[Any]) -> Domain:
    return Domain("move_id", "any", domain)
