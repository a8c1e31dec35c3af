from typing import Any

from odoo import api, fields, models
from odoo.api import Self


def _placed(vals: dict[str, Any]) -> dict[str, Any]:
    return {"has_sequence": True, **vals} if "sequence" in vals else vals


class InvoiceRecurringProfileItem(models.Model):
    _inherit = "invoice.recurring.profile.item"

    has_sequence = fields.Boolean(help="Its place was chosen. Otherwise the API shows none.")

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        return super().create([_placed(vals) for vals in vals_list])

    def write(self, vals: dict[str, Any]) -> bool:
        return super().write(_placed(vals))

    def _put_unplaced_last(self) -> None:
        placed = self.filtered("has_sequence")
        last = max(placed.mapped("sequence"), default=-1)
        early = (self - placed).filtered(lambda item: item.sequence != last + 1)
        early.write({"sequence": last + 1, "has_sequence": False})
