"""A subscription's own data, and what its invoices take from it."""

from datetime import date
from typing import Any

from odoo import api, fields, models
from odoo.api import Self


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"

    category_id = fields.Many2one(
        "sale.subscription.category",
        compute="_compute_category_id",
        store=True,
        readonly=False,
        index="btree_not_null",
        ondelete="restrict",
        tracking=True,
    )
    payment_term_id = fields.Many2one(
        "account.payment.term",
        "Payment Terms",
        compute="_compute_payment_term_id",
        store=True,
        readonly=False,
        ondelete="restrict",
        domain="['|', ('company_id', '=', False), ('company_id', 'parent_of', company_id)]",
        tracking=True,
    )
    code = fields.Char(copy=False)
    sale_order_id = fields.Many2one(index="btree_not_null")

    @api.depends("template_id")
    def _compute_category_id(self) -> None:
        for subscription in self:
            subscription.category_id = (
                subscription.template_id.category_id or subscription.category_id
            )

    @api.depends("sale_order_id", "partner_id", "company_id")
    def _compute_payment_term_id(self) -> None:
        for subscription in self:
            customer = subscription.partner_id.with_company(subscription.company_id)
            subscription.payment_term_id = (
                subscription.sale_order_id.payment_term_id or customer.property_payment_term_id
            )

    @api.depends("sale_subscription_line_ids.price_total")
    def _compute_total(self) -> None:
        # Upstream's totals stay as they were when a line's price changes.
        super()._compute_total()

    @api.depends("invoice_ids", "sale_order_ids.invoice_ids")
    def _compute_account_invoice_ids_count(self) -> None:
        for subscription in self:
            invoices = subscription.invoice_ids | subscription.sale_order_ids.invoice_ids
            subscription.account_invoice_ids_count = len(invoices)

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        orders = self.env["sale.order"].browse(
            {vals["sale_order_id"] for vals in vals_list if vals.get("sale_order_id")}
        )
        inherited = {(o.id, o.partner_id.id): o._prepare_subscription() for o in orders}
        return super().create(
            [
                inherited.get((vals.get("sale_order_id"), vals.get("partner_id")), {}) | vals
                for vals in vals_list
            ]
        )

    def _fiscal_position(self) -> models.Model:
        self.ensure_one()
        positions = self.env["account.fiscal.position"].with_company(self.company_id)
        return self.fiscal_position_id or positions._get_fiscal_position(
            self.partner_id, self.partner_shipping_id
        )

    def _invoice_payment_term(self, invoice_date: date) -> models.Model:
        self.ensure_one()
        customer = (self.partner_invoice_id or self.partner_id).with_company(self.company_id)
        return self.payment_term_id or customer.property_payment_term_id

    def _prepare_invoice_terms(self) -> dict[str, Any]:
        """What every invoice of the subscription gets, also one made through an order."""
        self.ensure_one()
        day = self.env.context.get("invoice_run_date") or self.company_id._billing_today()
        day = fields.Date.to_date(day)
        values = {
            "subscription_id": self.id,
            "invoice_date": day,
            "invoice_payment_term_id": self._invoice_payment_term(day).id,
        }
        if self.journal_id:
            values["journal_id"] = self.journal_id.id
        return values

    def _prepare_account_move(self, line_ids: list[Any]) -> dict[str, Any]:
        values = super()._prepare_account_move(line_ids)
        # Odoo's own choice respects the currency and skips accounts that it cannot trust.
        if values.get("partner_bank_id") == self.company_id.partner_id.bank_ids[:1].id:
            del values["partner_bank_id"]
        defaults = {
            "move_type": "out_invoice",
            "company_id": self.company_id.id,
            "currency_id": self.currency_id.id,
            "fiscal_position_id": self._fiscal_position().id,
        }
        if self.crm_team_id:
            defaults["team_id"] = self.crm_team_id.id
        return defaults | values | self._prepare_invoice_terms()

    def _prepare_sale_order(self, line_ids: Any = False) -> dict[str, Any]:
        values = {"company_id": self.company_id.id} | super()._prepare_sale_order(line_ids)
        values["fiscal_position_id"] = (
            values.get("fiscal_position_id") or self._fiscal_position().id
        )
        if self.payment_term_id:
            values["payment_term_id"] = self.payment_term_id.id
        return values
