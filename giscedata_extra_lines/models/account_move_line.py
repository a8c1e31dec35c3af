from typing import Any

from odoo import api, fields, models
from odoo.exceptions import AccessError, ValidationError

LINK_FIELDS = ("extra_line_id", "extra_term", "extra_rate")


class AccountMoveLine(models.Model):
    _inherit = "account.move.line"

    extra_line_id = fields.Many2one(
        "giscedata.extra.line", readonly=True, copy=False, index="btree_not_null"
    )
    extra_term = fields.Integer("Term Number", readonly=True, copy=False, aggregator=None)
    extra_rate = fields.Float(
        "Conversion to the Extra Line",
        readonly=True,
        copy=False,
        aggregator=None,
        help="What one unit of this line's amount settles of the extra line. It is 1, unless the "
        "currency differs or the fiscal position changed a tax that is included in the price.",
    )
    extra_amount = fields.Float("Billed of the Extra Line", compute="_compute_extra_amount")

    @api.depends("quantity", "price_unit", "discount", "extra_rate", "move_id.move_type")
    def _compute_extra_amount(self) -> None:
        # Not the subtotal: that leaves out a tax which the extra line's price includes.
        for item in self:
            amount = item.quantity * item.price_unit * (1 - item.discount / 100)
            sign = -1 if item.move_type == "out_refund" else 1
            item.extra_amount = sign * amount * (item.extra_rate or 1)

    @api.constrains("extra_line_id", "move_id")
    def _check_extra_line_id(self) -> None:
        for item in self.filtered("extra_line_id"):
            same_company = item.company_id.root_id == item.extra_line_id.company_id.root_id
            if not (same_company and item.move_id.is_sale_document()):
                raise ValidationError(
                    self.env._("An extra line goes only on a customer invoice of its company.")
                )

    def _may_be_for_a_period(self) -> bool:
        return super()._may_be_for_a_period() and not self.extra_line_id

    def _copy_data_extend_business_fields(self, values: dict[str, Any]) -> None:
        # Odoo calls this for a credit note and a reissue, but not for a plain duplicate.
        super()._copy_data_extend_business_fields(values)
        if self.extra_line_id:
            values.update(self._convert_to_write({name: self[name] for name in LINK_FIELDS}))

    def write(self, vals: dict[str, Any]) -> bool:
        if not self.env.su and not vals.keys().isdisjoint(LINK_FIELDS):
            raise AccessError(self.env._("The link to an extra line cannot be changed by hand."))
        return super().write(vals)
