from odoo import api, fields, models


class InvoiceUsageTariffTier(models.Model):
    _name = "invoice.usage.tariff.tier"
    _description = "Tier of a Tariff"
    _order = "is_open, up_to, id"

    tariff_id = fields.Many2one(
        "invoice.usage.tariff", required=True, index=True, ondelete="cascade"
    )
    up_to = fields.Float(
        help="Counted after the included quantity; zero for no limit. For packages: their size."
    )
    is_open = fields.Boolean("Without Limit", compute="_compute_is_open", store=True)
    price_unit = fields.Float("Unit Price", min_display_digits="Product Price")
    fee = fields.Float(
        min_display_digits="Product Price",
        help="Charged once in a period that is billed in this tier.",
    )

    _not_negative = models.Constraint(
        "CHECK (up_to >= 0 AND price_unit >= 0 AND fee >= 0)",
        "A tier's figures cannot be negative.",
    )

    @api.depends("up_to")
    def _compute_is_open(self) -> None:
        for tier in self:
            tier.is_open = not tier.up_to
