from odoo import fields, models


class PriceIndexValue(models.Model):
    _name = "price.index.value"
    _description = "Value of a Price Index"
    _order = "date desc"
    _rec_name = "date"
    _careful_import = True

    index_id = fields.Many2one("price.index", required=True, ondelete="cascade")
    date = fields.Date("Applies From", required=True)
    value = fields.Float(required=True, min_display_digits=2)

    _one_a_day = models.UniqueIndex(
        "(index_id, date)", "The index already has a value for that day."
    )
    _positive = models.Constraint("CHECK (value > 0)", "An index value must be above zero.")
