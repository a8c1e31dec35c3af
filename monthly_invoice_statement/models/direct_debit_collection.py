from odoo import api, models
from odoo.fields import Domain


class DirectDebitCollection(models.Model):
    _inherit = "direct.debit.collection"

    @api.model
    def _received(self, company: models.Model) -> Domain:
        return super()._received(company) & Domain("payment_id.is_matched", "=", True)

    @api.depends("payment_id.is_matched")
    def _compute_status(self) -> None:
        super()._compute_status()
