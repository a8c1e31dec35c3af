from typing import Any

from odoo import api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError

from odoo.addons.invoice_run.models.chunked_job import racing


class InvoiceUsageCharge(models.Model):
    """What one invoice charged for one period of a tariff. Nobody has the right to write it.

    An invoice bills the period's price with all its records so far, less the live charges.
    """

    _name = "invoice.usage.charge"
    _description = "Charge Under a Tariff"
    _order = "id"
    _log_access = False

    tariff_id = fields.Many2one("invoice.usage.tariff", required=True, ondelete="restrict")
    company_id = fields.Many2one(related="tariff_id.company_id")
    holder_id = fields.Many2one(
        "res.partner", required=True, index=True, help="The commercial entity."
    )
    subscription_id = fields.Many2one(
        "sale.subscription", ondelete="cascade", help="If it was given the tariff."
    )
    date_start = fields.Date("From", required=True)
    date_end = fields.Date("To", required=True)
    number = fields.Integer(required=True, help="Among the charges of its period.")
    partner_id = fields.Many2one("res.partner", "Customer", required=True)
    move_id = fields.Many2one("account.move", "Invoice", index="btree_not_null")
    live = fields.Boolean(default=True, help="Off once the invoice is cancelled or deleted.")
    is_superseded = fields.Boolean(help="Its period was billed again while it was not live.")
    terms = fields.Json()
    measure = fields.Json(help="Of the records that it billed.")
    parts = fields.Json(help="The quantity that it billed in each tier.")
    amount = fields.Float(digits=0)
    minimum = fields.Float(digits=0)

    # Of two runs that bill one period at the same moment, the later starts again.
    _in_turn = models.UniqueIndex(
        "(tariff_id, holder_id, COALESCE(subscription_id, 0), date_start, date_end, number)"
    )

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        with racing(self.env):
            charges = super().create(vals_list)
        accounts = {charge._account() for charge in charges}
        dead = self.search([("holder_id", "in", charges.holder_id.ids), ("live", "=", False)])
        dead.filtered(lambda charge: charge._account() in accounts).is_superseded = True
        return charges

    def _account(self) -> tuple[Any, ...]:
        return (
            self.tariff_id,
            self.holder_id,
            self.subscription_id,
            (self.date_start, self.date_end),
        )

    def _set_live(self, live: bool) -> None:
        if live and (stale := self.filtered("is_superseded")):
            raise UserError(
                self.env._(
                    "%(invoice)s cannot go back to draft: the period of its tariff has been "
                    "billed since.",
                    invoice=stale[0].move_id.display_name,
                )
            )
        self.live = live
