from typing import Any

from odoo import api, models
from odoo.fields import Domain

from odoo.addons.invoice_run.rules.periods import Span

from .res_company import SEPA_METHOD

RETURN_DAYS = 90


class BillingOverview(models.AbstractModel):
    _inherit = "billing.overview"

    @api.model
    def _cash(self) -> dict[str, dict[str, Domain]]:
        cash, collections = super()._cash(), self.env["direct.debit.collection"]
        statuses = dict(collections._statuses(self.env.company))
        cash["overdue"][collections._name] = statuses["overdue"]
        return cash | {"returned": {collections._name: Domain("state", "=", "returned")}}

    @api.model
    def _data(self) -> dict[str, Any]:
        data, days = super()._data(), self._recent_days(RETURN_DAYS)
        sent = self._within(days) & Domain([("state", "in", ["collected", "returned"])])
        counts = dict(self.env["direct.debit.collection"]._read_group(sent, ["state"], ["__count"]))
        note = self.env._("Of the debits due in the last %(days)s days", days=RETURN_DAYS)
        rate = counts.get("returned", 0) / max(sum(counts.values()), 1)
        data["figures"].append(
            self._figure("return_rate", self.env._("Return rate"), rate, "share", note)
        )
        return data

    @api.model
    def _open(self, key: str, days: Span) -> dict[str, Any]:
        if key == "return_rate":
            key, days = "returned", self._recent_days(RETURN_DAYS)
        return super()._open(key, days)

    @api.model
    def _set_up_offers(self) -> list[dict[str, Any]]:
        """A company that has collected in some other way is not asked."""
        company = self.env.company
        ready = [
            ("code", "=", SEPA_METHOD),
            ("payment_account_id", "!=", False),
            ("journal_id.company_id", "parent_of", company.id),
        ]
        methods, collections = (
            self.env["account.payment.method.line"],
            self.env["direct.debit.collection"],
        )
        is_ready = company._sepa_creditor() and methods.search_count(ready)
        if is_ready or collections.search_count([("company_id", "=", company.id)], limit=1):
            return super()._set_up_offers()
        own = {
            "name": self.env._("Set up direct debits"),
            "text": self.env._(
                "It takes your IBAN, and the creditor identifier that your bank gave you."
            ),
            "action": self.env["direct.debit.setup"]._dialog(),
        }
        return [*super()._set_up_offers(), own]
