from odoo import fields, models


class ResCompany(models.Model):
    _inherit = "res.company"

    approves_mandates_at_once = fields.Boolean(
        "Use Signed Mandates at Once",
        help="Otherwise an accountant approves each mandate that is signed online.",
    )
