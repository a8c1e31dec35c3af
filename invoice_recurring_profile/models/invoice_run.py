from odoo import fields, models


class InvoiceRun(models.Model):
    _inherit = "invoice.run"

    origin = fields.Selection(
        selection_add=[("profile", "Profile button")], ondelete={"profile": "set default"}
    )
