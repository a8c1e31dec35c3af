from odoo import fields, models


class ResConfigSettings(models.TransientModel):
    _inherit = "res.config.settings"

    direct_debit_min_amount = fields.Monetary(
        related="company_id.direct_debit_min_amount", readonly=False
    )
    direct_debit_sale_journal_id = fields.Many2one(
        related="company_id.direct_debit_sale_journal_id",
        readonly=False,
        check_company=True,
        domain=[("type", "=", "sale")],
    )
    direct_debit_bank_journal_id = fields.Many2one(
        related="company_id.direct_debit_bank_journal_id",
        readonly=False,
        check_company=True,
        domain=[("type", "=", "bank")],
    )
