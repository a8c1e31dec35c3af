from datetime import date

from odoo import fields, models


class PriceIndex(models.Model):
    _name = "price.index"
    _description = "Price Index"
    _order = "name"
    _careful_import = True

    name = fields.Char(required=True)
    value_ids = fields.One2many("price.index.value", "index_id", "Values", copy=True)

    def _latest(self, day: date) -> models.Model:
        known = self.value_ids.filtered(lambda value: value.date <= day)
        return max(known, key=lambda value: value.date, default=known)
