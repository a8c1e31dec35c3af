from typing import Any

from odoo import api, fields, models

EDITED = ["product_id", "name", "product_uom_qty", "price_unit", "discount"]


class SaleSubscriptionChangeWizardLine(models.TransientModel):
    _name = "sale.subscription.change.wizard.line"
    _description = "Line of a Change"

    wizard_id = fields.Many2one(
        "sale.subscription.change.wizard", required=True, ondelete="cascade"
    )
    line_id = fields.Many2one("sale.subscription.line", ondelete="cascade")
    date_start = fields.Date(related="line_id.date_start")
    date_end = fields.Date(related="line_id.date_end")
    product_id = fields.Many2one("product.product", domain=[("sale_ok", "=", True)])
    name = fields.Text("Description")
    product_uom_qty = fields.Float("Quantity", default=1)
    price_unit = fields.Float("Unit Price", min_display_digits="Product Price")
    discount = fields.Float("Discount (%)")

    @api.onchange("product_id")
    def _onchange_product_id(self) -> None:
        if self.product_id and self.product_id != self.line_id.product_id:
            quoted = self.line_id.new(
                {
                    "sale_subscription_id": self.wizard_id.subscription_id.id,
                    "product_id": self.product_id.id,
                    "product_uom_qty": self.product_uom_qty,
                }
            )
            self.update({name: quoted[name] for name in ("name", "price_unit", "discount")})

    def _edits(self) -> dict[str, Any]:
        """What differs from its line. With another product, all that the row shows."""
        line = self.line_id if self.line_id.product_id == self.product_id else None
        edited = [name for name in EDITED if not line or self[name] != line[name]]
        return {name: self[name].id if name == "product_id" else self[name] for name in edited}
