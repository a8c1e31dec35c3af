from odoo import models


class ResCurrency(models.Model):
    """While a draft's currency is being changed it has none, and counts in the company's."""

    _inherit = "res.currency"

    def _to_minor(self, amount: float) -> int:
        """The amount in the currency's smallest steps, for exact arithmetic."""
        currency = self or self.env.company.currency_id
        return round(currency.round(amount) / currency.rounding)

    def _from_minor(self, steps: int) -> float:
        currency = self or self.env.company.currency_id
        return round(steps * currency.rounding, currency.decimal_places)
