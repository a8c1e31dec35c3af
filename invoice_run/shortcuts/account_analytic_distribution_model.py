from typing import Any

from odoo import api, models

from ..models.chunked_job import in_bulk


class AccountAnalyticDistributionModel(models.Model):
    _inherit = "account.analytic.distribution.model"

    @api.model
    def _get_applicable_models(self, vals: dict[str, Any]) -> models.Model:
        """Relies on `account.analytic.distribution.model._get_applicable_models`, which
        searches once for each customer, also in a database that has no such model at all."""
        if in_bulk(self.env):
            found = self.env.cr.precommit.data
            if self._name not in found:
                found[self._name] = self.search_count([], limit=1)
            if not found[self._name]:
                return self.browse()
        return super()._get_applicable_models(vals)
