from typing import Any

from odoo import api, models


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
