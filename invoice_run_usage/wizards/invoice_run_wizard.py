from odoo import fields, models


class InvoiceRunWizard(models.TransientModel):
    _inherit = "invoice.run.wizard"

    usage_filter_ids = fields.Many2many(
        "invoice.run.filter",
        "invoice_run_wizard_usage_filter_rel",
        string="Usage",
        domain=[("kind", "=", "usage")],
        check_company=True,
    )
