from collections import Counter
from typing import Any

from dateutil.relativedelta import relativedelta

from odoo import api, models
from odoo.fields import Domain

from odoo.addons.invoice_run.rules.periods import Span

from .direct_debit import OPEN, POSTED

MONTHS_BACK, MONTHS_AHEAD = 8, 3
COLOURS = {
    "received": "#28a745",
    "scheduled": "#4ea7f2",
    "overdue": "#f4a261",
    "returned": "#dc3545",
}
AMOUNTS = {"direct.debit": "amount_open_company", "direct.debit.collection": "amount_company"}


class BillingOverview(models.AbstractModel):
    _inherit = "billing.overview"

    @api.model
    def _cash(self) -> dict[str, dict[str, Domain]]:
        """For each series, its records by model. They count in the month in which they fall due."""
        past, waiting = Domain("date", "<", self.env.company._billing_today()), POSTED & OPEN
        taken = Domain("state", "=", "collected")
        return {
            "received": {"direct.debit.collection": taken & Domain("status", "=", "received")},
            "scheduled": {
                "direct.debit": waiting & ~past,
                "direct.debit.collection": taken & Domain("status", "=", "to_collect"),
            },
            "overdue": {"direct.debit": waiting & past},
        }

    @api.model
    def _cash_names(self) -> dict[str, str]:
        return dict(self.env["direct.debit"]._fields["status"]._description_selection(self.env))

    @api.model
    def _within(self, days: Span) -> Domain:
        dated = [("date", ">=", str(days.start)), ("date", "<=", str(days.end))]
        return Domain([("company_id", "=", self.env.company.id), *dated])

    @api.model
    def _data(self) -> dict[str, Any]:
        data, first = super()._data(), self.env.company._billing_today().replace(day=1)
        firsts = [first + relativedelta(months=n) for n in range(-MONTHS_BACK, MONTHS_AHEAD + 1)]
        months = [Span(day, day + relativedelta(day=31)) for day in firsts]
        series = {}
        for key, domains in self._cash().items():
            sums: Counter[Any] = Counter()
            for name, domain in domains.items():
                domain &= self._within(Span(firsts[0], months[-1].end))
                for day, amount in self.env[name]._read_group(
                    domain, ["date:day"], [f"{AMOUNTS[name]}:sum"]
                ):
                    sums[day.replace(day=1)] += amount
            series[key] = [sums[day] for day in firsts]
        data["charts"].append(
            self._chart(
                self.env._("Direct debits by month"), months, series, self._cash_names(), COLOURS
            )
        )
        return data

    @api.model
    def _is_empty(self) -> bool:
        own = [("company_id", "=", self.env.company.id)]
        return super()._is_empty() and not self.env["direct.debit"].search_count(own, limit=1)

    @api.model
    def _offers(self) -> list[dict[str, Any]]:
        """The batch takes all that is open, and at least the next ten days."""
        company = self.env.company
        today, waiting = (
            company._billing_today(),
            Domain([("company_id", "=", company.id), ("collection_id", "=", False)]),
        )
        oldest = self.env["direct.debit"].search(waiting & POSTED & OPEN, limit=1).date or today
        until = max(today + relativedelta(day=31), today + relativedelta(days=10))
        batch = self._form(
            "direct.debit.batch",
            date_from=str(min(oldest, today.replace(day=1))),
            date_to=str(until),
        )
        return [
            *super()._offers(),
            {"name": self.env._("New Payment Batch"), "action": batch, "when": "running"},
        ]

    @api.model
    def _open(self, key: str, days: Span) -> dict[str, Any]:
        if not (domains := self._cash().get(key)):
            return super()._open(key, days)
        name, domain = next(iter(domains.items()))
        if len(domains) > 1:
            domain |= Domain("collection_id", "any", domains["direct.debit.collection"])
        action = self.env["ir.actions.actions"]._for_xml_id(
            f"monthly_invoice.{self.env[name]._table}_action"
        )
        title = self._cash_names()[key]
        own = {"name": title, "display_name": title, "path": False, "context": {}}
        return action | own | {"domain": list(domain & self._within(days))}
