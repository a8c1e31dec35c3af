from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from odoo import api, fields, models
from odoo.exceptions import UserError, ValidationError

from odoo.addons.invoice_run.remedies import mended_in
from odoo.addons.invoice_run.rules.invoice_lines import exact
from odoo.addons.invoice_run.rules.periods import Calendar, Span

from ..rules.tariffs import PastLastTierError, Tariff

MONTHS = {"month": 1, "quarter": 3, "year": 12}


class InvoiceUsageTariff(models.Model):
    _name = "invoice.usage.tariff"
    _description = "Usage Tariff"
    _order = "product_id, date_start, id"
    _check_company_auto = True
    _careful_import = True

    name = fields.Char(compute="_compute_name", store=True, readonly=False)
    active = fields.Boolean(default=True)
    company_id = fields.Many2one(
        "res.company", required=True, default=lambda self: self.env.company
    )
    currency_id = fields.Many2one(
        "res.currency", required=True, default=lambda self: self.env.company.currency_id
    )
    product_id = fields.Many2one(
        "product.product", required=True, ondelete="restrict", check_company=True
    )
    mode = fields.Selection(
        [
            ("graduated", "Graduated: each tier at its own price"),
            ("volume", "Volume: all at the price of the tier reached"),
            ("package", "Package: a price for each started package"),
        ],
        "Pricing",
        required=True,
        default="graduated",
    )
    tier_ids = fields.One2many("invoice.usage.tariff.tier", "tariff_id", "Tiers", copy=True)
    included = fields.Float("Included Quantity", help="Free in each period, and taken off first.")
    minimum = fields.Monetary(
        help="What a period costs at least. The rest is billed when it is over."
    )
    aggregation = fields.Selection(
        [
            ("sum", "The period's sum"),
            ("max", "The period's maximum"),
            ("last", "The period's last value"),
        ],
        "Quantity",
        required=True,
        default="sum",
    )
    period = fields.Selection(
        [("month", "Month"), ("quarter", "Quarter"), ("year", "Year")],
        required=True,
        default="month",
    )
    date_start = fields.Date("First Day")
    date_end = fields.Date("Last Day")
    # Not simply "names nobody", or taking out its last customer would give it to everyone.
    scope = fields.Selection(
        [("everyone", "Everyone"), ("named", "These customers and subscriptions")],
        "For",
        compute="_compute_scope",
        store=True,
        readonly=False,
        copy=False,
    )
    partner_ids = fields.Many2many(
        "res.partner", string="Customers", copy=False, context={"active_test": False}
    )
    subscription_ids = fields.Many2many(
        "sale.subscription",
        string="Subscriptions",
        copy=False,
        check_company=True,
        context={"active_test": False},
    )

    _not_negative = models.Constraint(
        "CHECK (included >= 0 AND minimum >= 0)",
        "The included quantity and the minimum cannot be negative.",
    )
    _in_order = models.Constraint(
        "CHECK (date_start <= date_end)", "The last day is before the first."
    )

    @api.depends("product_id")
    def _compute_name(self) -> None:
        for tariff in self:
            tariff.name = tariff.name or tariff.product_id.name

    @api.depends("partner_ids", "subscription_ids")
    def _compute_scope(self) -> None:
        for tariff in self:
            tariff.scope = (
                "named"
                if tariff.partner_ids or tariff.subscription_ids
                else tariff.scope or "everyone"
            )

    @api.onchange("scope")
    def _onchange_scope(self) -> None:
        if self.scope == "everyone":
            self.update({"partner_ids": False, "subscription_ids": False})

    def copy_data(self, default: dict[str, Any] | None = None) -> list[dict[str, Any]]:
        """A copy is for nobody yet."""
        return super().copy_data({"scope": "named", **(default or {})})

    def write(self, vals: dict[str, Any]) -> bool:
        """With other periods or another product, what was billed would count wrongly."""
        before = {tariff: (tariff.period, tariff.product_id) for tariff in self}
        result = super().write(vals)
        changed = self.filtered(lambda one: (one.period, one.product_id) != before[one])
        billed = [("tariff_id", "in", changed.ids), ("live", "=", True)]
        if changed and (charge := self.env["invoice.usage.charge"].search(billed, limit=1)):
            raise UserError(
                self.env._(
                    "The tariff “%(name)s” has been billed, so it keeps its product and its "
                    "period. Give it a last day, and start another.",
                    name=charge.tariff_id.name,
                )
            )
        return result

    @api.constrains("mode", "tier_ids")
    def _check_tiers(self) -> None:
        for tariff in self:
            limits = tariff.tier_ids.mapped("up_to")
            if len(set(limits)) < len(limits):
                raise ValidationError(self.env._("Two tiers have the same limit."))
            if tariff.mode == "package" and limits and (len(limits) > 1 or not limits[0]):
                raise ValidationError(
                    self.env._("A package tariff has one tier, whose limit is the package's size.")
                )

    def _days(self) -> Span:
        return Span(self.date_start or date.min, self.date_end or date.max)

    def _calendar(self) -> Calendar:
        return Calendar(date(2000, 1, 1), "months", MONTHS[self.period])

    def _terms(self) -> dict[str, Any]:
        """As a period keeps them once it is billed."""
        self._check_tiers()
        tiers = [[tier.up_to, tier.price_unit, tier.fee] for tier in self.tier_ids]
        names = ("mode", "included", "minimum", "aggregation")
        return {name: self[name] for name in names} | {
            "tiers": tiers,
            "currency": self.currency_id.id,
        }

    @contextmanager
    def _pricing(self, quantity: Any) -> Iterator[None]:
        try:
            yield
        except PastLastTierError as error:
            message = self.env._(
                "The tariff “%(name)s” has no tier for a quantity of %(quantity)s. Add one "
                "without a limit.",
                name=self.name,
                quantity=f"{float(quantity):.15g}",
            )
            raise mended_in(self, UserError(message)) from error

    def amount_for(self, quantity: float) -> float:
        """What a period with this quantity costs, apart from the minimum."""
        self.ensure_one()
        self.check_access("read")
        with self._pricing(quantity):
            return float(Tariff.of(self._terms()).amount(exact(quantity)))
