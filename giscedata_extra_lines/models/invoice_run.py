from odoo import fields, models


class InvoiceRun(models.Model):
    _inherit = "invoice.run"

    origin = fields.Selection(
        selection_add=[("final", "Final invoice")], ondelete={"final": "set default"}
    )
