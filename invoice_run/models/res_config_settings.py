from odoo import fields, models


class ResConfigSettings(models.TransientModel):
    _inherit = "res.config.settings"

    billing_tz = fields.Selection(related="company_id.billing_tz", readonly=False)
    billing_user_id = fields.Many2one(related="company_id.billing_user_id", readonly=False)
