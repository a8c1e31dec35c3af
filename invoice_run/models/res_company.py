from datetime import date, timezone
from zoneinfo import ZoneInfo

from odoo import fields, models

from odoo.addons.base.models.res_partner import _tz_get

from .guarded_fields_mixin import ADMINISTRATOR


class ResCompany(models.Model):
    _inherit = "res.company"

    billing_tz = fields.Selection(
        _tz_get,
        "Billing Time Zone",
        help="Decides which day it is for invoices and debits. "
        "When empty: the time zone of the company's contact, else UTC.",
    )
    billing_user_id = fields.Many2one(
        "res.users",
        "Responsible for Billing",
        domain=lambda self: [("all_group_ids", "in", self.env.ref(ADMINISTRATOR).ids)],
        help="Gets the activities of the weekly check and of prepared batches. "
        "When empty: the company's first accounting administrator.",
    )

    def _billing_responsible(self) -> models.Model:
        self.ensure_one()
        administrators = self.env.ref(ADMINISTRATOR).all_user_ids.filtered(
            lambda user: user.active and self in user.company_ids
        )
        chosen = (self.billing_user_id & administrators) or administrators.sorted("id")[:1]
        return chosen or self.env.user

    def _billing_timezone(self) -> str:
        self.ensure_one()
        return self.billing_tz or self.partner_id.tz or "UTC"

    def _billing_today(self) -> date:
        now = fields.Datetime.now().replace(tzinfo=timezone.utc)
        return now.astimezone(ZoneInfo(self._billing_timezone())).date()

    def _plain_pricelists(self, currency: models.Model | None = None) -> models.Model:
        """Those without rules, which only give a subscription its currency."""
        currency = currency or self.currency_id
        plain = [("company_id", "in", [False, self._origin.id]), ("item_ids", "=", False)]
        pricelists = self.env["product.pricelist"].sudo()  # for anyone
        return pricelists.search([*plain, ("currency_id", "=", currency._origin.id)])

    def _plain_pricelist(self, currency: models.Model) -> models.Model:
        found = self._plain_pricelists(currency)
        return found[:1] or found.create(
            {"name": currency.name, "currency_id": currency.id, "company_id": self.id}
        )
