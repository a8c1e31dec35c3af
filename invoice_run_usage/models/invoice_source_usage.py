from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from odoo import Command, api, models
from odoo.exceptions import ConcurrencyError, UserError
from odoo.fields import Domain
from odoo.tools import SQL, format_date

from odoo.addons.invoice_run.remedies import mended_in
from odoo.addons.invoice_run.rules.invoice_lines import exact
from odoo.addons.invoice_run.rules.periods import Span
from odoo.addons.invoice_run.rules.timetable import to_local

from ..rules.tariffs import Measure


@dataclass
class UsageSum:
    """A customer's records that share a line and a pricelist price."""

    product: Any
    subscription: Any
    late: bool
    priced_at: datetime
    count: int
    ids: str  # an array as PostgreSQL writes it; Python never looks inside
    first: datetime
    last: datetime
    quantity: Decimal
    own_amount: Decimal  # of the records that have their own price
    unpriced: Decimal | None  # the quantity of the others, if there are any
    tiers: list[float]  # the quantities from which some pricelist rule applies
    measure: Measure | None  # if a tariff may price them
    is_rated: bool = False
    list_price: Decimal = Decimal(0)


class InvoiceSourceUsage(models.AbstractModel):
    """An invoice for each customer. The records are summed in SQL."""

    _name = "invoice.source.usage"
    _inherit = ["invoice.source"]
    _description = "Usage as a Source of Invoices"

    @api.model
    def _unbilled(self, run: models.Model, partners: models.Model | None = None) -> Any:
        usage = self.env["invoice.usage"]
        usage.flush_model()
        domain = usage._unbilled_domain(run)
        if partners is not None:
            domain &= Domain("partner_id", "in", partners.ids)
        return run.filter_ids._of_kind("usage")._query(usage, domain)

    @api.model
    def _find_for_run(self, run: models.Model) -> list[dict[str, Any]]:
        query = self._unbilled(run)
        rows = self.env.execute_query(query.select(SQL("DISTINCT invoice_usage.partner_id")))
        short = self.env["invoice.usage.rating"]._short_of_minimum(run)
        partners = self.env["res.partner"].browse(
            sorted({row[0] for row in rows} | {p.id for p in short})
        )
        # Billed here, they would lose their own schedule's discount, taxes and numbers.
        own = self.env["invoice.schedule"].search(
            [
                ("scope", "=", "client"),
                ("company_id", "=", run.company_id.id),
                ("next_execution", "!=", False),
            ]
        )
        reasons = {
            s.partner_id: self.env._(
                "The schedule “%(name)s” bills this customer's usage.", name=s.name
            )
            for s in own
        }
        return [
            self._due(
                partner,
                key,
                company_id=run.company_id.id,
                partner_id=partner.id,
                date_start=run.date_start,
                date_end=run.date_end,
                reason=reasons.get(partner),
            )
            for partner, key in self._free_keys(partners, f"usage of run {run.id}").items()
        ]

    @api.model
    def _price_steps(self, until: datetime) -> tuple[list[datetime], list[float]]:
        """The moments and the quantities at which any pricelist's prices may change."""
        [(starts, ends, quantities)] = self.env["product.pricelist.item"]._read_group(
            [],
            [],
            [f"{name}:array_agg_distinct" for name in ("date_start", "date_end", "min_quantity")],
        )
        moments = {
            *filter(None, starts or []),
            *(end + timedelta(seconds=1) for end in ends or [] if end and end < until),
        }
        return sorted(m for m in moments if m < until), sorted(filter(None, quantities or []))

    @api.model
    def _sum_usage(
        self, run: models.Model, partners: models.Model, tariffs: models.Model
    ) -> dict[int, list[UsageSum]]:
        start, until = run._bounds()
        moments, tiers = self._price_steps(until)
        rows = self.env.execute_query(
            SQL(
                """
                SELECT partner_id, product_id, subscription_id, time < %s,
                    width_bucket(time, %s::timestamp[]), count(*), array_agg(id)::text,
                    min(time), max(time), max(quantity) FILTER (WHERE tariff_step IS NOT NULL),
                    max(ARRAY[extract(epoch FROM time), id, quantity]::float8[])
                        FILTER (WHERE tariff_step IS NOT NULL),
                    sum(quantity)::text,
                    (sum(quantity * price_unit) FILTER (WHERE has_price))::text,
                    (sum(quantity) FILTER (WHERE has_price IS NOT TRUE))::text
                FROM (%s) usage GROUP BY 1, 2, 3, 4, 5, tariff_step
                ORDER BY 1, 4, 2, 3, 5, tariff_step
                """,
                start,
                moments,
                self._unbilled(run, partners).select(
                    SQL("invoice_usage.*"),
                    SQL(
                        "CASE WHEN invoice_usage.product_id = ANY(%s) AND has_price IS NOT TRUE"
                        " THEN width_bucket(time, %s::timestamp[]) END AS tariff_step",
                        tariffs.product_id.ids,
                        self.env["invoice.usage.rating"]._steps(run, tariffs),
                    ),
                ),
            )
        )
        products = self.env["product.product"].browse({row[1] for row in rows}).grouped("id")
        subscriptions = self.env["sale.subscription"].browse({row[2] for row in rows} - {None})
        by_id, sums = subscriptions.grouped("id"), defaultdict(list)
        for partner, product, subscription, late, step, *found, quantity, own, unpriced in rows:
            count, ids, first, last, peak, latest = found
            sums[partner].append(
                UsageSum(
                    product=products[product],
                    subscription=by_id.get(subscription, subscriptions.browse()),
                    late=late,
                    priced_at=[*moments, until][step] - timedelta(seconds=1),
                    count=count,
                    ids=ids,
                    first=first,
                    last=last,
                    quantity=Decimal(quantity),
                    own_amount=Decimal(own or 0),
                    unpriced=None if unpriced is None else Decimal(unpriced),
                    tiers=tiers,
                    measure=latest and Measure(float(quantity), float(peak), latest),
                )
            )
        return sums

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        prepared: dict[Any, dict[str, Any] | str] = {}
        prices: dict[Any, Decimal] = {}
        for run, group in items.grouped("run_id").items():
            ledger = self.env["invoice.usage.rating"]._open(run, group.partner_id)
            sums = self._sum_usage(run, group.partner_id, ledger.tariffs)
            for item in group:
                invoice = self._prepare_header(item)
                lines = self._prepare_lines(
                    item, invoice, sums.pop(item.partner_id.id, []), prices, ledger
                )
                invoice["invoice_line_ids"] = [Command.create(line) for line in lines]
                prepared[item] = invoice if lines else self.env._("No usage is left to bill.")
        return prepared

    @api.model
    def _prepare_lines(
        self,
        item: models.Model,
        invoice: dict[str, Any],
        sums: list[UsageSum],
        prices: dict[Any, Decimal],
        ledger: Any,
    ) -> list[dict[str, Any]]:
        """A line for each product or tier, and more for late usage. `prices` is a cache."""
        localized = self.with_context(lang=item.partner_id.lang or self.env.lang)
        lines, charges = localized.env["invoice.usage.rating"]._rate(ledger, item, invoice, sums)
        invoice["usage_billed"] = sums, charges
        sums = [part for part in sums if not part.is_rated]
        volumes: dict[Any, Decimal] = defaultdict(Decimal)
        by_line = defaultdict(list)
        for part in sums:
            volumes[part.product] += part.quantity
            by_line[part.product, part.late].append(part)
        currency = self.env["res.currency"].browse(invoice["currency_id"])
        position = self._position(invoice)
        for part in sums:
            if part.unpriced is not None:
                pricelist = (
                    part.subscription.pricelist_id or item.partner_id.property_product_pricelist
                )
                volume = float(volumes[part.product])
                key = (
                    pricelist,
                    part.product,
                    currency,
                    part.priced_at,
                    bisect_right(part.tiers, volume),
                    position,
                )
                if key not in prices:
                    price = self._list_price(pricelist, part, volume, currency)
                    prices[key] = exact(self._list_price_under(position, part.product, price))
                part.list_price = prices[key]
        lines += [localized._prepare_line(item, parts) for parts in by_line.values()]
        chosen, products = item.run_id.client_schedule_id.tax_ids, self.env["product.product"]
        return [
            line | self._tax_values(invoice, products.browse(line["product_id"]), chosen)
            for line in lines
        ]

    @api.model
    def _list_price(
        self, pricelist: models.Model, part: UsageSum, volume: float, currency: models.Model
    ) -> float:
        price, rule = pricelist._get_product_price_rule(
            part.product, volume, currency=currency, date=part.priced_at
        )
        rule = self.env["product.pricelist.item"].browse(rule)
        if not price and not (rule and (rule.compute_price == "fixed" or part.product.lst_price)):
            message = self.env._(
                "There is no price for %(product)s. Give the product a sales price, the "
                "pricelist a rule, or the usage its own price.",
                product=part.product.display_name,
            )
            raise mended_in(part.product, UserError(message))
        if rule.compute_price == "fixed" and pricelist.currency_id != currency:
            # Odoo leaves a fixed price in its pricelist's currency.
            price = pricelist.currency_id._convert(
                price, currency, date=part.priced_at, round=False
            )
        return price

    @api.model
    def _name_days(self, span: Span, is_late: bool) -> str:
        days = {"start": format_date(self.env, span.start), "end": format_date(self.env, span.end)}
        if is_late:
            return self.env._("Late usage from %(start)s to %(end)s", **days)
        return self.env._("Usage from %(start)s to %(end)s", **days)

    @api.model
    def _prepare_line(self, item: models.Model, parts: list[UsageSum]) -> dict[str, Any]:
        product, start, end = parts[0].product.with_env(self.env), item.date_start, item.date_end
        if parts[0].late:
            zone = ZoneInfo(item.company_id._billing_timezone())
            start = to_local(min(part.first for part in parts), zone).date()
            end = to_local(max(part.last for part in parts), zone).date()
        label = self._name_days(Span(start, end), parts[0].late)
        amount = sum(part.own_amount + (part.unpriced or 0) * part.list_price for part in parts)
        return {
            "product_id": product.id,
            "name": f"{product.display_name}\n{label}",
            "start_date": start,
            "end_date": end,
            **self._quantity_and_price(float(sum(part.quantity for part in parts)), float(amount)),
        }

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        billed = {item: values.pop("usage_billed") for item, values in values_by_item.items()}
        moves = super()._create_invoices(values_by_item)
        self._mark_billed(billed, moves)
        return moves

    @api.model
    def _mark_billed(
        self, billed: dict[Any, tuple[list[UsageSum], list[Any]]], moves: dict[Any, Any]
    ) -> None:
        """Mark the very records that were summed, in one statement."""
        if charges := [
            one | {"move_id": moves[item].id} for item in moves for one in billed[item][1]
        ]:
            self.env["invoice.usage.charge"].create(charges)
        parts = [(moves[item].id, part) for item in moves for part in billed[item][0]]
        if not parts:
            return
        self.env.cr.execute(
            """
            UPDATE invoice_usage SET move_ref = move, is_late = late,
                billed_price = CASE WHEN has_price THEN COALESCE(price_unit, 0) ELSE price END
            FROM (
                SELECT move, late, price, unnest(ids::int[]) AS record
                FROM unnest(%s, %s, %s::numeric[], %s::text[]) part(move, late, price, ids)
                ORDER BY record
            ) billed
            WHERE id = record AND move_ref IS NULL
            """,
            [
                [move for move, _part in parts],
                [part.late for _move, part in parts],
                [part.list_price for _move, part in parts],
                [part.ids for _move, part in parts],
            ],
        )
        if self.env.cr.rowcount != sum(part.count for _move, part in parts):
            raise ConcurrencyError("Another transaction billed this usage first.")
        self.env["invoice.usage"].invalidate_model(
            ["move_ref", "move_id", "is_late", "billed_price"]
        )
