from itertools import count
from typing import Any

from odoo import Command, api, models

from ...rules.invoice_lines import exact, quantity_and_price, rounded_quantity
from ...rules.periods import Span


class InvoiceSource(models.AbstractModel):
    """A source says what is due and gives invoice values; the run does everything else.

    What is due is a list of values for `invoice.run.item`, made with `_due()` and handed to
    `invoice.run._bill()`. The methods below then get many items at once, in their company.
    """

    _name = "invoice.source"
    _description = "Source of Invoices"

    @api.model
    def _due(self, record: models.Model, key: str, **values: Any) -> dict[str, Any]:
        """One invoice to make. `key` names the period: a (record, key) is billed once.

        With a `reason` among the values, the run only shows why it is left out.
        """
        return {
            "source": self._name,
            "res_model": record._name,
            "res_id": record.id,
            "key": key,
            "name": record.display_name,
            "company_id": values.pop("company_id", None) or record.company_id.id,
            **values,
        }

    @api.model
    def _free_keys(self, records: models.Model, stem: str) -> dict[Any, str]:
        """For records that are billed in several goes: each one's first key that is not claimed."""
        claims = self.env["invoice.claim"].search_fetch(
            [
                ("res_model", "=", records._name),
                ("res_id", "in", records.ids),
                ("key", "=like", f"{stem} #%"),
                ("live", "=", True),
            ],
            ["res_id", "key"],
        )
        taken = {(claim.res_id, claim.key) for claim in claims}
        return {
            record: next(key for n in count(1) if (record.id, key := f"{stem} #{n}") not in taken)
            for record in records
        }

    @api.model
    def _prepare_header(self, item: models.Model) -> dict[str, Any]:
        """An invoice without lines, on the usual terms of the item's customer."""
        customer = item.partner_id
        currency = customer.property_product_pricelist.currency_id or item.company_id.currency_id
        position = self.env["account.fiscal.position"]._of_invoice(item.company_id, customer)
        return {
            "move_type": "out_invoice",
            "company_id": item.company_id.id,
            "partner_id": customer.id,
            "currency_id": currency.id,
            "fiscal_position_id": position.id,
            "invoice_date": item._invoice_date(),
        }

    @api.model
    def _position(self, invoice: dict[str, Any]) -> models.Model:
        return self.env["account.fiscal.position"].browse(invoice["fiscal_position_id"])

    @api.model
    def _tax_values(
        self, invoice: dict[str, Any], product: models.Model, chosen: models.Model | None = None
    ) -> dict[str, Any]:
        """A line's taxes as Odoo would work them out, except that none vanishes by archiving."""
        if not (product or chosen):
            return {}
        position = self._position(invoice)
        taxes = self.env["account.tax"]._in_force(
            product, self.env.company, position, chosen or None
        )
        return {"tax_ids": [Command.set(taxes._mapped_by(position).ids)]}

    @api.model
    def _list_price_under(
        self, position: models.Model, product: models.Model, price: float
    ) -> float:
        """A list price that includes a tax drops with it where the position takes that tax off."""
        taxes = product.taxes_id._origin._filter_taxes_by_company(self.env.company)
        return product._get_tax_included_unit_price_from_price(price, taxes, position)

    @api.model
    def _usual_distribution(
        self,
        company: models.Model,
        customer: models.Model,
        product: models.Model,
        account: models.Model | None = None,
        chosen: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """What Odoo's analytic models give an invoice line, on the plans that `chosen` leaves."""
        customer, chosen = customer._origin.commercial_partner_id, chosen or {}
        ids = {int(id_) for key in chosen for id_ in key.split(",")}
        plans = self.env["account.analytic.account"].browse(ids).exists().root_plan_id
        arguments = {
            "company_id": company.id,
            "partner_id": customer.id,
            "partner_category_id": customer.category_id.ids,
            "product_id": product.id,
            "product_categ_id": product.categ_id.id,
            "related_root_plan_ids": plans,
        }
        if account:
            arguments["account_prefix"] = account.with_company(company).code
        return chosen | self.env["account.analytic.distribution.model"]._get_distribution(arguments)

    @api.model
    def _quantity_and_price(self, quantity: float, amount: float) -> dict[str, float]:
        """Line values that come to `amount`, with the quantity rounded as a line rounds it."""
        digits = self.env["decimal.precision"].precision_get("Product Unit")
        shown, price = rounded_quantity(exact(quantity), digits), exact(amount)
        if amount:
            shown, price = quantity_and_price(price, shown, digits)
        return {"quantity": float(shown), "price_unit": float(f"{price:.15g}")}

    @api.model
    def _prepare_invoices(self, items: models.Model) -> dict[Any, dict[str, Any] | str]:
        """For each item, the values of its invoice, or the reason to skip it.

        Raise to fail an item: the run narrows the error down to the items at fault.
        """
        raise NotImplementedError

    @api.model
    def _period_billed(self, item: models.Model) -> Span | None:
        return Span(item.date_start, item.date_end) if item.date_start and item.date_end else None

    @api.model
    def _complete_values(self, item: models.Model, values: dict[str, Any]) -> dict[str, Any]:
        """Extension point for what the invoices of every source get, such as their journal."""
        journal = self.env["account.journal"].browse(values.get("journal_id"))
        # Odoo gives a line without a product its journal's account, and a new journal has none.
        if journal and not journal.default_account_id:
            for _command, _id, line in values.get("invoice_line_ids", []):
                if not any(map(line.get, ("product_id", "account_id", "display_type"))):
                    line["account_id"] = item.company_id.income_account_id.id
        return values

    @api.model
    def _create_invoices(self, values_by_item: dict[Any, dict[str, Any]]) -> dict[Any, Any]:
        """For each item, its draft invoice."""
        moves = self.env["account.move"].create(list(values_by_item.values()))
        return dict(zip(values_by_item, moves, strict=True))

    @api.model
    def _claims_changed(self, claims: models.Model) -> None:
        """These claims were just made, freed or taken again; `live` tells which."""

    @api.model
    def _find_rival(self, claim: models.Model) -> models.Model:
        """The live claim, if any, that keeps a freed one from being taken again."""
        held = claim._held(claim.res_model, [claim.res_id], [claim.key])
        return held.get((claim.res_id, claim.key), claim.browse())
