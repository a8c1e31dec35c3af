from collections.abc import Iterable
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError
from odoo.tools import is_html_empty

from ...context_keys import CREATING, FROM_ORDER, INVOICE_PERIOD, KEEP_DATES
from ...rules.periods import Span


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
        """None for a subscription's own order, a second confirmation, or an option not taken."""
        if self.order_subscription_id:
            return {}
        grouped = {
            template: [x for x in lines if x.product_uom_qty and not x._follows_subscription()]
            for template, lines in super().group_subscription_lines().items()
        }
        return {template: lines for template, lines in grouped.items() if lines}

    def create_subscription(self, lines: Iterable[Any], subscription_tmpl: models.Model) -> None:
        """The subscription bills from its first day, so the order's lines are not invoiced."""
        self.ensure_one()
        # sudo: whoever may confirm the order starts its subscription, an accountant too.
        self.check_access("write")
        order = self.sudo().with_company(self.company_id)
        before, lines = order.subscription_ids, order.env["sale.order.line"].union(*lines)
        if subscription_tmpl:
            order._subscription_pricelist()  # upstream refuses to go on without any
        # Upstream moves the next invoice date past the first period.
        starting = order.with_context(**{KEEP_DATES: True, FROM_ORDER: True})
        super(SaleOrder, starting).create_subscription(lines._with_layout(), subscription_tmpl)
        if subscription := order.subscription_ids - before:
            subscription.date_start = self.company_id._billing_today()
            if subscription._fiscal_position() and not self.fiscal_position_id:
                subscription.chosen_fields = subscription._chosen_with(fiscal_position_id=True)
                subscription.sale_subscription_line_ids._note_choices(["tax_ids"])
            lines.filtered(
                lambda line: not line.display_type
            ).billing_subscription_id = subscription

    def _subscription_pricelist(self) -> models.Model:
        """A subscription has its currency from a pricelist. An order without one has no rules."""
        return self.pricelist_id or self.company_id._plain_pricelist(self.currency_id)

    def _prepare_subscription(self) -> dict[str, Any]:
        """What a subscription takes from its order, unless it is given otherwise."""
        self.ensure_one()
        return {
            "partner_invoice_id": self.partner_invoice_id.id,
            "partner_shipping_id": self.partner_shipping_id.id,
            "fiscal_position_id": self.fiscal_position_id.id,
            "pricelist_id": self._subscription_pricelist().id,
            "client_order_ref": self.client_order_ref,
            "user_id": self.user_id.id,
            "crm_team_id": self.team_id.id,
            "journal_id": self.journal_id.id,
            "invoice_note": not is_html_empty(self.note) and self.note,
        }

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        # An order that is imported as confirmed is history, and starts no subscription.
        creating = self.with_context(**{CREATING: self._name})
        return super(SaleOrder, creating).create(vals_list).with_env(self.env)

    def write(self, vals: dict[str, Any]) -> bool:
        if "client_order_ref" not in vals:
            return super().write(vals)
        # sudo: a reference that comes late reaches the subscriptions, whoever enters it.
        following = self.sudo().subscription_ids.filtered(
            lambda s: (
                s.client_order_ref == s.sale_order_id.client_order_ref and s._has_orders_customer()
            )
        )
        result = super().write(vals)
        following.client_order_ref = vals["client_order_ref"]
        return result

    def _force_lines_to_invoice_policy_order(self) -> None:
        super()._force_lines_to_invoice_policy_order()
        self.order_line.filtered(
            lambda line: line.billing_subscription_id or line._is_shared()
        )._compute_qty_to_invoice()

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
            period = Span(self.subscription_date_start, self.subscription_date_end)
            terms = subscription.with_context(**{INVOICE_PERIOD: period})._prepare_invoice_terms()
            if len((self.partner_id | subscription.partner_id).commercial_partner_id) > 1:
                for name in ("ref", "narration", "invoice_payment_term_id"):  # the new customer's
                    terms.pop(name, None)
            values |= terms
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
                order.env["sale.order.deduction"]._deduct(order.order_subscription_id, invoice[0])
        return moves

    def _claim_period(self, invoice: models.Model) -> None:
        source, claims = self.env["invoice.source.subscription"], self.env["invoice.claim"]
        values = self.order_subscription_id._prepare_claim(
            self.subscription_date_start, self.subscription_date_end, "invoice"
        )
        rival = source._find_rival(claims.new(values))
        if not rival:
            source._claims_changed(claims.create(values | {"move_id": invoice.id}))
        elif rival.kind != "ordered" and rival.move_id not in self.invoice_ids:
            raise UserError(
                self.env._(
                    "The period of %(order)s is billed or skipped. %(reason)s",
                    order=self.name,
                    reason=rival._describe(),
                )
            )
