from odoo import models

from .memory import remembered


class UomUom(models.Model):
    _inherit = "uom.uom"

    def _get_external_ids(self) -> dict[int, list[str]]:
        """Relies on `BaseModel._get_external_ids`, which e-invoices call twice for each line."""
        return remembered(self, "external ids", super()._get_external_ids)
