from itertools import product
from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import ValidationError

from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR

TAX_INPUTS = {"tax", "tax2", "tax_on_tax", "tax_id", "tax2_id", "company_id"}
TOTALS = {"subtotal", "discount_amount", "tax_amount", "tax2_amount", "total"}
# A negative second tax is a withholding.
PERCENTAGES = {"discount": (0, 100), "tax": (0, 100), "tax2": (-100, 100)}


class MissingTaxError(ValidationError):
    def __init__(self, message: str, field_name: str) -> None:
        super().__init__(message)
        self.field_name = field_name


class InvoiceRecurringProfile(models.Model):
    """Rates, the taxes that stand for them, and totals."""

    _inherit = "invoice.recurring.profile"

    discount = fields.Float("Discount (%)", digits="Discount", tracking=True)
    tax = fields.Float("Tax (%)", digits=(16, 4), tracking=True)
    tax2 = fields.Float("Second Tax (%)", digits=(16, 4), tracking=True)
    tax_on_tax = fields.Boolean(
        "Tax on Tax", tracking=True, help="The second tax is also charged on the first."
    )
    tax_id = fields.Many2one(
        "account.tax", "Booked As", copy=False, help="Chosen from the rate when left empty."
    )
    tax2_id = fields.Many2one(
        "account.tax", "Second Booked As", copy=False, help="Chosen from the rate when left empty."
    )
    subtotal = fields.Monetary(compute="_compute_totals", store=True)
    discount_amount = fields.Monetary("Discount", compute="_compute_totals", store=True)
    tax_amount = fields.Monetary("Tax", compute="_compute_totals", store=True)
    tax2_amount = fields.Monetary("Second Tax", compute="_compute_totals", store=True)
    total = fields.Monetary(compute="_compute_totals", store=True, tracking=True)
    fiscal_position_warning = fields.Char(compute="_compute_fiscal_position_warning")

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | TOTALS

    @api.constrains(*PERCENTAGES)
    def _check_percentages(self) -> None:
        for profile, (name, (low, high)) in product(self, PERCENTAGES.items()):
            if not low <= profile[name] <= high:
                raise ValidationError(
                    self.env._(
                        "%(field)s must be between %(low)s and %(high)s.",
                        field=self._fields[name]._description_string(self.env),
                        low=low,
                        high=high,
                    )
                )

    @api.depends(
        "item_ids.price_unit",
        "item_ids.quantity",
        "item_ids.apply_tax",
        "discount",
        "tax",
        "tax2",
        "tax_on_tax",
        "currency_id",
        "company_id.tax_calculation_rounding_method",
    )
    def _compute_totals(self) -> None:
        engine = self.env["account.tax"]
        for profile in self:
            company = profile.company_id or self.env.company
            first, second = profile._unsaved_taxes(company)
            lines = [
                engine._prepare_base_line_for_taxes_computation(
                    None,
                    currency_id=profile.currency_id or company.currency_id,
                    **item._price_and_quantity(),
                )
                # Set afterwards, since that method drops unsaved records.
                | {"tax_ids": first | second if item.apply_tax else engine}
                for item in profile.item_ids.sorted("sequence")
            ]
            untaxed, by_tax = engine._add_up(lines, company, discount=profile.discount)
            subtotal = engine._add_up(lines, company)[0] if profile.discount else untaxed
            amounts = [by_tax.get(t, {}).get("tax_amount_currency", 0) for t in (first, second)]
            profile.update(
                {
                    "subtotal": subtotal,
                    "discount_amount": subtotal - untaxed,
                    "tax_amount": amounts[0],
                    "tax2_amount": amounts[1],
                    "total": untaxed + sum(amounts),
                }
            )

    def _unsaved_taxes(self, company: models.Model) -> list[models.Model]:
        """The two rates for the tax engine: a form shows totals before the real taxes exist."""
        taxes = self.env["account.tax"]
        common = {
            "company_id": company.id,
            "amount_type": "percent",
            "price_include_override": "tax_excluded",
            "is_base_affected": True,
            "include_base_amount": self.tax_on_tax,
        }
        return [
            taxes.new(common | {"amount": rate, "sequence": sequence}) if rate else taxes
            for sequence, rate in enumerate([self.tax, self.tax2])
        ]

    @api.depends("partner_id", "tax_id", "tax2_id")
    def _compute_fiscal_position_warning(self) -> None:
        for profile in self:
            taxes, position = (profile.tax_id | profile.tax2_id)._origin, profile._fiscal_position()
            profile.fiscal_position_warning = position.map_tax(taxes) != taxes and self.env._(
                "The customer's fiscal position “%(position)s” calls for other taxes. "
                "Invoices will use the rates below all the same.",
                position=position.name,
            )

    def _fiscal_position(self) -> models.Model:
        self.ensure_one()
        positions = self.env["account.fiscal.position"].with_company(self.company_id)
        if not (customer := self.partner_id._origin):
            return positions
        delivery = customer.browse(customer.address_get(["delivery"])["delivery"])
        return positions._get_fiscal_position(customer, delivery=delivery)

    @api.onchange("tax", "tax2", "tax_on_tax", "company_id")
    def _onchange_rates(self) -> None:
        self.update({"tax_id": False, "tax2_id": False})

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        profiles = super().create(vals_list)
        profiles._match_taxes()
        for profile, vals in zip(profiles, vals_list, strict=True):
            profile._check_chosen_taxes(vals)
        return profiles

    def write(self, vals: dict[str, Any]) -> bool:
        result = super().write(vals)
        if TAX_INPUTS.intersection(vals):
            self._match_taxes()
            self._check_chosen_taxes(vals)
        return result

    def _check_chosen_taxes(self, vals: dict[str, Any]) -> None:
        for profile, name in product(self, ("tax_id", "tax2_id")):
            if vals.get(name) and profile[name].id != vals[name]:
                raise ValidationError(
                    self.env._(
                        "The tax “%(tax)s” does not give the profile's rates. Leave it empty to "
                        "have one chosen.",
                        tax=self.env["account.tax"].browse(vals[name]).name,
                    )
                )

    def _match_taxes(self, may_create: bool = True) -> None:
        """Give each rate a real tax, keeping the present one while it fits."""
        alike = self.grouped(
            lambda p: (p.company_id, p.tax, p.tax2, p.tax_on_tax, p.tax_id, p.tax2_id)
        )
        for profiles in alike.values():
            first, second = profiles[0]._find_taxes(may_create)
            if (first, second) != (profiles.tax_id, profiles.tax2_id):
                values = {"tax_id": first.id, "tax2_id": second.id}
                # Past our own write(), which would match them all over again.
                # pylint: disable-next=super-method-mismatch
                super(InvoiceRecurringProfile, profiles).write(values)

    def _find_taxes(self, may_create: bool) -> tuple[models.Model, models.Model]:
        none = self.env["account.tax"]
        if not (self.tax or self.tax2):
            return none, none
        candidates = none._profile_candidates(self.company_id)
        firsts = ((self.tax_id & candidates) | candidates)._with_rate(self.tax)
        seconds = ((self.tax2_id & candidates) | candidates)._with_rate(self.tax2)
        if not self.tax2:
            return firsts[:1] or self._new_tax("tax", may_create), none
        if not self.tax:
            return none, seconds[:1] or self._new_tax("tax2", may_create)
        for first, second in product(firsts, seconds):
            if first._pairs_with(second, self.tax_on_tax):
                return first, second
        return self._complete_pair(firsts, seconds, may_create)

    def _complete_pair(
        self, firsts: models.Model, seconds: models.Model, may_create: bool
    ) -> tuple[models.Model, models.Model]:
        """No two taxes go together as the profile asks: create as few as will do."""
        on_tax = self.tax_on_tax
        first = firsts.filtered(lambda tax: tax.include_base_amount == on_tax)[:1]
        second = seconds.filtered(lambda t: t.is_base_affected and not t.include_base_amount)[:1]
        if not first:
            sequence = second.sequence - 1 if second else 1
            first = self._new_tax("tax", may_create, include_base_amount=on_tax, sequence=sequence)
        if not (second and first._pairs_with(second, on_tax)):
            second = self._new_tax("tax2", may_create, sequence=first.sequence + 1)
        return first, second

    def _new_tax(self, name: str, may_create: bool, **values: Any) -> models.Model:
        if may_create and (self.env.su or self.env.user.has_group(ADMINISTRATOR)):
            tax = self.env["account.tax"]._create_for_profile(self.company_id, self[name], **values)
            body = self.env._("Created the sales tax %(tax)s.", tax=tax.name)
            self._message_log(body=body)
            return tax
        details = {"company": self.company_id.name, "rate": f"{self[name]:g}%"}
        if values.get("include_base_amount"):
            lack = self.env._(
                "%(company)s has no sales tax of %(rate)s that affects the base of later taxes.",
                **details,
            )
        elif name == "tax2":
            lack = self.env._("%(company)s has no second sales tax of %(rate)s.", **details)
        else:
            lack = self.env._("%(company)s has no sales tax of %(rate)s.", **details)
        remedy = self.env._("Ask an accounting administrator to create it.")
        raise MissingTaxError(f"{lack} {remedy}", name)
