from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any

from markupsafe import Markup

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError, ValidationError
from odoo.fields import Domain
from odoo.tools import float_round, format_date, formatLang

from ...context_keys import CREATING
from ...rules.invoice_lines import exact, quantity_and_price
from ...rules.periods import DAY
from ..sources.account_tax import SALES_TAXES

PRICED = ("product_id", "product_uom_qty", "price_unit", "discount", "tax_ids")
LOGGED = (*PRICED, "date_start", "date_end")
LAYOUT = ("display_type", "name", "collapse_prices", "collapse_composition")


class SaleSubscriptionLine(models.Model):
    """The price is set once, as on a quotation. Taxes follow the product until they are chosen."""

    _name = "sale.subscription.line"
    _inherit = ["sale.subscription.line", "chosen.fields.mixin"]
    _order = "sequence, id"
    _careful_import = True

    _choosable = {"tax_ids": ("product_id",), "analytic_distribution": ()}
    _empty_is_a_choice = ("tax_ids",)
    _skipped_if_unchanged = ("product_id",)
    _skipped_if_empty = ("name", "product_uom_qty", "price_unit", "discount", "tax_ids")

    sequence = fields.Integer(default=10)
    display_type = fields.Selection(
        [("line_section", "Section"), ("line_subsection", "Subsection"), ("line_note", "Note")]
    )
    collapse_prices = fields.Boolean()
    collapse_composition = fields.Boolean()
    sale_subscription_id = fields.Many2one(index=True)
    product_id = fields.Many2one(ondelete="restrict", index="btree_not_null")
    # Upstream works these out again for another customer, pricelist, quantity or position.
    price_unit = fields.Float(compute="_compute_quoted_price")
    discount = fields.Float(compute="_compute_quoted_discount")
    tax_ids = fields.Many2many(
        depends=["product_id"],
        **SALES_TAXES,
    )
    quoted = fields.Char(store=False, help="In the form: the price that was just proposed.")
    date_start = fields.Date("First Day", help="When empty: from the subscription's start.")
    date_end = fields.Date("Last Day", help="When empty: to the subscription's end.")
    phase = fields.Selection(
        [("future", "To come"), ("current", "In force"), ("ended", "Ended")],
        compute="_compute_phase",
        store=True,
        precompute=True,
    )
    change_id = fields.Many2one(
        "sale.subscription.change", "Added By", readonly=True, copy=False, index="btree_not_null"
    )

    _dated = models.Index("(date_start, date_end) WHERE phase = 'future' OR date_end IS NOT NULL")

    # Dates

    @api.depends("date_start", "date_end", "sale_subscription_id.date_start")
    def _compute_phase(self) -> None:
        """As of today, or of the subscription's start if that is later."""
        self.phase = "current"
        for line in self.filtered(lambda line: line.date_start or line.date_end):
            today = line._company()._billing_today()
            day = max(today, line.sale_subscription_id.date_start or today)
            if line.date_end and line.date_end < max(day, line.date_start or day):
                line.phase = "ended"
            elif line.date_start and day < line.date_start:
                line.phase = "future"

    @api.model
    def _follow_the_day(self) -> None:
        latest = fields.Date.today() + DAY  # in any time zone
        starting = Domain([("phase", "=", "future"), ("date_start", "<=", latest)])
        ending = Domain([("phase", "!=", "ended"), ("date_end", "<", latest)])
        self.search(starting | ending).modified(["date_end"])

    @api.constrains("date_start", "date_end")
    def _check_dates(self) -> None:
        """A line that was replaced on its first day ends the day before."""
        for line in self.filtered(lambda line: line.date_start and line.date_end):
            if line.date_end + DAY < line.date_start:
                raise ValidationError(
                    self.env._("“%(line)s” ends before it starts.", line=line._label())
                )

    def _is_in_force(self, day: date) -> bool:
        return (self.date_start or day) <= day <= (self.date_end or day)

    def change_from(
        self, day: date | str, values: dict[str, Any], proration: str | None = None
    ) -> Self:
        """End these lines the day before, and return their successors, which have the `values`.

        The difference for days already invoiced is billed by the daily job or Generate Invoice.
        """
        self.check_access("write")
        changes = [
            self.env["sale.subscription.change"]._make(
                subscription, day, dict.fromkeys(lines, values), proration=proration
            )
            for subscription, lines in self.grouped("sale_subscription_id").items()
        ]
        return self.browse([line.id for change in changes for line in change.line_ids])

    def _prepare_successor(self, day: date, values: dict[str, Any]) -> dict[str, Any]:
        """Another product is priced afresh, as it is in place."""
        [own] = self.copy_data()
        if values.get("product_id", self.product_id.id) != self.product_id.id:
            for name in ("name", "price_unit", "discount", "tax_ids", "chosen_fields"):
                own.pop(name, None)
        elif not values.keys().isdisjoint(self._choosable):
            own.pop("chosen_fields", None)
        return own | {"date_start": day} | values

    @api.onchange("product_id", "product_uom_qty", "price_unit", "discount")
    def _onchange_terms(self) -> dict[str, Any] | None:
        saved = self._origin
        subscription, today = saved.sale_subscription_id, self._company()._billing_today()
        if not subscription.in_progress or all(self[n] == saved[n] for n in PRICED[:4]):
            return None
        period = subscription._billing_plans()[subscription].next_period()
        first = period and max(period.start, saved.date_start or period.start)
        if not first or first >= today or not saved._is_in_force(first):
            return None
        message = self.env._(
            "This also reprices the days since %(day)s, which are served and not invoiced yet. "
            "To change the line from a given day, discard this and press “Change”.",
            day=format_date(self.env, first),
        )
        return {"warning": {"title": self.env._("Days already served"), "message": message}}

    # Prices

    def _quotation_line(self) -> models.Model:
        """This line on a quotation that is never saved."""
        subscription = self.sale_subscription_id
        company = subscription.company_id._origin or self.env.company
        # sudo: whoever may make a subscription need not be allowed to make orders.
        env = self.sudo().with_company(company).env
        order = env["sale.order"].new(
            {
                "company_id": company.id,
                "partner_id": subscription.partner_id._origin.id,
                "pricelist_id": subscription.pricelist_id._origin.id,
                "fiscal_position_id": subscription._fiscal_position().id,
                "date_order": fields.Datetime.now(),
            }
        )
        return env["sale.order.line"].new(
            {
                "order_id": order.id,
                "product_id": self.product_id._origin.id,
                "product_uom_qty": self.product_uom_qty,
            }
        )

    @api.depends("product_id")
    def _compute_quoted_price(self) -> None:
        for line in self.filtered("product_id"):
            line.price_unit = line._quotation_line().price_unit

    @api.depends("product_id")
    def _compute_quoted_discount(self) -> None:
        shown = self.env["product.pricelist.item"]._is_discount_feature_enabled()
        for line in self:
            line.discount = shown and line.product_id and line._quotation_line().discount

    def _prices_afresh(self) -> dict[str, Any]:
        quoted = self._quotation_line()
        values = {"price_unit": quoted.price_unit, "discount": quoted.discount}
        if not self._is_chosen("tax_ids"):  # a price may include them
            values["tax_ids"] = [Command.set(self._usual_value("tax_ids").ids)]
        return values

    def _rounded_price(self, price: float) -> float:
        """To the decimals of prices, or to those of the line's own if it has more."""
        digits = self.env["decimal.precision"].precision_get("Product Price")
        own = len(f"{self.price_unit:.6f}".rstrip("0").partition(".")[2])
        return float_round(price, own + 2 if own > digits else digits)

    def _subtotal_at(self, price: float) -> float:
        price *= 1 - self.discount / 100
        return self.tax_ids.compute_all(price, self.currency_id, self.product_uom_qty)[
            "total_excluded"
        ]

    def _price_text(self) -> str:
        return f"{self.price_unit:.6f} {self.discount:.2f}"

    @api.onchange("product_id")
    def _onchange_product_id(self) -> None:
        self.quoted = self._price_text()
        self._note_choices(["tax_ids"])

    @api.onchange("product_uom_qty")
    def _onchange_quantity(self) -> None:
        """Until the line is saved, a price that nobody has typed follows the quantity."""
        if self.product_id and self.quoted == self._price_text():
            self.update(self._prices_afresh())
            self.quoted = self._price_text()

    # Taxes and analytic accounts

    def _company(self) -> models.Model:
        return self.sale_subscription_id.company_id._origin or self.env.company

    def _usual_value(self, name: str) -> Any:
        subscription, product = self.sale_subscription_id, self.product_id._origin
        if name == "analytic_distribution":
            source = self.env["invoice.source"]
            return source._usual_distribution(self._company(), subscription.partner_id, product)
        position = subscription._fiscal_position()
        taxes = self.env["account.tax"].with_context(active_test=True)
        return position.map_tax(taxes._of_product(product, self._company(), position))

    def _compute_tax_ids(self) -> None:
        for line in self:
            line.tax_ids = line._usual_value("tax_ids")

    @api.onchange("tax_ids")
    def _onchange_tax_ids(self) -> None:
        self._note_choices(["tax_ids"])

    @api.onchange("analytic_distribution")
    def _onchange_analytic_distribution(self) -> None:
        self._note_choices(["analytic_distribution"])

    def _taxes_and_price(self, position: models.Model) -> tuple[models.Model, float]:
        return self.tax_ids._origin._for_invoice(
            self.price_unit,
            self.product_id._origin,
            self._company(),
            position,
            self._is_chosen("tax_ids"),
        )

    def _follow_taxes(self) -> None:
        """Show the taxes that the next invoice will have, unless the price would have to change.

        A chosen tax is shown before the fiscal position. A line that cannot be invoiced stays as
        it is, and the run says why.
        """
        stale = defaultdict(list)
        for subscription, lines in self.grouped("sale_subscription_id").items():
            position = subscription._fiscal_position()
            for line in lines.filtered("product_id"):
                chosen = line._is_chosen("tax_ids")
                with suppress(UserError):
                    taxes, price = line._taxes_and_price(position.browse() if chosen else position)
                    if taxes != line.tax_ids._origin and price == line.price_unit:
                        stale[taxes].append(line)
        for taxes, lines in stale.items():
            self.browse().union(*lines).tax_ids = taxes

    # The history

    def _logged_values(self) -> dict[str, str]:
        def text(value: Any) -> str:
            if isinstance(value, float):
                digits = len(f"{value:.6f}".rstrip("0").partition(".")[2])
                return formatLang(self.env, value, digits=max(digits, 2))
            if isinstance(value, date):
                return format_date(self.env, value)
            return ", ".join(value.mapped("name") if value else ()) or self.env._("none")

        return {name: text(self[name]) for name in LOGGED}

    def _label(self) -> str:
        return (self.name or self.product_id.name or "").partition("\n")[0]

    def _log(self, texts: dict[Self, str]) -> None:
        by_subscription = defaultdict(list)
        for line, text in texts.items():
            if line.sale_subscription_id and not line.display_type:
                by_subscription[line.sale_subscription_id.id].append(text)
        bodies = {key: Markup("<br/>").join(own) for key, own in by_subscription.items()}
        if bodies:
            self.env["sale.subscription"].browse(bodies)._message_log_batch(bodies)

    def _describe_terms(self) -> str:
        values = self._logged_values()
        return self.env._(
            "%(line)s, %(quantity)s at %(price)s less %(discount)s%%",
            line=self._label(),
            quantity=values["product_uom_qty"],
            price=values["price_unit"],
            discount=values["discount"],
        )

    @contextmanager
    def _logging_changes(self) -> Iterator[None]:
        before = {line: line._logged_values() for line in self}
        yield
        labels = {name: self._fields[name]._description_string(self.env) for name in LOGGED}
        texts = {}
        for line, old in before.items():
            new = line._logged_values()
            changes = [f"{labels[n]} {old[n]} → {new[n]}" for n in LOGGED if old[n] != new[n]]
            if changes:
                texts[line] = f"{line._label()}: {'; '.join(changes)}"
        self._log(texts)

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        lines = super().create(vals_list)
        lines.flush_recordset(LOGGED)  # priced now, not after some later edit
        if self.env.context.get(CREATING) != "sale.subscription":
            self._log({x: self.env._("Added: %(line)s", line=x._describe_terms()) for x in lines})
        return lines

    def write(self, vals: dict[str, Any]) -> bool:
        if vals.keys().isdisjoint(LOGGED):
            return super().write(vals)
        with self._logging_changes():
            return super().write(vals)

    def unlink(self) -> bool:
        self._log({x: self.env._("Removed: %(line)s", line=x._describe_terms()) for x in self})
        return super().unlink()

    # What invoices and orders take from it

    def _prepare_layout_line(self) -> dict[str, Any]:
        return {name: self[name] for name in LAYOUT}

    def _with_todays_terms(self, values: dict[str, Any], quantity_field: str) -> dict[str, Any]:
        taxes, price = self._taxes_and_price(self.sale_subscription_id._fiscal_position())
        values |= {"tax_ids": [Command.set(taxes.ids)], "subscription_line_id": self.id}
        if price != self.price_unit:
            values["price_unit"] = price
        if quantity := exact(values[quantity_field]):
            digits = self.env["decimal.precision"].precision_get("Product Unit")
            amount = quantity * exact(values["price_unit"])
            shown, price_unit = quantity_and_price(amount, quantity, digits)
            if shown != quantity:
                values |= {quantity_field: float(shown), "price_unit": float(price_unit)}
        if not self._is_chosen("analytic_distribution"):
            del values["analytic_distribution"]  # Odoo works it out
        return values

    def _prepare_sale_order_line(self) -> dict[str, Any]:
        if self.display_type:
            return self._prepare_layout_line()
        return self._with_todays_terms(super()._prepare_sale_order_line(), "product_uom_qty")

    def _prepare_account_move_line(self) -> dict[str, Any]:
        """Upstream knows neither the company's income account nor the fiscal position's."""
        if self.display_type:
            return self._prepare_layout_line()
        line, subscription = self.with_company(self._company()), self.sale_subscription_id
        values = super(SaleSubscriptionLine, line)._prepare_account_move_line()
        values = line._with_todays_terms(values, "quantity")
        account = self.env["account.account"].browse(values.pop("account_id", False))
        if not account and self.product_id:
            account = line.product_id.product_tmpl_id._get_product_accounts()["income"]
        if account:
            account = subscription._fiscal_position().map_account(account)
            values["account_id"] = account.id
        if chosen := values.get("analytic_distribution"):
            values["analytic_distribution"] = self.env["invoice.source"]._usual_distribution(
                self._company(), subscription.partner_invoice_id, self.product_id, account, chosen
            )
        return values
