from odoo import fields, models


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"

    mandate_id = fields.Many2one(
        "account.banking.mandate",
        copy=False,
        index="btree_not_null",
        ondelete="restrict",
        check_company=True,
        domain="[('partner_id', 'parent_of', partner_id), ('state', 'in', ('valid', 'final')),"
        " ('company_id', '=', company_id)]",
        help="For this subscription's invoices. When empty: the customer's newest valid mandate.",
    )

    def _payer(self) -> models.Model:
        return (self.partner_invoice_id or self.partner_id).commercial_partner_id
