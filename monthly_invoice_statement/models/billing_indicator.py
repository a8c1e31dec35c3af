from odoo import models
from odoo.fields import Domain

from odoo.addons.monthly_invoice_sepa.rules import target

from ..rules.matching import PATIENCE


class BillingIndicator(models.Model):
    _inherit = "billing.indicator"

    def _find_late_money(self) -> Domain:
        today = target.first_open(self.env.company._billing_today(), -target.DAY)
        late = [("date", "<=", target.add_open_days(today, -PATIENCE)), ("is_matched", "=", False)]
        return Domain(
            "collection_ids", "any", [("state", "=", "collected"), ("payment_id", "any", late)]
        )
