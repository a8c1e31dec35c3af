"""Journal items while a job makes many at once: see account_move_bulk.py."""

from typing import Any

from odoo import api, models

from .chunked_job import in_bulk


class AccountMoveLine(models.Model):
    _inherit = "account.move.line"

    def write(self, vals: dict[str, Any]) -> bool:
        # Odoo drops a write that changes nothing too, but only after synchronising the entry.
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
        if not in_bulk(self.env):
            return super()._reconcile_plan(reconciliation_plan)
        # Reconciling posted entries changes none of their taxes or terms.
        with self.env["account.move"]._disable_recursion({}, "skip_invoice_sync"):
            return super()._reconcile_plan(reconciliation_plan)


class AccountAnalyticDistributionModel(models.Model):
    _inherit = "account.analytic.distribution.model"

    @api.model
    def _get_applicable_models(self, vals: dict[str, Any]) -> models.Model:
        # A search for each customer, also in a database that has no such model at all.
        if in_bulk(self.env):
            found = self.env.cr.precommit.data
            if self._name not in found:
                found[self._name] = self.search_count([], limit=1)
            if not found[self._name]:
                return self.browse()
        return super()._get_applicable_models(vals)
