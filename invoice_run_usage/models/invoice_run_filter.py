from odoo import api, fields, models


class InvoiceRunFilter(models.Model):
    _inherit = "invoice.run.filter"

    kind = fields.Selection(
        selection_add=[("usage", "Usage"), ("order",)], ondelete={"usage": "cascade"}
    )

    @api.model
    def _models_by_kind(self) -> dict[str, str]:
        return super()._models_by_kind() | {"usage": "invoice.usage"}
