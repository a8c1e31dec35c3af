from collections.abc import Iterable
from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import UserError

from ...context_keys import KEEP_DATES


class SaleOrder(models.Model):
    _name = "sale.order"
    _inherit = ["sale.order", "guarded.fields.mixin"]

    order_subscription_id = fields.Many2one(copy=False, index="btree_not_null")
    subscription_date_start = fields.Date("Subscription Period From", readonly=True, copy=False)
    subscription_date_end = fields.Date("Subscription Period To", readonly=True, copy=False)

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"subscription_date_start", "subscription_date_end"}

    # An order that starts subscriptions

    def group_subscription_lines(self) -> dict[Any, list[Any]]:
        """A subscription's own orders start no new one, nor does confirming a second time."""
        if self.order_subscription_id:
            return {}
        grouped = {
            template: [line for line in lines if not line._follows_subscription()]
            for template, lines in super().group_subscription_lines().items()
        }
        return {template: lines for template, lines in grouped.items() if lines}

    def create_subscription(self, lines: Iterable[Any], subscription_tmpl: models.Model) -> None:
        """The subscription bills from its first day, so the order's lines are not invoiced."""
        self.ensure_one()
        # sudo: whoever may confirm the order starts its subscription, an accountant too.
        self.check_access("write")
        order = self.sudo().with_company(self.company_id)
        before = order.subscription_ids
        # Upstream moves the next invoice date past the first period.
        super(SaleOrder, order.with_context(**{KEEP_DATES: True})).create_subscription(
            lines, subscription_tmpl
        )
        if subscription := order.subscription_ids - before:
            subscription.date_start = self.company_id._billing_today()
            order_lines = self.env["sale.order.line"].union(*lines)
            order_lines.sudo().billing_subscription_id = subscription  # the field is guarded

    def _prepare_subscription(self) -> dict[str, Any]:
        """What a subscription takes from its order, unless it is given otherwise."""
        self.ensure_one()
        return {
            "partner_invoice_id": self.partner_invoice_id.id,
            "partner_shipping_id": self.partner_shipping_id.id,
            "fiscal_position_id": self.fiscal_position_id.id,
        }

    def _credit_prepayments(self, invoice: models.Model) -> None:
        """An order that only its subscriptions bill has no invoice of its own to do this on."""
        self.ensure_one()
        lines = self.order_line.filtered(lambda line: not line.display_type)
        down_payments = lines.filtered("is_downpayment")
        if not all(line.billing_subscription_id for line in lines - down_payments):
            return
        taxes = self.env["account.tax"]
        deductions = [
            Command.create(
                line._prepare_invoice_line(
                    quantity=-1,
                    sequence=1000,
                    extra_tax_data=taxes._reverse_quantity_base_line_extra_tax_data(
                        line.extra_tax_data
                    ),
                )
            )
            for line in down_payments.filtered(lambda line: line.qty_to_invoice < 0)
        ]
        if deductions:
            invoice.invoice_line_ids = deductions
        # Posting reconciles an invoice with the payments of its online transactions.
        if paid := self.transaction_ids.filtered(
            lambda t: t.payment_id and not t.payment_id.is_reconciled
        ):
            invoice.transaction_ids |= paid

    def _get_invoiceable_lines(self, final: bool = False) -> models.Model:
        lines = super()._get_invoiceable_lines(final)
        return lines.filtered(lambda line: not line.billing_subscription_id)

    def _nothing_to_invoice_error_message(self) -> str:
        if subscriptions := self.order_line.billing_subscription_id:
            return self.env._(
                "This order is billed by its subscription: use “Generate Invoice” on %(names)s.",
                names=subscriptions.mapped("display_name"),
            )
        return super()._nothing_to_invoice_error_message()

    # An order that a subscription made for one period

    def _prepare_invoice(self) -> dict[str, Any]:
        values = super()._prepare_invoice()
        if self.subscription_date_start and (subscription := self.order_subscription_id.sudo()):
            # sudo: whoever may invoice the order gets its subscription's terms.
            values |= subscription._prepare_invoice_terms()
            values["invoice_origin"] = f"{self.name}, {subscription.name}"
        return values

    def _get_invoice_grouping_keys(self) -> list[str]:
        return [*super()._get_invoice_grouping_keys(), "subscription_id"]

    def _create_invoices(self, *args: Any, **kwargs: Any) -> models.Model:
        """Invoicing a period's order, also by hand, claims the period."""
        moves = super()._create_invoices(*args, **kwargs)
        # sudo: the ledger is closed to users.
        for order in self.sudo().filtered("subscription_date_start"):
            invoice = (order.invoice_ids & moves).filtered(lambda m: m.move_type == "out_invoice")
            if invoice and order.order_subscription_id:
                order._claim_period(invoice[0])
        return moves

    def _claim_period(self, invoice: models.Model) -> None:
        source, claims = self.env["invoice.source.subscription"], self.env["invoice.claim"]
        values = self.order_subscription_id._prepare_claim(
            self.subscription_date_start, self.subscription_date_end, "invoice"
        )
        rival = source._find_rival(claims.new(values))
        if not rival:
            source._claims_changed(claims.create(values | {"move_id": invoice.id}))
        elif rival.move_id not in self.invoice_ids:
            raise UserError(
                self.env._(
                    "The period of %(order)s is billed or skipped. %(reason)s",
                    order=self.name,
                    reason=rival._describe(),
                )
            )
