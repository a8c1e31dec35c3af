from odoo import fields, models


class ExtraLineOffer(models.TransientModel):
    _name = "giscedata.extra.line.offer"
    _description = "Extra Line Offered to a Draft"

    wizard_id = fields.Many2one("giscedata.extra.line.add", required=True, ondelete="cascade")
    selected = fields.Boolean("Add", default=True)
    line_id = fields.Many2one(
        "giscedata.extra.line", "Extra Line", required=True, readonly=True, ondelete="cascade"
    )
    polissa_id = fields.Many2one(related="line_id.polissa_id")
    currency_id = fields.Many2one(related="line_id.currency_id")
    total_amount_pending = fields.Monetary(related="line_id.total_amount_pending")
    label = fields.Char("Term", readonly=True)
    amount = fields.Monetary("To Bill", readonly=True)
