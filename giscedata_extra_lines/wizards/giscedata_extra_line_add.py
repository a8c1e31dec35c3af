from typing import Any

from odoo import Command, api, fields, models
from odoo.api import Self
from odoo.exceptions import UserError

from ..models.allocation import Allocation


class ExtraLineAdd(models.TransientModel):
    _name = "giscedata.extra.line.add"
    _description = "Add Extra Lines to a Draft"

    move_id = fields.Many2one("account.move", "Invoice", required=True, ondelete="cascade")
    offer_ids = fields.One2many("giscedata.extra.line.offer", "wizard_id", "Extra Lines")

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        wizards = super().create(vals_list)
        for wizard in wizards.filtered(lambda wizard: not wizard.offer_ids):
            lines = wizard.move_id._pending_extra_lines()
            terms = Allocation(lines).take(lines, wizard.move_id._for_extra_lines())
            wizard.offer_ids = [
                Command.create(
                    {
                        "line_id": line.id,
                        "label": self.env["giscedata.extra.line.billing"]._term_label(line, term),
                        "amount": float(term.amount),
                    }
                )
                for line, term in terms.items()
            ]
        return wizards

    def action_add(self) -> None:
        self.ensure_one()
        if not (chosen := self.offer_ids.filtered("selected").line_id):
            raise UserError(self.env._("Choose at least one line."))
        self.move_id._add_extra_lines(chosen)
