from odoo import fields, models


class InvoiceSchedule(models.Model):
    _inherit = "invoice.schedule"

    usage_filter_ids = fields.Many2many(
        "invoice.run.filter",
        "invoice_schedule_usage_filter_rel",
        string="Usage",
        domain=[("kind", "=", "usage")],
        ondelete="restrict",
        check_company=True,
        help="TransactionFilters: usage up to the period's end that is not billed yet.",
    )
    discount = fields.Float(
        "Usage Discount (%)",
        digits="Discount",
        tracking=True,
        help="Taken off the usage before tax. Fixed concepts get no discount.",
    )

    _discount_range = models.Constraint(
        "CHECK (discount BETWEEN 0 AND 100)", "The discount must be between 0 and 100%."
    )
