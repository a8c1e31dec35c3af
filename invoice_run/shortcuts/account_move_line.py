from typing import Any

from odoo import api, models

from ..models.chunked_job import in_bulk


class AccountMoveLine(models.Model):
    _inherit = "account.move.line"

    def write(self, vals: dict[str, Any]) -> bool:
        """Relies on `account.move.line.write`, which also drops a write that changes nothing,
        but only after it has synchronised the entry."""
        if in_bulk(self.env) and all(line._already_has(vals) for line in self):
            return True
        return super().write(vals)

    def _already_has(self, vals: dict[str, Any]) -> bool:
        will_change = self.env["account.move"]._field_will_change
        return all(
            not will_change(self, vals, name)
            if self._fields[name].type in ("many2one", "monetary")
            else name == "analytic_distribution" and not value and not self[name]
            for name, value in vals.items()
        )

    @api.model
    def _reconcile_plan(self, reconciliation_plan: list[Any]) -> Any:
        """Relies on `account.move.line._reconcile_plan` changing no tax or term of an entry."""
        if not in_bulk(self.env):
            return super()._reconcile_plan(reconciliation_plan)
        with self.env["account.move"]._disable_recursion({}, "skip_invoice_sync"):
            return super()._reconcile_plan(reconciliation_plan)
