from odoo import models
from odoo.api import Self


class AccountBankingMandate(models.Model):
    _inherit = "account.banking.mandate"

    def _give_way_to(self, successor: Self) -> None:
        """A link that is still to be signed will replace the successor."""
        super()._give_way_to(successor)
        requests = self.env["direct.debit.mandate.request"].sudo()  # closed to writing
        requests.search(
            [("former_id", "in", self.ids), ("state", "=", "sent")]
        ).former_id = successor
