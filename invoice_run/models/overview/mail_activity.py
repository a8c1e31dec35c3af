from odoo import fields, models


class MailActivity(models.Model):
    _inherit = "mail.activity"

    billing_company_id = fields.Many2one("res.company", "Checked Company", ondelete="cascade")
