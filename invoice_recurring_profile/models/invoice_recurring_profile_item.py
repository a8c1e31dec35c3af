from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import ValidationError

from odoo.addons.invoice_run.rules.invoice_lines import exact, quantity_and_price

# Beyond this, a float no longer holds every cent.
MAX_AMOUNT = 10**12


class InvoiceRecurringProfileItem(models.Model):
    _name = "invoice.recurring.profile.item"
    _description = "Recurring Invoice Profile Item"
    _order = "sequence, id"
    _careful_import = True

    profile_id = fields.Many2one(
        "invoice.recurring.profile", required=True, index=True, ondelete="cascade"
    )
    currency_id = fields.Many2one(related="profile_id.currency_id")
    sequence = fields.Integer()
    name = fields.Char("Item", required=True)
    description = fields.Text()
    quantity = fields.Float(default=1, min_display_digits="Product Unit")
    price_unit = fields.Float("Unit Price", min_display_digits="Product Price")
    apply_tax = fields.Boolean("Taxed", default=True)
    amount = fields.Monetary(compute="_compute_amount")

    @api.depends("quantity", "price_unit", "currency_id")
    def _compute_amount(self) -> None:
        for item in self:
            item.amount = item.quantity * item.price_unit

    @api.constrains("quantity", "price_unit")
    def _check_amount(self) -> None:
        for item in self:
            numbers = item.quantity, item.price_unit, item.quantity * item.price_unit
            if not all(abs(number) <= MAX_AMOUNT for number in numbers):
                raise ValidationError(
                    self.env._(
                        "%(item)s: the quantity, the unit price and their product may be "
                        "%(limit)s at most.",
                        item=item.name,
                        limit=f"{MAX_AMOUNT:,}",
                    )
                )

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        items = super().create(vals_list)
        items.profile_id.check_access("write")
        return items

    def write(self, vals: dict[str, Any]) -> bool:
        result = super().write(vals)
        if "profile_id" in vals:
            self.profile_id.check_access("write")
        return result

    def _price_and_quantity(self) -> dict[str, float]:
        self.ensure_one()
        digits = self.env["decimal.precision"].precision_get("Product Unit")
        quantity, price = exact(self.quantity), exact(self.price_unit)
        if quantity:
            quantity, price = quantity_and_price(quantity * price, quantity, digits)
        return {"price_unit": float(price), "quantity": float(quantity)}

    def _prepare_invoice_line(self) -> dict[str, Any]:
        self.ensure_one()
        profile, texts = self.profile_id, [self.name, self.description]
        amounts = self._price_and_quantity()
        if exact(amounts["quantity"]) != exact(self.quantity):
            point = self.env["res.lang"]._get_data(code=self.env.lang).decimal_point or "."
            detail = f"{self.quantity:.12g} \N{MULTIPLICATION SIGN} {self.price_unit:.12g}"
            texts.append(detail.replace(".", point))
        taxes = profile.tax_id | profile.tax2_id
        return {
            "name": "\n".join(filter(None, texts)),
            "discount": profile.discount,
            "tax_ids": [fields.Command.set(taxes.ids if self.apply_tax else [])],
            **amounts,
        }
