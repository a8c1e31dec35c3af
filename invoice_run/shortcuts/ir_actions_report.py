from odoo import models
from odoo.api import Self

from .memory import existing


class IrActionsReport(models.Model):
    _inherit = "ir.actions.report"

    def exists(self) -> Self:
        """Relies on `Environment.ref`, which sending calls four times an invoice for these."""
        return existing(self, super().exists)
