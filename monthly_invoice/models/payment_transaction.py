from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.fields import Domain


class PaymentTransaction(models.Model):
    _name = "payment.transaction"
    _inherit = ["payment.transaction", "guarded.fields.mixin"]

    releases_debits = fields.Boolean(
        "Debits Released",
        readonly=True,
        copy=False,
        help="The invoice's direct debits no longer wait for this payment.",
    )

    @api.model
    def _guarded_fields(self) -> set[str]:
        return super()._guarded_fields() | {"releases_debits"}

    @api.model
    def _holding_debits(self, *conditions: Any) -> Self:
        """The online payments of invoices that are under way, and so not in the books yet."""
        under_way = Domain("state", "in", ["pending", "authorized"]) | Domain(
            [("state", "=", "done"), ("is_post_processed", "=", False), ("payment_id", "=", False)]
        )
        holding = [
            ("operation", "!=", "refund"),
            ("releases_debits", "=", False),
            ("invoice_ids", "any", [("direct_debit_ids", "!=", False)]),
        ]
        # sudo: they hold the debits whoever asks.
        return self.sudo().search(under_way & Domain([*holding, *conditions]))
