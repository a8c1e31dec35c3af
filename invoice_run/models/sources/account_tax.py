from typing import Any

from odoo import api, models
from odoo.api import Self
from odoo.exceptions import UserError

from ...remedies import mended_in
from ...shortcuts.memory import remembered

# For a field of sales taxes that still holds one after it is archived. The domain is text because
# Odoo applies a list also when it reads the field.
SALES_TAXES: dict[str, Any] = {
    "context": {"active_test": False},
    "domain": "[('type_tax_use', '=', 'sale'), ('active', '=', True)]",
}


class AccountTax(models.Model):
    """The taxes of an invoice line on the invoice's day.

    Odoo hides an archived tax wherever it is linked, so that a line would silently get none.
    """

    _inherit = "account.tax"

    @api.model
    def _of_product(
        self, product: models.Model, company: models.Model, position: models.Model
    ) -> Self:
        """What Odoo proposes on an invoice, before the fiscal position maps it."""
        # From the template: a variant's copy of the field forgets the archived ones for good.
        product = product.with_context(active_test=self.env.context.get("active_test", True))
        taxes = product.product_tmpl_id.taxes_id._filter_taxes_by_company(company)
        if product and not taxes:
            account = product.with_company(company).product_tmpl_id.get_product_accounts(position)
            taxes = account["income"].tax_ids.filtered(lambda tax: tax.type_tax_use == "sale")
            taxes = taxes._filter_taxes_by_company(company)
        return taxes.with_env(self.env)

    @api.model
    def _in_force(
        self,
        product: models.Model,
        company: models.Model,
        position: models.Model,
        chosen: Self | None = None,
    ) -> Self:
        """The chosen taxes or the product's, each archived one replaced by the product's own."""
        current = self.with_context(active_test=True)._of_product(product, company, position)
        if chosen is None:
            chosen = self.with_context(active_test=False)._of_product(product, company, position)
        taxes = kept = chosen.filtered("active").with_env(self.env)
        for archived in chosen - kept:
            successors = current.filtered(archived._is_like)
            # Beside another tax of its kind that the product lacks, we could only guess.
            if not successors or kept.filtered(archived._is_like) - successors:
                raise archived._archived_error(product)
            taxes |= successors
        return taxes

    def _is_like(self, other: Self) -> bool:
        """VAT can replace VAT, but not a withholding or a fixed levy."""
        fixed = [tax.amount_type == "fixed" for tax in (self, other)]
        return fixed[0] == fixed[1] and self.amount * other.amount >= 0

    def _archived_error(self, product: models.Model) -> UserError:
        if product:
            message = self.env._(
                "The tax “%(tax)s” is archived. Give the product “%(product)s” or the line the "
                "tax that applies now, which may be one of 0%%.",
                tax=self.name,
                product=product.display_name,
            )
            return mended_in(product, UserError(message))
        return UserError(
            self.env._(
                "The tax “%(tax)s” is archived. Choose the tax that applies now.", tax=self.name
            )
        )

    def _mapped_by(self, position: models.Model) -> Self:
        """Odoo drops a mapping whose tax is archived, and would charge the domestic one."""
        replacing = position.with_context(active_test=False).tax_ids
        archived = replacing.filtered(lambda tax: not tax.active)
        for tax in self if archived else ():
            own = replacing.filtered(lambda other, tax=tax: tax in other.original_tax_ids)
            if own and own <= archived:
                message = self.env._(
                    "The fiscal position “%(position)s” calls for the tax “%(tax)s”, which is "
                    "archived. Give it the tax that applies now.",
                    position=position.name,
                    tax=own[0].name,
                )
                raise mended_in(position, UserError(message))
        return position.map_tax(self).with_env(self.env)

    def _price_under(self, taxes: Self, price: float, product: models.Model) -> float:
        """The price under `taxes` that has the untaxed amount of `price` under these."""
        if self == taxes or not any((self | taxes).mapped("price_include")):
            return price
        common = {"rounding_method": "round_globally", "product": product}
        untaxed = self._get_tax_details(price, 1, **common)["total_excluded"]
        details = taxes._get_tax_details(untaxed, 1, special_mode="total_excluded", **common)
        return untaxed + sum(
            part["tax_amount"] for part in details["taxes_data"] if part["tax"].price_include
        )

    def _for_invoice(
        self,
        price: float,
        product: models.Model,
        company: models.Model,
        position: models.Model,
        is_chosen: bool,
    ) -> tuple[Self, float]:
        """Today's taxes and price, for a `price` that was agreed under these taxes.

        Its untaxed amount stays: 120 with 20% included is 100 for an export. But when one included
        rate succeeds another, the price stays, as the product's own does.
        """

        def look_up() -> tuple[Any, Any]:
            source = self._in_force(product, company, position, self if is_chosen else None)
            return source._ids, source._mapped_by(position)._ids

        key = "taxes", company.id, position.id, is_chosen and self._ids
        source, taxes = map(self.browse, remembered(product, key, look_up))
        if self == taxes or not any((self | taxes).mapped("price_include")):
            return taxes, price
        agreed = self
        if self and not self <= source | source.replacing_tax_ids:
            successors = source if any(self.mapped("is_domestic")) else taxes
            if successors and all((self | successors).mapped("price_include")):
                agreed = successors
        return taxes, agreed._price_under(taxes, price, product)
