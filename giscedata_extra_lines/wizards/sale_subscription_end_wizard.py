from odoo import models
from odoo.tools import format_amount


class SaleSubscriptionEndWizard(models.TransientModel):
    _inherit = "sale.subscription.end.wizard"

    def _remarks(self) -> list[str]:
        remarks = super()._remarks()
        if lines := self.subscription_id.extra_line_ids.filtered(
            lambda line: line.state == "pending"
        ):
            amount = format_amount(
                self.env, sum(lines.mapped("total_amount_pending")), self.currency_id
            )
            remarks.append(
                self.env._(
                    "Extra lines of %(amount)s are pending: %(names)s. What no further invoice "
                    "takes is billed with “Make final invoice” on the extra line.",
                    amount=amount,
                    names=lines.mapped("name"),
                )
            )
        return remarks
