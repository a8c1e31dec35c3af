from odoo import api, models


class BasePartnerMergeAutomaticWizard(models.TransientModel):
    _inherit = "base.partner.merge.automatic.wizard"

    @api.model
    def _update_foreign_keys(self, src_partners: models.Model, dst_partner: models.Model) -> None:
        """Where a unique index would break, Odoo deletes all the rows of the merged contacts."""
        charges = self.env["invoice.usage.charge"].sudo()  # closed to writing
        for charge in charges.search([("holder_id", "in", src_partners.ids)]):
            charge.number = -charge.id
        charges.flush_model()
        super()._update_foreign_keys(src_partners, dst_partner)
