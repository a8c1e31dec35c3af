from collections import Counter
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.fields import Domain
from odoo.tools import SQL, format_amount, format_date

from odoo.addons.invoice_run.context_keys import DEBIT_EDIT
from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR, require_group

from ..rules import schedule

# Values of the context key DEBIT_EDIT.
FOLLOWING = object()  # the debits are being copied from the journal items
CHECKED_LATER = object()  # several debits change at once, and their invoice checks the sum

SCHEDULE_FIELDS = {"move_id", "date", "amount"}
# The state comes from the books: paying moves it forward, and undoing a payment moves it back.
TRANSITIONS = {
    "unpaid": {"partial", "paid"},
    "partial": {"paid", "unpaid"},
    "paid": {"partial", "unpaid"},
}

# A batch takes a debit while all three hold, and asks again just before it makes the payment.
POSTED = Domain("move_id.state", "=", "posted")
OPEN = Domain("state", "!=", "paid")
PAYABLE = Domain("move_id.payment_state", "in", ["not_paid", "partial", "in_payment"])
PAST_THE_END = """
    SELECT debit.id FROM sale_subscription ended
      JOIN account_move move ON move.subscription_id = ended.id
      JOIN direct_debit debit ON debit.move_id = move.id AND debit.date > ended.unsettled_after
     WHERE ended.unsettled_after IS NOT NULL
       AND EXISTS (SELECT FROM account_move_line
                    WHERE move_id = move.id AND end_date > ended.unsettled_after)
"""


class DirectDebit(models.Model):
    """One instalment of a customer invoice. What is open of it comes from the books."""

    _name = "direct.debit"
    _inherit = ["guarded.fields.mixin", "state.transitions.mixin", "debit.status.mixin"]
    _description = "Direct Debit"
    _order = "date, id"
    _rec_names_search = ["move_id", "partner_id"]

    move_id = fields.Many2one(
        "account.move", "Invoice", required=True, index=True, ondelete="cascade"
    )
    date = fields.Date(required=True, index=True)
    amount = fields.Monetary(required=True)
    amount_open = fields.Monetary("Open", compute="_compute_amount_open", store=True)
    amount_open_company = fields.Monetary(
        "Open in Company Currency",
        compute="_compute_amount_open",
        store=True,
        currency_field="company_currency_id",
    )
    state = fields.Selection(
        [("unpaid", "Unpaid"), ("partial", "Partly paid"), ("paid", "Paid")],
        "In the Books",
        compute="_compute_amount_open",
        store=True,
    )
    company_id = fields.Many2one(related="move_id.company_id", store=True)
    currency_id = fields.Many2one(related="move_id.currency_id", store=True)
    company_currency_id = fields.Many2one(
        related="company_id.currency_id", string="Company Currency"
    )
    partner_id = fields.Many2one(related="move_id.commercial_partner_id", string="Customer")
    category_id = fields.Many2one(related="move_id.direct_debit_category_id")
    move_state = fields.Selection(related="move_id.state", string="Invoice Status")
    collection_ids = fields.One2many("direct.debit.collection", "debit_id", "Attempts")
    collection_id = fields.Many2one(
        "direct.debit.collection",
        "Live Collection",
        compute="_compute_collection_id",
        store=True,
        index="btree_not_null",
    )
    batch_id = fields.Many2one(related="collection_id.batch_id")
    has_earlier_unpaid = fields.Boolean(
        "Earlier Debit Unpaid", compute="_compute_has_earlier_unpaid"
    )
    waits_for_online_payment = fields.Boolean(compute="_compute_waits_for_online_payment")

    _amount_positive = models.Constraint(
        "CHECK (amount > 0)", "A direct debit must be for more than zero."
    )
    _open = models.Index("(company_id, date) WHERE state != 'paid'")

    @api.model
    def _guarded_fields(self) -> set[str]:
        derived = {name for name, field in self._fields.items() if field.compute}
        return super()._guarded_fields() | derived | {"collection_ids"}

    @api.model
    def _transitions(self) -> dict[str, set[str]]:
        return TRANSITIONS

    @api.model
    def _conditions_to_collect(self) -> list[tuple[Domain, str]]:
        """What must hold for a debit to be collected, and the reason to give when it does not."""
        paid_online = self.env["payment.transaction"]._holding_debits().invoice_ids
        return [
            (POSTED, self.env._("the invoice is no longer posted")),
            (OPEN, self.env._("paid in the meantime")),
            (PAYABLE, self.env._("the invoice is blocked")),
            (
                Domain("move_id", "not in", paid_online.ids),
                self.env._("an online payment of the invoice is under way"),
            ),
            (
                Domain("id", "not in", self._past_an_unsettled_end()),
                self.env._("the subscription has ended, and its unused days wait for a decision"),
            ),
        ]

    @api.model
    def _past_an_unsettled_end(self) -> list[int]:
        for model, names in (
            ("sale.subscription", ["unsettled_after"]),
            ("account.move", ["subscription_id"]),
            ("direct.debit", ["move_id", "date"]),
        ):
            self.env[model].flush_model(names)
        return [row[0] for row in self.env.execute_query(SQL(PAST_THE_END))]

    @api.model
    def _unmet_conditions(self) -> list[tuple[str, Domain]]:
        """Why no batch takes an open debit of a posted invoice, with the debits concerned."""
        return [
            (reason, ~condition)
            for condition, reason in self._conditions_to_collect()
            if condition not in (POSTED, OPEN)
        ]

    def _collectable(self) -> Self:
        """Of these open debits, those that we have the means to collect."""
        return self

    def _holds(self, company: models.Model) -> list[tuple[str, Domain]]:
        """What makes a debit's status "held", given how the company collects."""
        return self._unmet_conditions()

    def _first_that_applies(self, conditions: list[tuple[Any, Domain]]) -> dict[Self, Any]:
        found: dict[Self, Any] = {}
        debits = self.with_context(active_test=False)
        any_of = Domain.OR(domain for _value, domain in conditions)
        left = debits.search(Domain("id", "in", self.ids) & any_of)
        for value, domain in conditions:
            matching = debits.search(Domain("id", "in", left.ids) & domain)
            found |= dict.fromkeys(matching, value)
            left -= matching
        return found

    def _statuses(self, company: models.Model) -> list[tuple[str, Domain]]:
        taken = [
            (status, Domain("collection_id", "any", condition))
            for status, condition in self.collection_id._statuses(company)
            if status in ("received", "overdue")
        ]
        return [
            ("cancelled", Domain("move_id.state", "=", "cancel")),
            *taken,
            ("to_collect", Domain("collection_id", "!=", False)),
            ("paid_otherwise", ~OPEN),
            ("scheduled", ~POSTED),
            ("held", Domain.OR(domain for _reason, domain in self._holds(company))),
            ("overdue", Domain("date", "<", company._billing_today())),
            ("scheduled", Domain.TRUE),
        ]

    @api.depends("collection_id.status", "move_id.state", "move_id.payment_state", "state", "date")
    def _compute_status(self) -> None:
        super()._compute_status()

    def _status_details(self) -> dict[Any, str]:
        by_status = self.grouped("status")
        details = {
            debit: debit.collection_id._to_collect_text()
            for debit in by_status.get("to_collect", ())
        }
        for company, held in by_status.get("held", self.browse()).grouped("company_id").items():
            for debit, reason in held._first_that_applies(held._holds(company)).items():
                details[debit] = self.env._("Held: %(reason)s", reason=reason)
        return details

    def _expected_amount(self) -> float:
        """What a batch has taken, or is going to take."""
        return self.collection_id.amount or self.amount_open

    def _expected_date(self) -> Any:
        """The day on which the money is taken, once a batch has fixed that."""
        return self.collection_id.payment_id.date or self.date

    def _collection_day(self) -> Any:
        """The same, and for one that no batch has yet, the day that a batch would give it now."""
        return self._expected_date()

    def _online_payments(self) -> models.Model:
        invoices = ("invoice_ids", "in", self.move_id._origin.ids)
        return self.env["payment.transaction"]._holding_debits(invoices)

    @api.depends("move_id.transaction_ids.state", "move_id.transaction_ids.releases_debits")
    def _compute_waits_for_online_payment(self) -> None:
        invoices = set(self._online_payments().invoice_ids.ids)
        for debit in self:
            is_open = debit.state != "paid"
            debit.waits_for_online_payment = is_open and debit.move_id._origin.id in invoices

    def action_release_from_online_payment(self) -> None:
        """For an online payment that will never be completed."""
        require_group(self.env, ADMINISTRATOR)
        self.check_access("write")
        for transaction in self._online_payments():
            transaction.releases_debits = True
            note = self.env._(
                "The direct debits no longer wait for the online payment %(reference)s.",
                reference=transaction.reference,
            )
            invoices = transaction.invoice_ids
            invoices._message_log_batch(dict.fromkeys(invoices.ids, note))

    @api.depends("move_id.name", "date")
    @api.depends_context("lang")
    def _compute_display_name(self) -> None:
        for debit in self:
            invoice = debit.move_id.name or self.env._("Draft")
            debit.display_name = f"{invoice}, {format_date(self.env, debit.date)}"

    def _describe(self) -> list[str]:
        return [
            self.env._(
                "%(amount)s on %(date)s",
                amount=format_amount(
                    self.env, debit.amount, debit.currency_id or self.env.company.currency_id
                ),
                date=format_date(self.env, debit.date),
            )
            for debit in self
        ]

    @api.depends("collection_ids.state")
    def _compute_collection_id(self) -> None:
        for debit in self:
            debit.collection_id = debit.collection_ids.filtered(lambda c: c._is_live())[:1]

    def _by_date(self) -> Self:
        # Debits being typed into a form have neither a date nor a number yet.
        return self.sorted(
            lambda d: (d.date or fields.Date.to_date("9999-12-31"), d._origin.id or 0)
        )

    @api.depends(
        "move_id.amount_residual",
        "move_id.direct_debit_ids.date",
        "move_id.direct_debit_ids.amount",
        "move_id.matched_payment_ids.state",
    )
    def _compute_amount_open(self) -> None:
        # Loaded for all invoices at once.
        all_siblings = self.move_id._origin.direct_debit_ids
        all_siblings.fetch(["date", "amount", "currency_id", "company_id", "move_id"])
        all_siblings.collection_id.mapped("payment_id")
        self.move_id._origin._receivable_lines().matched_credit_ids.credit_move_id.mapped(
            "payment_id"
        )
        unbooked = self.move_id._origin.matched_payment_ids._paid_without_entry()
        for move, debits in self.grouped("move_id").items():
            currency = move.currency_id or self.env.company.currency_id
            siblings = (move.direct_debit_ids | debits)._by_date()
            by_payment: Counter[Any] = Counter()
            for partial in move._origin._receivable_lines().matched_credit_ids:
                amount = currency._to_minor(partial.debit_amount_currency)
                by_payment[partial.credit_move_id.payment_id] += amount
            amounts = schedule.open_amounts(
                [currency._to_minor(debit.amount) for debit in siblings],
                [
                    by_payment[p] if (p := debit.collection_id.payment_id) else 0
                    for debit in siblings
                ],
                currency._to_minor(
                    move._origin.amount_total
                    - move._origin.amount_residual
                    + unbooked.get(move._origin, 0)
                ),
                siblings._settled_in_turn(move._origin),
            )
            left = dict(zip(siblings, amounts, strict=True))
            rate = move.amount_total_signed / move.amount_total if move.amount_total else 1
            for debit in debits:
                whole = left[debit] == currency._to_minor(debit.amount)
                debit.state = "unpaid" if whole else "partial" if left[debit] else "paid"
                debit.amount_open = currency._from_minor(left[debit])
                debit.amount_open_company = currency._from_minor(left[debit]) * rate

    @api.depends("date", "move_id.direct_debit_ids.state")
    def _compute_has_earlier_unpaid(self) -> None:
        for debit in self:
            debit.has_earlier_unpaid = any(
                other.date and debit.date and other.date < debit.date and other.state != "paid"
                for other in debit.move_id.direct_debit_ids
            )

    @api.model
    def _check_amount(self, vals: dict[str, Any]) -> None:
        if "amount" in vals and (vals["amount"] or 0) <= 0:
            raise ValidationError(self.env._("A direct debit must be for more than zero."))

    def _check_unlocked(self) -> None:
        # sudo: the lock applies also to users who cannot read batches.
        if locked := self.sudo().filtered("collection_id")[:1]:
            raise UserError(
                self.env._(
                    "The debit %(debit)s is locked: the batch %(batch)s has collected it.",
                    debit=locked.display_name,
                    batch=locked.batch_id.name,
                )
            )

    @api.model
    def _edited(self, moves: models.Model) -> None:
        if self.env.context.get(DEBIT_EDIT) is FOLLOWING:
            return
        moves.check_access("write")
        if any(move.move_type != "out_invoice" for move in moves):
            raise ValidationError(self.env._("Only customer invoices have direct debits."))
        following = moves.filtered(lambda move: not move.direct_debit_manual)
        following.sudo().direct_debit_manual = True  # the field is guarded
        if self.env.context.get(DEBIT_EDIT) is not CHECKED_LATER:
            self.env["direct.debit.schedule"]._edited(moves)

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        for vals in vals_list:
            self._check_amount(vals)
        debits = super().create(vals_list)
        self._edited(debits.move_id)
        return debits

    def _settled_in_turn(self, move: models.Model) -> list[tuple[int, list[int]]]:
        """For an invoice's debits: what settled it apart from them, in order. A credit note for
        some of its days comes with the positions of the debits that fall on those days."""
        partials = move._receivable_lines().matched_credit_ids
        if not any(one.credit_move_id.move_type == "out_refund" for one in partials):
            return []
        whole, own, found = move._service_days(), self.collection_id.payment_id.move_id, []
        for other, some in (
            partials.sorted("id").grouped(lambda one: one.credit_move_id.move_id).items()
        ):
            days = other._service_days() if other.move_type == "out_refund" else None
            is_narrower = whole and days and (days.start > whole.start or days.end < whole.end)
            among = [
                n
                for n, debit in enumerate(self)
                if days and is_narrower and days.start <= debit.date <= days.end
            ]
            if other not in own:
                found.append(
                    (move.currency_id._to_minor(sum(some.mapped("debit_amount_currency"))), among)
                )
        return found

    def write(self, vals: dict[str, Any]) -> bool:
        if not SCHEDULE_FIELDS.intersection(vals):
            return super().write(vals)
        self._check_amount(vals)
        self._check_unlocked()
        if "move_id" in vals and self.move_id.ids != [vals["move_id"]]:
            raise UserError(self.env._("A direct debit cannot move to another invoice."))
        result = super().write(vals)
        self._edited(self.move_id)
        return result

    def unlink(self) -> bool:
        self._check_unlocked()
        moves = self.move_id
        result = super().unlink()
        self._edited(moves)
        return result

    def action_open_invoice(self) -> dict[str, Any]:
        return self.move_id._get_records_action()
