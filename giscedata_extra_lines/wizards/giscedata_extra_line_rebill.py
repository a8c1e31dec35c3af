from typing import Any

from odoo import Command, api, fields, models
from odoo.exceptions import UserError


class ExtraLineRebill(models.TransientModel):
    _name = "giscedata.extra.line.rebill"
    _description = "Re-bill a Vendor Bill to a Customer"
    _check_company_auto = True

    move_id = fields.Many2one("account.move", "Vendor Bill", required=True, ondelete="cascade")
    company_id = fields.Many2one(related="move_id.company_id")
    polissa_id = fields.Many2one(
        "sale.subscription", "Subscription", required=True, ondelete="cascade", check_company=True
    )
    partner_id = fields.Many2one(related="polissa_id.partner_id", string="Customer")
    term = fields.Integer("Terms", default=1, help="How many invoices share each line.")
    date_from = fields.Date("Bill From", help="When empty: today.")
    date_to = fields.Date("Bill By")
    bill_line_ids = fields.Many2many(
        "account.move.line",
        string="Lines",
        compute="_compute_bill_line_ids",
        store=True,
        readonly=False,
        domain="[('move_id', '=', move_id), ('display_type', '=', 'product')]",
    )

    @api.depends("move_id")
    def _compute_bill_line_ids(self) -> None:
        for wizard in self:
            wizard.bill_line_ids = self._lines_left(wizard.move_id)

    @api.model
    def _lines_left(self, bill: models.Model) -> models.Model:
        costs = bill.line_ids.filtered(
            lambda item: item.display_type == "product" and item.price_subtotal
        )
        return costs - bill.rebilled_line_ids.vendor_bill_line_id

    @api.model
    def _check_bill(self, bill: models.Model) -> None:
        if not bill.is_purchase_document(include_receipts=True) or bill.state == "cancel":
            raise UserError(self.env._("Only a vendor bill that is not cancelled is re-billed."))
        if not self._lines_left(bill):
            raise UserError(self.env._("No line of this bill is left to re-bill."))

    def _prepare_extra_line(self, item: models.Model) -> dict[str, Any]:
        """The line's cost, without the vendor's taxes, in the subscription's currency."""
        bill, company, product = self.move_id, self.company_id, item.product_id
        taxes = product.taxes_id._filter_taxes_by_company(company)
        if not product and item.tax_ids:
            taxes = company.account_sale_tax_id
        currency = self.polissa_id.currency_id
        cost = bill.currency_id._convert(
            item.price_subtotal, currency, company, bill.invoice_date or bill.date
        )
        details = taxes._get_tax_details(cost, 1, product=product, special_mode="total_excluded")
        cost += sum(tax["tax_amount"] for tax in details["taxes_data"] if tax["tax"].price_include)
        quantity = round(item.quantity, 3) or 1
        values = {
            "polissa_id": self.polissa_id.id,
            "name": " ".join((item.name or product.display_name or bill.display_name).split()),
            "product_id": product.id,
            "quantity": quantity,
            "price_unit": currency.round(-cost if bill.move_type == "in_refund" else cost)
            / quantity,
            "tax_ids": [Command.set(taxes.ids)],
            "term": self.term,
            "date_to": self.date_to,
            "date_line_from": item.start_date,
            "date_line_to": item.end_date,
            "vendor_bill_id": bill.id,
            "vendor_bill_line_id": item.id,
            "notes": self.env._(
                "Re-billed from %(bill)s of %(vendor)s.",
                bill=bill.display_name,
                vendor=bill.partner_id.display_name or "?",
            ),
        }
        return values | ({"date_from": self.date_from} if self.date_from else {})

    def action_rebill(self) -> dict[str, Any]:
        self.ensure_one()
        self._check_bill(self.move_id)
        if not self.bill_line_ids:
            raise UserError(self.env._("Choose at least one line."))
        if refused := self.bill_line_ids - self._lines_left(self.move_id):
            raise UserError(
                self.env._(
                    "Already re-billed, or not a cost of this bill: %(names)s.",
                    names=refused.mapped("display_name"),
                )
            )
        lines = self.env["giscedata.extra.line"].create(
            [self._prepare_extra_line(item) for item in self.bill_line_ids.sorted("id")]
        )
        return lines._get_records_action(name=self.env._("Extra Lines"), context={})
