from odoo import fields, models


class ResConfigSettings(models.TransientModel):
    _inherit = "res.config.settings"

    sepa_notice_days = fields.Integer(related="company_id.sepa_notice_days", readonly=False)
    sepa_lead_days = fields.Integer(related="company_id.sepa_lead_days", readonly=False)
    sepa_days_ahead = fields.Integer(related="company_id.sepa_days_ahead", readonly=False)
    sepa_cutoff_hour = fields.Float(related="company_id.sepa_cutoff_hour", readonly=False)
