from typing import Any

from odoo import api, models


class SaleSubscriptionAgreement(models.AbstractModel):
    _inherit = "sale.subscription.agreement"

    @api.model
    def _without_former_customer(
        self, subscription: models.Model, former: models.Model, given: Any = ()
    ) -> dict[str, Any]:
        values = super()._without_former_customer(subscription, former, given)
        # sudo: a salesperson who changes the customer may not read mandates.
        signer = subscription.sudo().mandate_id.partner_id.commercial_partner_id._origin
        customer = subscription.partner_id._origin.commercial_partner_id
        if signer and signer == former.commercial_partner_id != customer:
            values["mandate_id"] = False
        return values
