from typing import Any

from dateutil.relativedelta import relativedelta

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.tools import format_date

from ...rules.periods import Span, hull
from ..guarded_fields_mixin import INVOICING

# A difference goes on the next invoice if that is no further away.
WAITS_AT_MOST = relativedelta(months=1)


class SaleSubscriptionDifference(models.Model):
    """One invoice line that is owed for days already invoiced. Nobody has the right to write it.

    It is `factor` times another difference, an invoice line, or a period of a subscription line.
    It lapses with the invoice that it corrects. If it was billed by then, a reversal undoes it,
    since the period is billed again at its present prices.
    """

    _name = "sale.subscription.difference"
    _description = "Difference for Days Already Invoiced"
    _order = "id"

    subscription_id = fields.Many2one(
        "sale.subscription", required=True, index=True, ondelete="cascade"
    )
    company_id = fields.Many2one(related="subscription_id.company_id")
    currency_id = fields.Many2one("res.currency", compute="_compute_figures", compute_sudo=True)
    kind = fields.Selection(
        [
            ("change", "Change"),
            ("pause", "Paused days"),
            ("end", "Unused days"),
            ("fee", "Ending fee"),
            ("reversal", "Already invoiced"),
        ],
        required=True,
    )
    change_id = fields.Many2one(
        "sale.subscription.change", index="btree_not_null", ondelete="cascade"
    )
    claim_id = fields.Many2one("invoice.claim", "Period", index="btree_not_null")
    parent_id = fields.Many2one(
        "sale.subscription.difference", index="btree_not_null", ondelete="cascade"
    )
    source_id = fields.Many2one(
        "account.move.line", "Invoice Line Corrected", index="btree_not_null"
    )
    has_source = fields.Boolean(help="It stays set when that invoice line is deleted.")
    line_id = fields.Many2one("sale.subscription.line", index="btree_not_null")
    product_id = fields.Many2one("product.product", help="For a fee, whose price is the factor.")
    is_dropped = fields.Boolean(help="For a fee: its ending was taken back, or has another.")
    final_for = fields.Date(help="For a fee: the last day of an ending that a break followed.")
    factor = fields.Float(required=True)
    date = fields.Date("Due From", required=True)
    date_start = fields.Date("From")
    date_end = fields.Date("To")
    move_id = fields.Many2one("account.move", "Invoice", index="btree_not_null")
    item_ids = fields.One2many("account.move.line", "difference_id", groups=INVOICING)
    state = fields.Selection(
        [("pending", "To invoice"), ("billed", "Invoiced"), ("lapsed", "Lapsed")],
        "Status",
        required=True,
        default="pending",
    )
    label = fields.Char(compute="_compute_figures", compute_sudo=True)
    amount = fields.Monetary("Untaxed Amount", compute="_compute_figures", compute_sudo=True)

    _pending = models.Index("(subscription_id) WHERE state = 'pending'")

    @api.depends("subscription_id", "kind")
    @api.depends_context("lang")
    def _compute_display_name(self) -> None:
        for one in self:
            one.display_name = f"{one.subscription_id.display_name}: {one._kind_name()}"

    def _kind_name(self) -> str:
        return dict(self._fields["kind"]._description_selection(self.env))[self.kind]

    def _days(self) -> Span | None:
        spans = [Span(one.date_start, one.date_end) for one in self if one.date_start]
        return hull(spans) if spans else None

    @api.model
    def _drafts(self, vals_list: list[dict[str, Any]]) -> Self:
        """Unsaved differences, to see what they come to."""
        return self.browse().concat(*map(self.new, vals_list))

    # Whether it is owed

    def _applies(self) -> bool:
        if self.kind == "reversal":
            return bool(self.parent_id.move_id) and not self.parent_id._applies()
        if self.kind == "fee":
            return not self.is_dropped
        if self.parent_id:
            return self.parent_id._applies()
        is_gone = self.has_source and self.source_id.parent_state in (False, "cancel")
        return self.claim_id.live and not is_gone

    def _never_starts(self, last_day: Any) -> bool:
        """Whether it is, or is a part of, an unbilled change from after the last day."""
        if self.move_id:
            return False
        if self.kind != "change":
            return bool(self.parent_id) and self.parent_id._never_starts(last_day)
        ends = filter(None, (last_day, self.claim_id.counts_until))
        return any((self.change_id.date or self.date_start) > day for day in ends)

    def _follow_invoices(self) -> None:
        """For all the differences of some subscriptions, after an invoice has come or gone."""
        reversed_ = self.filtered(lambda one: one.kind == "reversal").parent_id
        for one in self:
            applies = one._applies()
            is_owed = applies and (one.move_id or one._basis())
            is_owed = is_owed and not one._never_starts(one.subscription_id.served_until)
            state = "billed" if one.move_id else "pending" if is_owed else "lapsed"
            if one.state != state:
                one.state = state
            if one.move_id and not applies and one not in reversed_ and one._own_line():
                today = one.company_id._billing_today()
                one.create(one._prepare_part("reversal", -1, one._days()) | {"date": today})

    def _prepare_part(self, kind: str, factor: float, days: Span | None) -> dict[str, Any]:
        return {
            "subscription_id": self.subscription_id.id,
            "kind": kind,
            "claim_id": self.claim_id.id,
            "parent_id": self.id,
            "line_id": self.line_id.id,
            "factor": factor,
            "date_start": days and days.start,
            "date_end": days and days.end,
        }

    # What it charges

    def _own_line(self) -> models.Model:
        return self.item_ids.filtered(lambda item: item.move_id == self.move_id)[:1]

    def _basis(self) -> dict[str, Any] | None:
        """The values of the invoice line that it is a multiple of."""
        if self.parent_id:
            return self.parent_id._as_charged()
        if self.source_id:
            return self.source_id._as_charged()
        if self.product_id:
            subscription = self.subscription_id.with_company(self.company_id)
            invoice = {"fiscal_position_id": subscription._fiscal_position().id}
            taxes = subscription.env["invoice.source"]._tax_values(invoice, self.product_id)
            own = {"product_id": self.product_id.id, "name": self.product_id.display_name}
            return own | {"quantity": 1, "price_unit": 1} | taxes
        if self.line_id and not self.has_source:
            values = self.line_id._prepare_account_move_line()
            return {
                n: v
                for n, v in values.items()
                if n not in ("price_subtotal", "subscription_line_id")
            }
        return None

    def _as_charged(self) -> dict[str, Any] | None:
        """As it was billed, or else as it would be today."""
        if self.move_id:
            return self._own_line()._as_charged() if self._own_line() else None
        values = self._basis()
        return values and values | {"price_unit": values["price_unit"] * self.factor}

    @api.depends("factor", "move_id", "line_id.price_subtotal")
    @api.depends_context("lang")
    def _compute_figures(self) -> None:
        taxes = self.env["account.tax"]
        for one in self:
            one.currency_id = (
                one.move_id.currency_id
                or one.claim_id.move_id.currency_id
                or one.subscription_id.currency_id
            )
            try:
                values = one._as_charged()
            except UserError:  # the run says why it cannot be billed
                values = {
                    "price_unit": one.line_id.price_subtotal * one.factor,
                    "quantity": 1,
                    "name": one.line_id.name,
                }
            name = values and (values["name"] or "").partition("\n")[0]
            one.label = values and f"{values['quantity']:g} × {name}"  # noqa: RUF001
            one.amount = (
                values
                and taxes.browse(values.get("tax_ids", [(0, 0, [])])[0][2]).compute_all(
                    values["price_unit"] * (1 - values.get("discount", 0) / 100),
                    one.currency_id,
                    values["quantity"],
                )["total_excluded"]
            )

    def _amount(self) -> float:
        self.filtered("id").invalidate_recordset(["amount"])
        return self[:1].currency_id.round(sum(self.mapped("amount"))) if self else 0

    def _prepare_lines(self) -> list[dict[str, Any]]:
        lines = []
        for one in self:
            if not (values := one._as_charged()):
                continue
            label = one._kind_name()
            if one.date_start:
                start, end = (format_date(self.env, day) for day in (one.date_start, one.date_end))
                label = self.env._(
                    "%(what)s, from %(start)s to %(end)s", what=label, start=start, end=end
                )
            lines.append(
                values
                | {
                    "name": "\n".join(filter(None, [values["name"], label])),
                    "difference_id": one.id,
                    "subscription_line_id": one.line_id.id,
                    "start_date": one.date_start,
                    "end_date": one.date_end,
                }
            )
        return lines

    # Where it goes

    def _invoice(self) -> models.Model:
        """The invoice of its period, or the one that was issued in its place."""
        claim = self.claim_id
        lines = self.env["sale.subscription.settlement"]._lines_of(claim) if claim.live else ()
        invoices = [line.move_id for line in lines if line.move_type == "out_invoice"]
        return max(invoices, key=lambda move: move.id, default=claim.move_id)

    def _fits_subscription(self) -> bool:
        """Whether the subscription still has the customer and the currency that were invoiced."""
        subscription, invoice = self.subscription_id, self.claim_id.move_id
        customer = (
            subscription.partner_invoice_id or subscription.partner_id
        ).commercial_partner_id
        return not invoice or (invoice.commercial_partner_id, invoice.currency_id) == (
            customer,
            subscription.currency_id,
        )

    def _waits_for_next_invoice(self) -> bool:
        """For the differences of one period."""
        subscription = self.subscription_id
        day = subscription._is_running() and subscription.recurring_next_date
        if not day or "end" in self.mapped("kind") or not self._fits_subscription():
            return False
        return day <= min(self.mapped("date")) + WAITS_AT_MOST

    def _describe_outcome(self, remarks: list[str]) -> str:
        """For a dialog: these differences, saved or not, and the documents that they make."""
        documents = []
        for own in (
            self.filtered(lambda one: one._applies())
            .grouped(lambda one: (one.claim_id, max(one.date, one.subscription_id._today())))
            .values()
        ):
            amount = own._amount()
            if not amount or own._waits_for_next_invoice():
                when = self.env._("On the next invoice")
            else:
                day = format_date(self.env, min(own.mapped("date")))
                when = (
                    self.env._("Invoice on %(day)s", day=day)
                    if amount > 0
                    else self.env._("Credit note on %(day)s", day=day)
                )
            documents.append({"differences": own, "amount": amount, "when": when})
        values = {"documents": documents, "remarks": remarks}
        return self.env["ir.qweb"]._render("invoice_run.outcome", values)

    def _reconcile_with_their_invoices(self, credit: models.Model) -> None:
        """The credit note settles what falls due on its days, on each invoice that charged them."""
        others = self.subscription_id.difference_ids.filtered(
            lambda one: one.claim_id in self.claim_id
        )
        invoices = (others.move_id | credit.reversed_entry_id).filtered(
            lambda move: (move.move_type, move.state) == ("out_invoice", "posted")
        )
        if not invoices or not (days := self._days()):
            return
        own = credit.line_ids.filtered(lambda line: line.display_type == "payment_term")
        due = invoices.line_ids.filtered(
            lambda line: line.account_id == own.account_id and line.partner_id == own.partner_id
        )
        on_its_days = due.filtered(lambda line: days.start <= line.date_maturity <= days.end)
        for lines in (on_its_days, due):
            if (lines := lines.filtered("amount_residual")) and not all(own.mapped("reconciled")):
                (own + lines).reconcile()

    def _reconcile_reversals(self) -> None:
        """A document that undoes a difference settles what is open of the one that billed it."""
        for move, own in self.filtered("move_id").grouped("move_id").items():
            places = {(one.kind, one.claim_id) for one in own if one.kind in ("pause", "end")}
            earlier = own.filtered(lambda one: one.kind == "reversal").parent_id
            earlier |= own.subscription_id.difference_ids.filtered(
                lambda one, places=places: (one.kind, one.claim_id) in places
            )
            undone = earlier.move_id.filtered_domain(
                [("state", "=", "posted"), ("move_type", "!=", move.move_type)]
            )
            due = (move | undone).line_ids.filtered(
                lambda line: line.display_type == "payment_term" and line.amount_residual
            )
            for lines in due.grouped(lambda line: (line.account_id, line.partner_id)).values():
                if move in lines.move_id and lines.move_id & undone:
                    lines.reconcile()
