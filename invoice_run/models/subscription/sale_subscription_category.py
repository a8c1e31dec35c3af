from odoo import fields, models


class SaleSubscriptionCategory(models.Model):
    _name = "sale.subscription.category"
    _description = "Subscription Category"
    _order = "name, id"

    name = fields.Char(required=True, translate=True)
    active = fields.Boolean(default=True)
