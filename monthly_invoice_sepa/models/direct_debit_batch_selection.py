from odoo import api, models
from odoo.fields import Domain


class DirectDebitBatchSelection(models.AbstractModel):
    _inherit = "direct.debit.batch.selection"

    @api.model
    def _before_start_domain(self, batch: models.Model) -> Domain:
        """A debit that is retried is taken even though it was due before the start date."""
        return super()._before_start_domain(batch) & Domain("retry_date", "=", False)

    @api.model
    def _obstacles(self, batch: models.Model) -> list[tuple[str, Domain]]:
        debits = batch._debits()
        own = debits._sepa_obstacles(batch.company_id._origin) if batch.is_sepa else []
        return [(obstacle.reason, obstacle.domain) for obstacle in (debits._stopped(), *own)]

    @api.model
    def _exclusions(self, batch: models.Model) -> list[tuple[str, Domain]]:
        last = max(batch.date_to, batch.company_id._billing_today())
        later = self.env._("it came back, and its retry is after the end date")
        return [
            *super()._exclusions(batch),
            (later, Domain("retry_date", ">", last)),
            *self._obstacles(batch),
        ]

    @api.model
    def _held_domain(self, batch: models.Model) -> Domain:
        """The debits that the batch would take if they were mended."""
        if not batch.is_sepa or (due := self._due_domain(batch)).is_false():
            return Domain.FALSE
        obstacles = dict(self._obstacles(batch))
        others = [domain for reason, domain in self._exclusions(batch) if reason not in obstacles]
        return due & ~Domain.OR(others) & Domain.OR(obstacles.values())
