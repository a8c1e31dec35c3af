from odoo import fields, models


class InvoiceRunPreviewLine(models.TransientModel):
    _name = "invoice.run.preview.line"
    _description = "Line of a Preview"

    preview_id = fields.Many2one(
        "invoice.run.preview", required=True, index=True, ondelete="cascade"
    )
    name = fields.Char("Billed For")
    partner_id = fields.Many2one("res.partner", "Customer")
    date_start = fields.Date("From")
    date_end = fields.Date("To")
    currency_id = fields.Many2one("res.currency")
    amount_total = fields.Monetary("Total")
    outcome = fields.Selection(
        [
            ("billed", "Would be billed"),
            ("pending", "Due"),
            ("skipped", "Left out"),
            ("failed", "Would fail"),
        ]
    )
    reason = fields.Text()
