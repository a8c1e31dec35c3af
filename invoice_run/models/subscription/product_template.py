from typing import Any

from odoo import models


class ProductTemplate(models.Model):
    _inherit = "product.template"

    def write(self, vals: dict[str, Any]) -> bool:
        result = super().write(vals)
        if "taxes_id" in vals:
            # sudo: the subscriptions of every company show their product's new tax.
            lines = self.env["sale.subscription.line"].sudo().with_context(active_test=False)
            closed = ("sale_subscription_id.stage_id.type", "=", "post")
            lines.search(
                [("product_id.product_tmpl_id", "in", self.ids), "!", closed]
            )._follow_taxes()
        return result
