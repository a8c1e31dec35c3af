from typing import Any

from odoo import api, models
from odoo.fields import Domain


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"

    @api.model
    def _daily_job_domain(self) -> Domain:
        return super()._daily_job_domain() & ~Domain("template_id.left_to_schedules", "=", True)

    def _prepare_sale_order(self, line_ids: Any = False) -> dict[str, Any]:
        values = super()._prepare_sale_order(line_ids)
        if self.env.context.get("invoice_run_preview"):
            values["name"] = self.env._("Preview")  # a rollback does not give a number back
        return values
