from collections import defaultdict
from datetime import date, datetime
from functools import reduce
from operator import getitem
from typing import Any
from zoneinfo import ZoneInfo

from odoo import Command, api, models
from odoo.exceptions import UserError
from odoo.fields import Domain
from odoo.tools import SQL

from ...rules.periods import Span, subtract
from ...rules.timetable import bounds, to_local

ONCE = "record"  # the key under which a record is claimed, whichever filter selects it


def _follow(record: models.Model, path: str) -> Any:
    return reduce(getitem, path.split("."), record)


class InvoiceSourceGeneric(models.AbstractModel):
    """An invoice for each customer, with a line and a claim for each record."""

    _name = "invoice.source.generic"
    _inherit = ["invoice.source"]
    _description = "Any Model as a Source of Invoices"

    @api.model
    def _dated(self, run: models.Model, rule: models.Model) -> Domain:
        """In the run's period; or, having come late, in one that the filter has billed before."""
        earlier = run.search([("filter_ids", "in", rule.ids), ("date_start", "<", run.date_start)])
        spans = [Span(other.date_start, other.date_end) for other in run | earlier]
        whole = Span(min(spans).start, run.date_end)
        spans = subtract(whole, subtract(whole, spans))
        path = rule.date_path
        if rule._field_at(path).type == "date":
            return Domain.OR([(path, ">=", span.start), (path, "<=", span.end)] for span in spans)
        zone = ZoneInfo(run.company_id._billing_timezone())
        return Domain.OR(
            [(path, ">=", first), (path, "<", after)]
            for first, after in (bounds(span, zone) for span in spans)
        )

    @api.model
    def _unbilled(
        self, run: models.Model, reader: models.Model, partners: models.Model | None = None
    ) -> dict[Any, Any]:
        """The records still to bill, as `reader` sees them, each with its first filter."""
        if not reader.active and not reader._is_superuser():
            raise UserError(
                self.env._("The responsible user, %(name)s, is archived.", name=reader.name)
            )
        self.env["invoice.claim"].flush_model()
        found: dict[Any, Any] = {}
        for rule in run.filter_ids._of_kind("generic"):
            rule._check_mapping()
            model = self.env[rule.model_name].with_user(reader)
            domain = rule._domain() & self._dated(run, rule)
            if "company_id" in model and model._fields["company_id"]._description_searchable:
                domain &= Domain("company_id", "in", [False, run.company_id.id])
            if partners is not None:
                domain &= Domain(rule.partner_path, "in", partners.ids)
            query = rule._query(model, domain)
            if query.is_empty():
                continue
            query.add_where(
                SQL(
                    "NOT EXISTS (SELECT FROM invoice_claim billed WHERE billed.live"
                    " AND billed.res_model = %s AND billed.res_id = %s AND billed.key = %s)",
                    model._name,
                    SQL.identifier(query.table, "id"),
                    ONCE,
                )
            )
            for record in model.browse(sorted(query)):
                found.setdefault(record, rule)
        return found

    @api.model
    def _find_for_run(self, run: models.Model, reader: models.Model) -> list[dict[str, Any]]:
        common = {
            "company_id": run.company_id.id,
            "date_start": run.date_start,
            "date_end": run.date_end,
        }
        dues, customers = [], set()
        for record, rule in self._unbilled(run, reader).items():
            if customer := _follow(record, rule.partner_path):
                customers.add(customer.id)
            else:
                reason = self.env._("The record has no customer.")
                dues.append(self._due(record, ONCE, reason=reason, **common))
        partners = self.env["res.partner"].browse(sorted(customers))
        return dues + [
            self._due(partner, key, partner_id=partner.id, **common)
            for partner, key in self._free_keys(partners, f"records of run {run.id}").items()
        ]

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        if len(items.reader_id) > 1 and len(items.partner_id) < len(items):
            raise UserError(self.env._("A customer is billed once at a time."))  # the run narrows
        prepared: dict[Any, dict[str, Any] | str] = {}
        for (run, reader), group in items.grouped(lambda i: (i.run_id, i.reader_id)).items():
            by_customer = defaultdict(list)
            for record, rule in self._unbilled(run, reader, group.partner_id).items():
                by_customer[_follow(record, rule.partner_path).id].append((record, rule))
            for item in group:
                found = by_customer.pop(item.partner_id.id, None)
                prepared[item] = (
                    self._prepare_one(item, found) if found else self.env._("No longer due.")
                )
        return prepared

    @api.model
    def _prepare_one(self, item: models.Model, found: list[Any]) -> dict[str, Any]:
        invoice = self._prepare_header(item)
        return invoice | {
            "invoice_line_ids": [
                Command.create(self._prepare_line(item, record, rule, invoice))
                for record, rule in found
            ],
            "billed_records": [record for record, _rule in found],
        }

    @api.model
    def _prepare_line(
        self, item: models.Model, record: models.Model, rule: models.Model, invoice: dict[str, Any]
    ) -> dict[str, Any]:
        product = (rule.product_path and _follow(record, rule.product_path)) or rule.product_id
        if not product:
            raise UserError(self.env._("%(record)s has no product.", record=record.display_name))
        product = product.with_env(self.env)
        quantity = _follow(record, rule.quantity_path) if rule.quantity_path else 1
        day: date = _follow(record, rule.date_path)
        if isinstance(day, datetime):
            day = to_local(day, ZoneInfo(item.company_id._billing_timezone())).date()
        currency = self.env["res.currency"].browse(invoice["currency_id"])
        if rule.price_path:
            own = self._currency_of(record, rule) or item.company_id.currency_id
            price = _follow(record, rule.price_path)
            price = own.with_env(self.env)._convert(price, currency, item.company_id, day, False)
        else:
            pricelist = item.partner_id.property_product_pricelist
            price = pricelist._get_product_price(product, quantity, currency=currency, date=day)
            price = self._list_price_under(self._position(invoice), product, price)
        return {
            "product_id": product.id,
            "name": record.display_name,
            "start_date": day,
            "end_date": day,
            **self._tax_values(invoice, product),
            **self._quantity_and_price(quantity, quantity * price),
        }

    @api.model
    def _currency_of(self, record: models.Model, rule: models.Model) -> Any:
        """The currency of whatever holds the price, if it has one."""
        path = rule.price_path.rpartition(".")[0]
        holder, field = _follow(record, path) if path else record, rule._field_at(rule.price_path)
        name = field.get_currency_field(holder) if field.type == "monetary" else "currency_id"
        return name in holder and holder[name]

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        records = {item: values.pop("billed_records") for item, values in values_by_item.items()}
        moves = super()._create_invoices(values_by_item)
        self.env["invoice.claim"].create(
            [
                item._prepare_claim()
                | {"res_model": record._name, "res_id": record.id, "key": ONCE, "move_id": move.id}
                for item, move in moves.items()
                for record in records[item]
            ]
        )
        return moves
