from itertools import count
from typing import Any

from odoo import api, models

from ...rules.invoice_lines import exact, quantity_and_price, rounded_quantity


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
        position = self.env["account.fiscal.position"]._get_fiscal_position(customer)
        return {
            "move_type": "out_invoice",
            "company_id": item.company_id.id,
            "partner_id": customer.id,
            "currency_id": currency.id,
            "fiscal_position_id": position.id,
            "invoice_date": item._invoice_date(),
        }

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
