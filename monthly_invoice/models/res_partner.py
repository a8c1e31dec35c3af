from odoo import models
from odoo.fields import Domain


class ResPartner(models.Model):
    _name = "res.partner"
    _inherit = ["res.partner", "debit.payer.mixin"]

    def _own_debits(self) -> Domain:
        return Domain("move_id.commercial_partner_id", "=", self.commercial_partner_id.id)
