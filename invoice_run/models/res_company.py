from datetime import UTC, date
from zoneinfo import ZoneInfo

from odoo import fields, models

from odoo.addons.base.models.res_partner import _tz_get


class ResCompany(models.Model):
    _inherit = "res.company"

    billing_tz = fields.Selection(
        _tz_get,
        "Billing Time Zone",
        help="Decides which day it is for invoices and debits. "
        "When empty: the time zone of the company's contact, else UTC.",
    )

    def _billing_timezone(self) -> str:
        self.ensure_one()
        return self.billing_tz or self.partner_id.tz or "UTC"

    def _billing_today(self) -> date:
        now = fields.Datetime.now().replace(tzinfo=UTC)
        return now.astimezone(ZoneInfo(self._billing_timezone())).date()
