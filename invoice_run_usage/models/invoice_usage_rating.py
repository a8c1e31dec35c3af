from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from odoo import api, models
from odoo.exceptions import UserError
from odoo.tools import SQL, format_date, formatLang

from odoo.addons.invoice_run.remedies import mended_in
from odoo.addons.invoice_run.rules.invoice_lines import exact
from odoo.addons.invoice_run.rules.periods import DAY, Span, within, without
from odoo.addons.invoice_run.rules.timetable import to_local, to_utc

from ..rules.tariffs import INCLUDED, MINIMUM, Measure, Tariff

# Each period that has charges and a minimum: whom it was invoiced to, and whether it is met.
MINIMUMS = """
    SELECT tariff_id, holder_id, subscription_id, date_start, date_end, max(partner_id),
        sum(amount) FILTER (WHERE live) >= max(minimum) FILTER (WHERE live) AS is_met
    FROM invoice_usage_charge WHERE tariff_id = ANY(%(tariffs)s) AND minimum > 0
        AND date_end <= %(end)s AND %(holders)s
    GROUP BY 1, 2, 3, 4, 5
    HAVING date_end >= %(start)s
        OR (sum(amount) FILTER (WHERE live) >= max(minimum) FILTER (WHERE live)) IS NOT TRUE
"""


class Account(NamedTuple):
    """Tiers, allowances and minimums count once for each of these."""

    tariff: Any
    holder: Any
    subscription: Any
    period: Span


@dataclass
class Ledger:
    """For some customers of a run. It also holds the charges that are about to be made."""

    run: Any
    tariffs: Any
    given: dict[Any, list[Any]] = field(default_factory=lambda: defaultdict(list))  # by record
    charges: dict[Any, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    short: dict[Any, list[Account]] = field(default_factory=dict)  # by the customer to invoice
    closed: dict[Any, set[Account]] = field(default_factory=lambda: defaultdict(set))  # likewise


class InvoiceUsageRating(models.AbstractModel):
    """Prices usage by tariffs."""

    _name = "invoice.usage.rating"
    _description = "Rating of Usage"

    @api.model
    def _tariffs(self, run: models.Model) -> models.Model:
        """Archived ones too, for late usage."""
        domain = [("company_id", "=", run.company_id.id), ("active", "in", (True, False))]
        return self.env["invoice.usage.tariff"].search(domain)

    @api.model
    def _steps(self, run: models.Model, tariffs: models.Model) -> list[datetime]:
        """The moments at which a tariff or its period may change."""
        if not tariffs:
            return []
        zone, years = (
            ZoneInfo(run.company_id._billing_timezone()),
            range(1970, run.date_end.year + 1),
        )
        days = {date(year, month, 1) for year in years for month in range(1, 13)}
        days.update(one.date_start for one in tariffs if one.date_start)
        days.update(one.date_end + DAY for one in tariffs if one._days().end < run.date_end)
        return sorted(to_utc(day, time(), zone) for day in days)

    @api.model
    def _open(self, run: models.Model, partners: models.Model) -> Ledger:
        ledger, holders = Ledger(run, self._tariffs(run)), partners.commercial_partner_id
        if not ledger.tariffs:
            return ledger
        for tariff, record in self._given(ledger.tariffs, holders):
            ledger.given[record].append(tariff)
            if record._name == "sale.subscription":
                ledger.given[record.partner_id.commercial_partner_id, "subscriptions"].append(
                    (tariff, record)
                )
        for charge in self.env["invoice.usage.charge"].search_fetch(
            [("holder_id", "in", holders.ids)]
        ):
            own = {name: charge[name] for name in ("live", "terms", "measure", "parts", "amount")}
            ledger.charges[charge._account()].append(own)
            if charge.live and charge.date_end < run.date_start:
                *key, days = charge._account()
                ledger.closed[charge.partner_id].add(Account._make((*key, Span(*days))))
        ledger.short = self._short_of_minimum(run, holders)
        return ledger

    @api.model
    def _given(self, tariffs: models.Model, holders: models.Model | None) -> list[tuple[Any, Any]]:
        """The tariffs with the customers and subscriptions, of these holders, that they name."""
        pairs: list[tuple[Any, Any]] = []
        for name, path in (("partner_ids", ""), ("subscription_ids", "partner_id.")):
            relation, records = (
                tariffs._fields[name],
                tariffs.browse()[name].with_context(active_test=False),
            )
            tariffs.flush_model([name])
            theirs = (
                [] if holders is None else [(f"{path}commercial_partner_id", "in", holders.ids)]
            )
            rows = self.env.execute_query(
                SQL(
                    "SELECT %(own)s, %(other)s FROM %(table)s WHERE %(own)s = ANY(%(ids)s) AND "
                    "%(other)s IN %(theirs)s ORDER BY 1, 2",
                    own=SQL.identifier(relation.column1),
                    other=SQL.identifier(relation.column2),
                    table=SQL.identifier(relation.relation),
                    ids=tariffs.filtered(lambda one: one.active and one.scope == "named").ids,
                    theirs=records._search(theirs).subselect(),
                )
            )
            found = records.browse(row[1] for row in rows).with_env(self.env)
            pairs += zip(tariffs.browse(row[0] for row in rows), found, strict=True)
        return pairs

    # Which tariff

    @api.model
    def _account(self, ledger: Ledger, partner: models.Model, part: Any) -> Account | None:
        """Late usage stays with the tariff that billed its period, if that was taken away since."""
        day = to_local(part.first, ZoneInfo(ledger.run.company_id._billing_timezone())).date()
        current, closed = self._current_account(ledger, partner, part, day), ledger.closed[partner]
        former = [
            one
            for one in closed
            if one.tariff.product_id == part.product
            and one.period.start <= day <= one.period.end
            and one.tariff._days().overlaps(Span(day, day))
            and len(one.subscription | part.subscription) < 2
            and not self._is_still_given(ledger, partner, one)
        ]
        return former[0] if len(former) == 1 and current not in closed else current

    @api.model
    def _is_still_given(self, ledger: Ledger, partner: models.Model, account: Account) -> bool:
        tariff, holder, subscription, _period = account
        if subscription:
            return tariff in ledger.given[subscription]
        is_for_all = tariff.active and tariff.scope != "named"
        return is_for_all or tariff in (*ledger.given[partner], *ledger.given[holder])

    @api.model
    def _current_account(
        self, ledger: Ledger, partner: models.Model, part: Any, day: date
    ) -> Account | None:
        """The subscription's tariff, else the customer's, else that of the customer's only
        subscription that has one, else everyone's."""
        holder, none = partner.commercial_partner_id, part.subscription.browse()
        others = [] if part.subscription else ledger.given[holder, "subscriptions"]
        for pairs in (
            [(tariff, part.subscription) for tariff in ledger.given[part.subscription]],
            [(tariff, none) for tariff in ledger.given[partner]],
            [(tariff, none) for tariff in ledger.given[holder]],
            [(tariff, one) for tariff, one in others if self._life(one, Span(day, day))],
            [(one, none) for one in ledger.tariffs if one.active and one.scope != "named"],
        ):
            fitting = [
                p
                for p in pairs
                if p[0].product_id == part.product and p[0]._days().overlaps(Span(day, day))
            ]
            if len(fitting) > 1:
                message = self.env._(
                    "More than one tariff prices %(product)s on %(day)s: %(names)s. Give the "
                    "tariffs their days, or the usage its subscription.",
                    product=part.product.display_name,
                    day=format_date(self.env, day),
                    names=[
                        " ".join(filter(None, (tariff.name, one.code))) for tariff, one in fitting
                    ],
                )
                raise mended_in(fitting[0][0], UserError(message))
            for tariff, subscription in fitting:
                return Account(tariff, holder, subscription, tariff._calendar().period_of(day))
        return None

    # Minimums

    @api.model
    def _life(self, subscription: models.Model, days: Span) -> list[Span]:
        """Those of the days on which the subscription has started and not ended."""
        calendar = self.env["sale.subscription.calendar"]
        if not (subscription.in_progress or subscription.billing_stopped_on):
            return []
        first, last = (
            calendar._first_day(subscription),
            calendar._last_day(subscription) or date.max,
        )
        return within([Span(first, last)], days) if first <= last else []

    @api.model
    def _runs(self, record: models.Model, days: Span, company: models.Model) -> bool:
        """A customer runs with any of its subscriptions, or, having none, until it is archived."""
        subscriptions = record
        if record._name == "res.partner":
            subscriptions = record.subscription_ids.filtered(
                lambda one: (
                    one.company_id == company and (one.in_progress or one.billing_stopped_on)
                )
            )
            if not (record.active and subscriptions):
                return bool(record.active)
        for one in subscriptions:
            paused = [Span(c.date_start, c.date_end) for c in one.claim_ids if c.kind == "paused"]
            paused += (
                [Span(one.billing_stopped_on, date.max - DAY)] if one.billing_stopped_on else []
            )
            if without(self._life(one, days), paused):
                return True
        return False

    @api.model
    def _short_of_minimum(
        self, run: models.Model, holders: models.Model | None = None
    ) -> dict[Any, list[Account]]:
        """The periods that are over and have not cost their minimum yet."""
        tariffs = self._tariffs(run).filtered(lambda tariff: tariff.active and tariff.minimum)
        if not tariffs:
            return {}
        partners, none = self.env["res.partner"], self.env["sale.subscription"]
        self.env["invoice.usage.charge"].flush_model()
        among = SQL("true") if holders is None else SQL("holder_id = ANY(%s)", holders.ids)
        query = SQL(
            MINIMUMS, tariffs=tariffs.ids, start=run.date_start, end=run.date_end, holders=among
        )
        due, met, cancelled = {}, set(), defaultdict(list)
        for tariff, holder, subscription, start, end, partner, is_met in self.env.execute_query(
            query
        ):
            account = Account(
                tariffs.browse(tariff),
                partners.browse(holder),
                none.browse(subscription),
                Span(start, end),
            )
            if is_met is None:
                cancelled[account[:3]].append(account.period)
            elif is_met:
                met.add(account)
            else:
                due[account] = partners.browse(partner)
        for tariff, record in self._given(tariffs, holders):
            partner, subscription = (
                (record, none) if record._name == "res.partner" else (record.partner_id, record)
            )
            key, calendar = (
                (tariff, partner.commercial_partner_id, subscription),
                tariff._calendar(),
            )
            periods = map(calendar.period, calendar.indexes(Span(run.date_start, run.date_end)))
            for period in (*cancelled[key], *periods):
                days = within([tariff._days()], period)
                is_over = period.end <= run.date_end and Account(*key, period) not in met
                if is_over and days and self._runs(record, days[0], run.company_id):
                    due.setdefault(Account(*key, period), partner)
        short = defaultdict(list)
        for account, partner in due.items():
            if self._is_selected(run, account, partner):
                short[partner].append(account)
        return short

    @api.model
    def _is_selected(self, run: models.Model, account: Account, partner: models.Model) -> bool:
        """Whether the run's filters would take usage of that period, if there were any."""
        filters = run.filter_ids._of_kind("usage")
        if not filters or (domain := filters._domain()).is_true():
            return True
        values = {
            "company_id": run.company_id.id,
            "partner_id": partner.id,
            "subscription_id": account.subscription.id,
            "product_id": account.tariff.product_id.id,
            "time": datetime.combine(account.period.end, time(12)),
        }
        return bool(self.env["invoice.usage"].new(values).filtered_domain(domain))

    # Invoice lines

    @api.model
    def _rate(
        self, ledger: Ledger, item: models.Model, invoice: dict[str, Any], sums: list[Any]
    ) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
        """The lines and the charges of the sums that a tariff prices. Those get their price."""
        accounts: dict[Account, list[Any]] = {
            one: [] for one in ledger.short.get(item.partner_id, ())
        }
        for part in sums:
            if part.measure and (account := self._account(ledger, item.partner_id, part)):
                accounts.setdefault(account, []).append(part)
        lines, charges = [], []
        for account in sorted(
            accounts, key=lambda one: (one.period, one.tariff.id, one.subscription.id)
        ):
            parts = accounts[account]
            charge = self._prepare_charge(ledger, account, parts) | {
                "partner_id": item.partner_id.id
            }
            if not (parts or charge["parts"]):
                continue
            own = self._prepare_lines(item, invoice, account, charge, parts)
            ledger.charges[account].append(charge)
            charges.append(charge)
            lines += own
        return lines, charges

    @api.model
    def _prepare_charge(self, ledger: Ledger, account: Account, parts: list[Any]) -> dict[str, Any]:
        earlier = [charge for charge in ledger.charges[account] if charge["live"]]
        terms = earlier[0]["terms"] if earlier else account.tariff._terms()
        rule, currency = Tariff.of(terms), self.env["res.currency"].browse(terms["currency"])
        own = [part.measure for part in parts]
        measures = [*own, *(Measure(*charge["measure"]) for charge in earlier if charge["measure"])]
        quantity = Measure.of(measures).quantity(terms["aggregation"]) if measures else Decimal(0)
        with account.tariff._pricing(quantity):
            shares = Counter(rule.parts(quantity))
        for charge in earlier:
            shares.subtract({key: exact(share) for key, share in (charge["parts"] or {}).items()})
        topped_up = -float(shares.pop(MINIMUM, 0))
        amount = sum(
            currency.round(float(share * rule.price(key))) for key, share in shares.items()
        )
        found = {
            key: float(share) for key, share in sorted(shares.items(), key=lambda one: one[1] > 0)
        }
        if topped_up or account.period.end <= ledger.run.date_end:
            used = sum(charge["amount"] for charge in earlier) - topped_up + amount
            found[MINIMUM] = (
                currency.round(max(terms["minimum"] - used, 0) - topped_up)
                if terms["minimum"]
                else 0
            )
        return {
            "tariff_id": account.tariff.id,
            "holder_id": account.holder.id,
            "subscription_id": account.subscription.id,
            "date_start": account.period.start,
            "date_end": account.period.end,
            "number": len(ledger.charges[account]) + 1,
            "live": True,
            "terms": terms,
            "measure": bool(own) and list(Measure.of(own)),
            "parts": {key: share for key, share in found.items() if abs(share) > 1e-9},
            "amount": currency.round(amount + found.get(MINIMUM, 0)),
            "minimum": terms["minimum"],
        }

    @api.model
    def _prepare_lines(
        self,
        item: models.Model,
        invoice: dict[str, Any],
        account: Account,
        charge: dict[str, Any],
        parts: list[Any],
    ) -> list[dict[str, Any]]:
        source, rule = self.env["invoice.source.usage"], Tariff.of(charge["terms"])
        product, currencies = account.tariff.product_id.with_env(self.env), self.env["res.currency"]
        rate = currencies.browse(charge["terms"]["currency"])._convert(
            1, currencies.browse(invoice["currency_id"]), date=invoice["invoice_date"], round=False
        )
        rate = source._list_price_under(source._position(invoice), product, rate * 10**6) / 10**6
        quantity = sum(part.quantity for part in parts)
        shown = [
            (key, 1, share * rate)
            if key == MINIMUM
            else (key, share, share * float(rule.price(key)) * rate)
            for key, share in charge["parts"].items()
        ] or [("", float(quantity), 0)]
        for part in parts:  # the detail shows each record at the average
            part.is_rated = True
            part.list_price = exact(
                sum(one[2] for one in shown if one[0] != MINIMUM) / float(quantity or "inf")
            )
        is_late = any(part.late for part in parts)
        served = [] if is_late else within([account.period], Span(item.date_start, item.date_end))
        lines = []
        for key, share, amount in shown:
            days = account.period if key == MINIMUM or not served else served[0]
            when = source._name_days(days, is_late and key != MINIMUM)
            name = ", ".join(filter(None, (product.display_name, account.subscription.code)))
            lines.append(
                {
                    "product_id": product.id,
                    "name": f"{name}\n{self._name_part(rule, key)}\n{when}",
                    "start_date": days.start,
                    "end_date": days.end,
                    **source._quantity_and_price(share, amount),
                }
            )
        return lines

    @api.model
    def _name_part(self, rule: Tariff, key: str) -> str:
        def text(number: Decimal) -> str:
            return formatLang(self.env, float(number), digits=len(f"{number:f}".partition(".")[2]))

        if not key:
            return self.env._("Covered by what was invoiced before")
        if key == INCLUDED:
            return self.env._("Included")
        if key == MINIMUM:
            return self.env._("Difference to the minimum")
        kind, place = key.split()[0], int(key.split()[1])
        high, low = rule.tiers[place].up_to, rule.tiers[place - 1].up_to if place else Decimal(0)
        if rule.mode == "package":
            name = self.env._("Packages of %(size)s", size=text(high))
        elif high:
            name = self.env._("Tier up to %(limit)s", limit=text(high))
        elif low or rule.included:
            name = (
                self.env._("Tier above %(limit)s", limit=text(low))
                if low
                else self.env._("Beyond what is included")
            )
        else:
            name = self.env._("By quantity")
        return name if kind == "tier" else self.env._("%(tier)s: fee", tier=name)
