from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.tools import frozendict

from odoo.addons.invoice_run.context_keys import DEBIT_EDIT, WITHOUT_DEBITS
from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING, require_group
from odoo.addons.invoice_run.models.run.account_move import DebitDetails
from odoo.addons.invoice_run.rules.periods import Span

from ..rules import schedule
from ..shortcuts import reconciled_payments
from .direct_debit import CHECKED_LATER


class AccountMove(models.Model):
    _name = "account.move"
    _inherit = ["account.move", "guarded.fields.mixin"]

    direct_debit_ids = fields.One2many("direct.debit", "move_id", "Direct Debits", groups=INVOICING)
    direct_debit_manual = fields.Boolean(
        "Debits Edited",
        readonly=True,
        copy=False,
        help="The debits no longer follow the journal items.",
    )
    direct_debit_category_id = fields.Many2one(
        "sale.subscription.category",
        "Subscription Category",
        compute="_compute_direct_debit_category_id",
        store=True,
        readonly=False,
        index="btree_not_null",
        help="The debits are collected by the payment batches of this category.",
    )
    # sudo: whoever may read or print the invoice is told how it is debited.
    direct_debit_text = fields.Text(compute="_compute_direct_debit_text", compute_sudo=True)
    is_debited = fields.Boolean(
        compute="_compute_is_debited",
        compute_sudo=True,
        help="What is open can be collected by direct debit, so no transfer is asked for.",
    )
    direct_debit_gap = fields.Monetary(
        "Not in Any Debit", compute="_compute_direct_debit_gap", compute_sudo=True
    )
    billing_period_start = fields.Date(
        "Start Date of Billing Period", copy=False, help="When empty: the first debit's date."
    )
    billing_period_end = fields.Date(
        "End Date of Billing Period",
        copy=False,
        help="When empty: the end of the last debit's month.",
    )
    debits_from = fields.Date(
        readonly=True,
        copy=False,
        help="Monthly debits count from this day if the invoice is dated earlier.",
    )
    debits_at_most = fields.Integer(
        readonly=True, copy=False, help="The months of the period billed."
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"direct_debit_manual"}

    @api.depends("subscription_id.category_id")
    def _compute_direct_debit_category_id(self) -> None:
        for move in self:
            if move._follows_subscription():
                move.direct_debit_category_id = move.subscription_id.category_id

    def _follows_subscription(self) -> bool:
        """A posted invoice takes its subscription's changes only while the customer is the same."""
        subscription = self.subscription_id
        customer = subscription.partner_invoice_id or subscription.partner_id
        return bool(subscription) and (
            self.state == "draft" or customer.commercial_partner_id == self.commercial_partner_id
        )

    @api.depends("direct_debit_ids.amount", "amount_total")
    def _compute_direct_debit_gap(self) -> None:
        for move in self:
            expected = move.direct_debit_ids or move._takes_direct_debits()
            gap = max(move.amount_total, 0) - sum(move.direct_debit_ids.mapped("amount"))
            move.direct_debit_gap = gap if expected else 0

    @api.depends(
        "direct_debit_ids.date",
        "direct_debit_ids.amount",
        "direct_debit_ids.status",
        "billing_period_start",
        "billing_period_end",
    )
    @api.depends_context("lang")
    def _compute_direct_debit_text(self) -> None:
        wording = self.env["direct.debit.wording"]
        for move in self:
            debits = move.direct_debit_ids.filtered("date")._by_date()
            move.direct_debit_text = bool(debits) and "\n".join(wording._schedule(move, debits))

    def _billing_period(self) -> tuple[Any, Any]:
        dates = self.direct_debit_ids.filtered("date").mapped("date")
        return (
            self.billing_period_start or (dates and min(dates)),
            self.billing_period_end or (dates and schedule.month_end(max(dates))),
        )

    # A customer who is debited is not asked for a transfer

    @api.depends("direct_debit_ids.state", "direct_debit_ids.collection_id", "state")
    def _compute_is_debited(self) -> None:
        debits = self.direct_debit_ids
        left = debits.filtered(lambda debit: debit.state != "paid" and not debit.collection_id)
        untaken, collectable = set(left), set(left._collectable())
        for move in self:
            own = [debit for debit in move.direct_debit_ids if debit in untaken]
            is_debited = (
                collectable.intersection(own) if own else move.direct_debit_ids.collection_id
            )
            move.is_debited = move.state != "cancel" and bool(is_debited)

    @api.depends("is_debited")
    def _compute_display_qr_code(self) -> None:
        super()._compute_display_qr_code()
        self.filtered("display_qr_code").filtered("is_debited").display_qr_code = False

    @api.depends("is_debited")
    def _compute_display_link_qr_code(self) -> None:
        super()._compute_display_link_qr_code()
        self.filtered("display_link_qr_code").filtered("is_debited").display_link_qr_code = False

    def _debit_details(self) -> DebitDetails | None:
        if not self.is_debited:
            return super()._debit_details()
        wording = self.env["direct.debit.wording"]
        return DebitDetails("\n".join([wording._heading(self), *wording._what_is_taken(self)]))

    @api.model
    def _read_for_sending(self) -> list[str]:
        return [*super()._read_for_sending(), "is_debited", "direct_debit_ids.collection_id"]

    def _is_recurring(self) -> bool:
        return super()._is_recurring() or bool(self.sudo().direct_debit_ids)  # sudo: as there

    def _period_invoiced(self) -> Span | None:
        """The period that the PDF names, widened to the days of every line."""
        period = super()._period_invoiced()
        days = [*(period or ()), self.billing_period_start, self.billing_period_end]
        if not period:
            days += self.sudo()._billing_period()  # sudo: see direct_debit_text
        days = [day for day in days if day]
        return Span(min(days), max(days)) if days else None

    def _amount_payable_online(self) -> float:
        """What is open, less what a batch has taken and not booked yet."""
        taken = self.sudo().direct_debit_ids.collection_id  # sudo: it holds for every visitor
        pending = taken.filtered(lambda collection: collection.state == "pending")
        return self.amount_residual - sum(pending.mapped("amount"))

    def _has_to_be_paid(self) -> bool:
        is_being_taken = self._amount_payable_online() != self.amount_residual
        return super()._has_to_be_paid() and not is_being_taken

    def _get_online_payment_error(self) -> str:
        if self._awaited_collections():
            return self.env._("This invoice is being paid by direct debit.")
        return super()._get_online_payment_error()

    def _awaited_collections(self) -> models.Model:
        """Those whose payments are booked, while the money has not come yet."""
        # sudo: whoever may read the invoice is told that.
        collections = self.sudo().direct_debit_ids.collection_id
        return collections.filtered(lambda collection: collection.status != "received")

    def _compute_payments_widget_reconciled_info(self) -> None:
        super()._compute_payments_widget_reconciled_info()
        awaited = set(self._origin._awaited_collections().payment_id.ids)
        for move in self:
            if awaited and (widget := move.invoice_payments_widget):
                for payment in widget["content"]:
                    payment["is_awaited"] = payment["account_payment_id"] in awaited
                move.invoice_payments_widget = widget

    @api.constrains("billing_period_start", "billing_period_end")
    def _check_billing_period(self) -> None:
        for move in self.filtered(lambda m: m.billing_period_start and m.billing_period_end):
            if move.billing_period_end < move.billing_period_start:
                raise ValidationError(self.env._("The billing period ends before it starts."))

    def _takes_direct_debits(self) -> bool:
        return self.move_type == "out_invoice" and bool(self.invoice_payment_term_id.debit_plan)

    def _receivable_lines(self) -> models.Model:
        return self.line_ids.filtered(lambda line: line.display_type == "payment_term")

    @api.model
    def _debit_limits(self, period: Span) -> dict[str, Any]:
        """The values that fit an invoice's monthly debits to the period that it bills."""
        return {"debits_from": period.start, "debits_at_most": schedule.months_in(*period)}

    def _debits_count_from(self) -> date:
        day = self.invoice_date or self.date or fields.Date.context_today(self)
        monthly = self.invoice_payment_term_id.debit_plan == "monthly"
        return max(day, self.debits_from) if monthly and self.debits_from else day

    @api.depends("debits_from", "debits_at_most")
    def _compute_needed_terms(self) -> None:
        """The split is made here, since other addons replace the term's `_compute_terms`."""
        super(AccountMove, self.with_context(**{WITHOUT_DEBITS: True}))._compute_needed_terms()
        for move in self.with_context(bin_size=False):
            if not (move._takes_direct_debits() and (whole := move.needed_terms)):
                continue
            debits = move.invoice_payment_term_id._split_into_debits(
                move._debits_count_from(),
                move.currency_id,
                move.company_id,
                sum(values["amount_currency"] for values in whole.values()),
                sum(values["balance"] for values in whole.values()),
                move.invoice_cash_rounding_id,
                move.debits_at_most or 12,
            )
            key, values = next(iter(whole.items()))
            move.needed_terms = {
                frozendict(key, date_maturity=debit["date"]): values
                | {"balance": debit["company_amount"], "amount_currency": debit["foreign_amount"]}
                for debit in debits
            } or whole

    @api.depends("direct_debit_ids.date")
    def _compute_show_payment_term_details(self) -> None:
        # The debit text takes the place of Odoo's list, which knows nothing of edited debits.
        super()._compute_show_payment_term_details()
        # sudo: whoever may read the invoice is shown that text.
        self.filtered(lambda move: move.sudo().direct_debit_ids).show_payment_term_details = False

    # Following the journal items

    def _get_sync_stack(self, container: dict[str, Any]) -> tuple[list[Any], Any]:
        stack, update_containers = super()._get_sync_stack(container)
        # The lowest number is left last, when the receivable lines are final.
        return [(5, self._sync_direct_debits(container)), *stack], update_containers

    @contextmanager
    def _sync_direct_debits(self, container: dict[str, Any]) -> Iterator[None]:
        yield
        self.env["direct.debit.schedule"]._follow_journal_items(container["records"])

    def action_regenerate_direct_debits(self) -> None:
        require_group(self.env, INVOICING)
        self.check_access("write")
        self.sudo().direct_debit_manual = False  # the field is guarded
        self.env["direct.debit.schedule"]._follow_journal_items(self)
        self.env["direct.debit.schedule"]._edited(self)

    # Edits

    def write(self, vals: dict[str, Any]) -> bool:
        if vals.get("state", "posted") != "posted":
            self._check_not_collected()
            self.origin_payment_id._check_may_undo_collection()
        if vals.get("state", "cancel") != "cancel":
            self.filtered(lambda move: move.state == "cancel").origin_payment_id._check_may_revive()
        editing = bool(vals.get("direct_debit_ids"))
        moves: Any = self.with_context(**{DEBIT_EDIT: CHECKED_LATER}) if editing else self
        result = super(AccountMove, moves).write(vals)
        if editing:
            self.env["direct.debit.schedule"]._edited(self)
        if vals.get("invoice_date") and "invoice_payment_term_id" not in vals:
            self._end_debits_in_december()
        return result

    @api.onchange("invoice_date")
    def _end_debits_in_december(self) -> None:
        for move in self:
            if move.subscription_id and move.state == "draft" and move.invoice_date:
                term = move.invoice_payment_term_id
                fitting = term._ending_in_december(move._debits_count_from(), move.company_id)
                if fitting != term:
                    move.invoice_payment_term_id = fitting

    def copy_data(self, default: dict[str, Any] | None = None) -> list[dict[str, Any]]:
        vals_list = super().copy_data(default)
        if self.env.context.get("include_business_fields"):  # a credit note, or a reissue
            for move, vals in zip(self, vals_list, strict=True):
                for name in (
                    "billing_period_start",
                    "billing_period_end",
                    "debits_from",
                    "debits_at_most",
                ):
                    vals.setdefault(name, move[name])
        return vals_list

    def _post(self, soft: bool = True) -> Self:
        self.env["direct.debit.schedule"]._follow_journal_items(self)
        self.env["direct.debit.schedule"]._check_total(self)
        return super()._post(soft)

    # While a batch has collected the invoice, or made the payment of this entry

    def _check_not_collected(self) -> None:
        # sudo: the check applies to every user.
        for move in self.sudo().filtered(lambda move: move.move_type == "out_invoice"):
            if batches := move.direct_debit_ids.batch_id:
                raise UserError(
                    self.env._(
                        "%(invoice)s has direct debits collected by %(batches)s. "
                        "Cancel those payments in the batch first, or issue a credit note.",
                        invoice=move.name,
                        batches=batches.mapped("name"),
                    )
                )

    def _reverse_moves(
        self, default_values_list: list[dict[str, Any]] | None = None, cancel: bool = False
    ) -> Self:
        # Reissuing would detach the payments, and the new invoice would be collected again.
        if cancel:
            self._check_not_collected()
        if batches := self.origin_payment_id._live_collections().batch_id:
            raise UserError(
                self.env._(
                    "This payment belongs to %(batches)s. Cancel it there.",
                    batches=batches.mapped("name"),
                )
            )
        return super()._reverse_moves(default_values_list, cancel)

    def unlink(self) -> bool:
        self._check_not_collected()
        return super().unlink()

    def _compute_reconciled_payment_ids(self) -> None:
        reconciled_payments.compute(self, super()._compute_reconciled_payment_ids)
