from datetime import date, timedelta
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.tools import formatLang

from odoo.addons.invoice_run.rules.invoice_lines import exact

from ..rules import revision

BASE = ("index_base_price", "index_base_value")


class SaleSubscriptionLine(models.Model):
    _inherit = "sale.subscription.line"

    index_base_price = fields.Float("Base Price", min_display_digits="Product Price", copy=False)
    index_base_value = fields.Float("Base Value", min_display_digits=2, copy=False)
    index_note = fields.Char("Revision", readonly=True, copy=False, help="Printed on the invoice.")

    def _agreed_on(self) -> date:
        return self.date_start if self.change_id else self._company()._billing_today()

    def _set_index_base(self, only_missing: bool = False, day: date | None = None) -> None:
        for line in self.filtered("sale_subscription_id.price_index_id"):
            index = line.sale_subscription_id.price_index_id
            latest = index._latest(day or line._company()._billing_today())
            values = dict(zip(BASE, (line.price_unit, latest.value), strict=True))
            line.write({n: v for n, v in values.items() if not (only_missing and line[n])})

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        lines = super().create(vals_list)
        for line in lines.filtered("sale_subscription_id.price_index_id"):
            line._set_index_base(only_missing=True, day=line._agreed_on())
        return lines

    def write(self, vals: dict[str, Any]) -> bool:
        """A new price is a new base."""
        if vals.keys().isdisjoint(("price_unit", "product_id")) or "index_base_price" in vals:
            return super().write(vals)
        indexed = self.filtered("sale_subscription_id.price_index_id")
        before = {line: line.price_unit for line in indexed}
        result = super().write(vals)
        repriced = indexed.filtered(lambda line: line.price_unit != before[line])
        repriced.write(
            {"index_note": False, "index_base_price": 0}
            | ({} if "index_base_value" in vals else {"index_base_value": 0})
        )
        repriced._set_index_base(only_missing=True)
        return result

    def _prepare_successor(self, day: date, values: dict[str, Any]) -> dict[str, Any]:
        """Another quantity or discount keeps the base."""
        own = super()._prepare_successor(day, values)
        if (own.get("price_unit"), own.get("product_id")) != (self.price_unit, self.product_id.id):
            return own
        return {name: self[name] for name in (*BASE, "index_note")} | own

    def _is_revised_on(self, day: date) -> bool:
        """Also a line that takes over later, with the price of one that is in force."""
        if (
            self.display_type
            or not self.index_base_value
            or (self.date_end and self.date_end < max(day, self.date_start or day))
        ):
            return False
        if not self.date_start or self.date_start < day or not self.change_id:
            return True
        return any(
            all(before[name] == self[name] for name in BASE)
            and (before._is_in_force(day - timedelta(days=1)) or before._is_revised_on(day))
            for before in self.change_id._ended_lines()
        )

    def _lacks_index_base(self) -> bool:
        return bool(self.price_unit) and self.phase != "ended" and not self.index_base_value

    def _revised(self, value: float, limits: revision.Limits) -> dict[str, Any] | None:
        """The values of its successor, if the price changes."""
        base = exact(self.index_base_price), exact(self.index_base_value)
        by_formula = revision.by_formula(*base, exact(value), limits)
        price = revision.limited(by_formula, exact(self.price_unit), limits)
        if (rounded := self._rounded_price(float(price))) == self.price_unit:
            return None

        def number(amount: Any) -> str:
            digits = len(f"{float(amount):.6f}".rstrip("0").partition(".")[2])
            return formatLang(self.env, float(amount), digits=max(digits, 2))

        ratio = f"{number(value)} / {number(base[1])}"
        if fixed := limits.fixed_share / 100:
            ratio = f"({number(fixed)} + {number(1 - fixed)} × {ratio})"  # noqa: RUF001
        index, result = (
            self.sale_subscription_id.price_index_id.name,
            self._rounded_price(float(by_formula)),
        )
        note = f"{index}: {number(base[0])} × {ratio} = {number(result)}"  # noqa: RUF001
        if result != rounded:
            note = self.env._(
                "%(calculation)s, limited to %(price)s", calculation=note, price=number(rounded)
            )
        return {"price_unit": rounded, "index_note": note} | {name: self[name] for name in BASE}

    def _with_todays_terms(self, values: dict[str, Any], quantity_field: str) -> dict[str, Any]:
        values = super()._with_todays_terms(values, quantity_field)
        if self.index_note:
            values["name"] = "\n".join(filter(None, [values.get("name"), self.index_note]))
        return values
