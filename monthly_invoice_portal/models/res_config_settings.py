from odoo import fields, models


class ResConfigSettings(models.TransientModel):
    _inherit = "res.config.settings"

    approves_mandates_at_once = fields.Boolean(
        related="company_id.approves_mandates_at_once", readonly=False
    )
