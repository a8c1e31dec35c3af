from typing import Any

from odoo import api, fields, models
from odoo.fields import Domain
from odoo.tools import format_amount, format_date

from odoo.addons.invoice_run.models.guarded_fields_mixin import INVOICING

from .direct_debit import OPEN, POSTED

LOOKED_AT = 24  # of the oldest open debits, to find the next


class DebitPayerMixin(models.AbstractModel):
    """What the form of a customer or of a subscription says of its debits."""

    _name = "debit.payer.mixin"
    _description = "Payer of Direct Debits"

    direct_debit_count = fields.Integer(
        "Direct Debits", compute="_compute_direct_debits", groups=INVOICING
    )
    next_debit_text = fields.Char("Next Debit", compute="_compute_direct_debits", groups=INVOICING)

    def _own_debits(self) -> Domain:
        raise NotImplementedError

    def _coming_debits(self) -> models.Model:
        """Those that are going to be collected, in the order in which that happens."""
        on_its_way = Domain(
            "collection_id",
            "any",
            [
                ("state", "=", "collected"),
                ("payment_id.date", ">=", self.env.company._billing_today()),
            ],
        )
        debits = self.env["direct.debit"].search(
            self._own_debits() & POSTED & (OPEN | on_its_way), limit=LOOKED_AT
        )
        taken = debits.filtered("collection_id")
        return (taken | (debits - taken)._collectable()).sorted(
            lambda debit: debit._collection_day()
        )

    @api.depends_context("lang", "company", "uid")
    def _compute_direct_debits(self) -> None:
        for payer in self:
            own = payer._origin
            payer.direct_debit_count = own and self.env["direct.debit"].search_count(
                own._own_debits() & POSTED
            )
            payer.next_debit_text = False
            if coming := payer.direct_debit_count and own._coming_debits():
                day, currency = coming[0]._collection_day(), coming[0].currency_id
                together = coming.filtered(
                    lambda one, key=(day, currency): (one._collection_day(), one.currency_id) == key
                )
                payer.next_debit_text = self.env._(
                    "%(amount)s on %(date)s",
                    amount=format_amount(
                        self.env, sum(one._expected_amount() for one in together), currency
                    ),
                    date=format_date(self.env, day),
                )

    def action_view_direct_debits(self) -> dict[str, Any]:
        self.check_access("read")
        self.env["direct.debit"].check_access("read")
        action = self.env["ir.actions.actions"]._for_xml_id("monthly_invoice.direct_debit_action")
        return action | {"domain": list(self._own_debits()), "path": False}
