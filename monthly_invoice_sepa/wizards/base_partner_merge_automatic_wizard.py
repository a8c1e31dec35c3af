from odoo import api, models


class BasePartnerMergeAutomaticWizard(models.TransientModel):
    _inherit = "base.partner.merge.automatic.wizard"

    @api.model
    def _update_foreign_keys(self, src_partners: models.Model, dst_partner: models.Model) -> None:
        # sudo: the mandates of every company follow.
        succession = self.env["direct.debit.mandate.succession"].sudo()
        with succession._merging((src_partners | dst_partner).sudo()):
            super()._update_foreign_keys(src_partners, dst_partner)
