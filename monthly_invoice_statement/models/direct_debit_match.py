from odoo import fields, models


class DirectDebitMatch(models.Model):
    """The work of matching statement lines with the debits and returns chosen for them."""

    _name = "direct.debit.match"
    _inherit = ["chunked.job"]
    _description = "Matching of Statement Lines"
    _order = "id desc"
    _items_field = "item_ids"

    item_ids = fields.One2many("direct.debit.match.item", "match_id", readonly=True)

    def _finish(self) -> None:
        """The reconciliations are the record of what was done, so the items can go."""
        super()._finish()
        self.env["payment.return"]._dismiss_settled_sums(self.company_id)
        self.item_ids.unlink()
