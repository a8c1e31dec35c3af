from typing import Any

from odoo import api, models
from odoo.api import Self

from ...shortcuts import fiscal_positions
from ...shortcuts.memory import remembered


class AccountFiscalPosition(models.Model):
    _inherit = "account.fiscal.position"

    @api.model
    def _of_invoice(
        self, company: models.Model, customer: models.Model, delivery: models.Model | None = None
    ) -> Self:
        """The position that an invoice typed today would get."""
        key = "position", company.id, delivery and delivery._origin.id
        return remembered(customer._origin, key, lambda: self._look_up(company, customer, delivery))

    @api.model
    def _look_up(self, company: models.Model, customer: models.Model, delivery: Any) -> Self:
        customer = customer._origin.with_context(active_test=True)
        if customer and not delivery:
            delivery = customer.browse(customer.address_get(["delivery"])["delivery"])
        positions = self.with_company(company).with_context(active_test=True)
        return positions._get_fiscal_position(customer, delivery and delivery._origin)

    @api.model
    @api.readonly
    def search(self, domain: Any, *args: Any, **kwargs: Any) -> Self:
        search = super().search
        return fiscal_positions.automatic(self, domain, lambda: search(domain, *args, **kwargs))
