from itertools import product
from typing import Any

from odoo import api, models
from odoo.exceptions import ValidationError

from odoo.addons.invoice_run.models.guarded_fields_mixin import ADMINISTRATOR
from odoo.addons.invoice_run.remedies import with_remedy


class MissingTaxError(ValidationError):
    def __init__(self, message: str, field_name: str) -> None:
        super().__init__(message)
        self.field_name = field_name


class InvoiceRecurringProfileAmounts(models.AbstractModel):
    """Works out profiles' totals, and finds or creates the taxes that stand for their rates."""

    _name = "invoice.recurring.profile.amounts"
    _description = "Totals and Taxes of Profiles"

    @api.model
    def _add_up(self, profiles: models.Model) -> None:
        engine = self.env["account.tax"]
        for profile in profiles:
            company = profile.company_id or self.env.company
            first, second = self._unsaved_taxes(profile, company)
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

    @api.model
    def _check_chosen_taxes(self, profiles: models.Model, vals: dict[str, Any]) -> None:
        for profile, name in product(profiles, ("tax_id", "tax2_id")):
            if vals.get(name) and profile[name].id != vals[name]:
                raise ValidationError(
                    self.env._(
                        "The tax “%(tax)s” does not give the profile's rates. Leave it empty to "
                        "have one chosen.",
                        tax=self.env["account.tax"].browse(vals[name]).name,
                    )
                )

    @api.model
    def _unsaved_taxes(self, profile: models.Model, company: models.Model) -> list[models.Model]:
        """The two rates for the tax engine: a form shows totals before the real taxes exist."""
        taxes = self.env["account.tax"]
        common = {
            "company_id": company.id,
            "amount_type": "percent",
            "price_include_override": "tax_excluded",
            "is_base_affected": True,
            "include_base_amount": profile.tax_on_tax,
        }
        return [
            taxes.new(common | {"amount": rate, "sequence": sequence}) if rate else taxes
            for sequence, rate in enumerate([profile.tax, profile.tax2])
        ]

    @api.model
    def _find_taxes(
        self, profile: models.Model, may_create: bool
    ) -> tuple[models.Model, models.Model]:
        none = self.env["account.tax"]
        if not (profile.tax or profile.tax2):
            return none, none
        candidates = none._profile_candidates(profile.company_id)
        firsts = ((profile.tax_id & candidates) | candidates)._with_rate(profile.tax)
        seconds = ((profile.tax2_id & candidates) | candidates)._with_rate(profile.tax2)
        if not profile.tax2:
            return firsts[:1] or self._new_tax(profile, "tax", may_create), none
        if not profile.tax:
            return none, seconds[:1] or self._new_tax(profile, "tax2", may_create)
        for first, second in product(firsts, seconds):
            if first._pairs_with(second, profile.tax_on_tax):
                return first, second
        return self._complete_pair(profile, firsts, seconds, may_create)

    @api.model
    def _complete_pair(
        self, profile: models.Model, firsts: models.Model, seconds: models.Model, may_create: bool
    ) -> tuple[models.Model, models.Model]:
        """No pair of existing taxes fits the profile: create the missing ones."""
        on_tax = profile.tax_on_tax
        first = firsts.filtered(lambda tax: tax.include_base_amount == on_tax)[:1]
        second = seconds.filtered(lambda t: t.is_base_affected and not t.include_base_amount)[:1]
        if not first:
            sequence = second.sequence - 1 if second else 1
            first = self._new_tax(
                profile, "tax", may_create, include_base_amount=on_tax, sequence=sequence
            )
        if not (second and first._pairs_with(second, on_tax)):
            second = self._new_tax(profile, "tax2", may_create, sequence=first.sequence + 1)
        return first, second

    @api.model
    def _new_tax(
        self, profile: models.Model, name: str, may_create: bool, **values: Any
    ) -> models.Model:
        if may_create and (self.env.su or self.env.user.has_group(ADMINISTRATOR)):
            tax = self.env["account.tax"]._create_for_profile(
                profile.company_id, profile[name], **values
            )
            body = self.env._("Created the sales tax %(tax)s.", tax=tax.name)
            profile._message_log(body=body)
            return tax
        details = {"company": profile.company_id.name, "rate": f"{profile[name]:g}%"}
        if values.get("include_base_amount"):
            lack = self.env._(
                "%(company)s has no sales tax of %(rate)s that affects the base of later taxes.",
                **details,
            )
        elif name == "tax2":
            lack = self.env._("%(company)s has no second sales tax of %(rate)s.", **details)
        else:
            lack = self.env._("%(company)s has no sales tax of %(rate)s.", **details)
        remedy = self.env._(
            "An accounting administrator can create it, or restore an archived one."
        )
        taxes = self.env["ir.actions.actions"]._for_xml_id("account.action_tax_form")
        raise with_remedy(
            self.env,
            MissingTaxError(f"{lack} {remedy}", name),
            self.env._("Show the Taxes"),
            taxes
            | {"target": "new", "context": {"search_default_sale": True, "active_test": False}},
            needs="read",
        )
