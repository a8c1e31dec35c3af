from odoo import models


class SaleSubscriptionEndWizard(models.TransientModel):
    _inherit = "sale.subscription.end.wizard"

    def _remarks(self) -> list[str]:
        remarks = super()._remarks()
        unbilled = [("subscription_id", "=", self.subscription_id.id), ("move_id", "=", False)]
        if count := self.env["invoice.usage"].search_count(unbilled):
            remarks.append(
                self.env._("Usage records that the next usage run bills: %(count)s.", count=count)
            )
        return remarks
