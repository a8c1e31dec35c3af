from odoo import fields, models


class ResCompany(models.Model):
    _inherit = "res.company"

    direct_debit_min_amount = fields.Monetary(
        "Minimum amount for direct debits",
        help="An invoice whose total, tax included, is below it gets a single debit. "
        "By default, batches take only invoices above it.",
    )
    direct_debit_sale_journal_id = fields.Many2one(
        "account.journal",
        "Sale Journal for Direct Debits",
        domain=[("type", "=", "sale")],
        check_company=True,
    )
    direct_debit_bank_journal_id = fields.Many2one(
        "account.journal",
        "Bank Journal for Direct Debits",
        domain=[("type", "=", "bank")],
        check_company=True,
    )
    direct_debit_category_id = fields.Many2one(
        "sale.subscription.category",
        "Category for Direct Debits",
        help="The default of new payment batches.",
    )

    _direct_debit_min_amount_not_negative = models.Constraint(
        "CHECK (direct_debit_min_amount >= 0)",
        "The minimum amount for direct debits cannot be negative.",
    )
