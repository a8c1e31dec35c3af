from datetime import timedelta
from typing import Any

from odoo import api, models
from odoo.tools import format_date

from ...rules.periods import Span
from ...rules.revenue import GAINS, LOSSES, Statement

CHURN_DAYS = 30
COLOURS = {
    "revenue": "#714b67",
    "new": "#28a745",
    "reactivation": "#4ea7f2",
    "expansion": "#8fd19e",
    "contraction": "#f4a261",
    "churn": "#dc3545",
}


class BillingOverview(models.AbstractModel):
    """The figures and charts of the overview. Each has a `key`, by which it opens its records."""

    _name = "billing.overview"
    _description = "Billing Overview"

    @api.model
    def _data(self) -> dict[str, Any]:
        revenues = self.env["sale.subscription.revenue"]
        months, digits = revenues._months(), self.env.company.currency_id.decimal_places
        found = revenues._movements(months[-1].end)
        by_month = [Statement.of(found, month).rounded(digits) for month in months]
        recent = Statement.of(found, self._recent_days())
        gone, now = recent.moved["churn"], by_month[-1]
        signs = dict.fromkeys(GAINS, 1) | dict.fromkeys(LOSSES, -1)
        names = self._movement_names()
        return {
            "currency_id": self.env.company.currency_id.id,
            "is_empty": self._is_empty(),
            "set_up": self._set_up_offers(),
            "offers": self._offers(),
            "figures": [
                self._figure(
                    "revenue",
                    names["revenue"],
                    now["closing"],
                    "money",
                    self.env._("Each month, without tax and usage"),
                )
                | {"change": now["closing"] - now["opening"]},
                self._figure(
                    "customers",
                    self.env._("Customers"),
                    len(recent.customers),
                    "count",
                    self.env._("With a subscription today"),
                ),
                self._figure(
                    "churned",
                    self.env._("Churn"),
                    len(gone) / max(len(recent.customers | gone), 1),
                    "share",
                    self.env._("Customers who left in %(days)s days", days=CHURN_DAYS),
                ),
            ],
            "charts": [
                self._chart(
                    names["revenue"],
                    months,
                    {"revenue": [one["closing"] for one in by_month]},
                    names,
                    COLOURS,
                    "line",
                ),
                self._chart(
                    self.env._("What moved it"),
                    months,
                    {kind: [sign * one[kind] for one in by_month] for kind, sign in signs.items()},
                    names,
                    COLOURS,
                ),
            ],
        }

    @api.model
    def _movement_names(self) -> dict[str, str]:
        return {
            "revenue": self.env._("Recurring revenue"),
            "new": self.env._("New customers"),
            "reactivation": self.env._("Came back"),
            "expansion": self.env._("Increases"),
            "contraction": self.env._("Decreases"),
            "churn": self.env._("Customers lost"),
        }

    @api.model
    def _recent_days(self, days: int = CHURN_DAYS) -> Span:
        today = self.env.company._billing_today()
        return Span(today - timedelta(days=days - 1), today)

    @api.model
    def _figure(self, key: str, name: str, value: float, unit: str, note: str) -> dict[str, Any]:
        return {"key": key, "name": name, "value": value, "unit": unit, "note": note}

    @api.model
    def _chart(
        self,
        name: str,
        months: list[Span],
        series: dict[str, list[float]],
        names: dict[str, str],
        colours: dict[str, str],
        kind: str = "bar",
    ) -> dict[str, Any]:
        return {
            "name": name,
            "type": kind,
            "months": [[str(month.start), str(month.end)] for month in months],
            "labels": [
                format_date(self.env, month.start, date_format="MMM yy") for month in months
            ],
            "series": [
                {"key": key, "label": names[key], "colour": colours[key], "data": values}
                for key, values in series.items()
            ],
        }

    @api.model
    def _is_empty(self) -> bool:
        own = [("company_id", "=", self.env.company.id)]
        return not any(
            self.env[name].search_count(own, limit=1)
            for name in ("sale.subscription", "invoice.run")
        )

    @api.model
    def _set_up_offers(self) -> list[dict[str, Any]]:
        """Extension point: what is still to set up, each with a `name`, `text` and `action`."""
        return []

    @api.model
    def _offers(self) -> list[dict[str, Any]]:
        """The buttons above the overview."""
        offers = [
            {
                "name": self.env._("Import Contracts"),
                "action": self._form("contract.import"),
                "when": "empty",
            }
        ]
        if self.env["sale.subscription"].has_access("create"):
            new = {
                "name": self.env._("New Subscription"),
                "action": self._form("sale.subscription"),
                "when": "always",
            }
            offers.insert(0, new)
        return offers

    @api.model
    def _form(self, model: str, **defaults: Any) -> dict[str, Any]:
        context = {f"default_{name}": value for name, value in defaults.items()}
        return self.env[model]._get_records_action(views=[(False, "form")], context=context)

    @api.model
    def _attention(self) -> list[dict[str, Any]]:
        """A check with a finder is slow, and is made only if the weekly one found something."""
        indicators = self.env["billing.indicator"].search(
            [("urgency", ">", 0)], order="urgency desc, id"
        )
        watched = indicators.filtered(
            lambda one: (
                not (one.section == "check" and one.finder)
                or self.env.company in one.sudo().activity_ids.billing_company_id
            )  # anyone's
        )
        return watched.filtered("count").read(
            ["name", "description", "count", "amount_text", "urgency"]
        )

    @api.model
    def _open(self, key: str, days: Span) -> dict[str, Any]:
        revenues = self.env["sale.subscription.revenue"]
        if key == "revenue":
            action = self.env["ir.actions.actions"]._for_xml_id("invoice_run.revenue_action")
            return action | {"domain": [("date", "=", str(days.end))], "context": {}, "path": False}
        found = revenues._movements(days.end)
        if key == "customers":
            joined: dict[int, int] = {}
            for one in found:
                joined[one.customer] = joined.get(one.customer, 0) + one.customers
            name, ids = self.env._("Customers"), [id_ for id_, count in joined.items() if count]
        else:
            key, days = ("churn", self._recent_days()) if key == "churned" else (key, days)
            name, ids = (
                self._movement_names().get(key, ""),
                sorted(Statement.of(found, days).moved[key]),
            )
        return {
            "type": "ir.actions.act_window",
            "name": name,
            "res_model": "res.partner",
            "views": [(False, "list"), (False, "form")],
            "domain": [("id", "in", ids)],
            "context": {"create": False, "active_test": False},
        }
