from odoo import api, models


class BasePartnerMergeAutomaticWizard(models.TransientModel):
    _inherit = "base.partner.merge.automatic.wizard"

    @api.model
    def _update_foreign_keys(self, src_partners: models.Model, dst_partner: models.Model) -> None:
        """Odoo moves the mandates in SQL, so nothing that depends on their customer follows."""
        super()._update_foreign_keys(src_partners, dst_partner)
        self.env.invalidate_all()
        mandates = dst_partner.sudo().sepa_mandate_ids  # those of every company
        for name in ("is_default", "account_problem"):
            self.env.add_to_compute(mandates._fields[name], mandates)
