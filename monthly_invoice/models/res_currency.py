from odoo import models


class ResCurrency(models.Model):
    _inherit = "res.currency"

    def _to_minor(self, amount: float) -> int:
        """The amount in the currency's smallest steps, for exact arithmetic."""
        return round(self.round(amount) / self.rounding)

    def _from_minor(self, steps: int) -> float:
        return round(steps * self.rounding, self.decimal_places)
