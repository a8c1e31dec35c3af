from odoo import api, models


class InvoiceRunScope(models.AbstractModel):
    _inherit = "invoice.run.scope"

    @api.model
    def _filter_fields(self) -> dict[str, tuple[str, str]]:
        return super()._filter_fields() | {"TransactionFilters": ("usage_filter_ids", "usage")}
