from odoo import api, models
from odoo.fields import Domain

from .account_banking_mandate import SCHEMES


class DirectDebitBatchSelection(models.AbstractModel):
    _inherit = "direct.debit.batch.selection"

    @api.model
    def _before_start_domain(self, batch: models.Model) -> Domain:
        """A debit that is retried is taken even though it was due before the start date."""
        return super()._before_start_domain(batch) & Domain("retry_date", "=", False)

    @api.model
    def _obstacles(self, batch: models.Model) -> list[tuple[str, Domain]]:
        debits = batch._debits()
        company, journal = batch.company_id._origin, batch.journal_id._origin
        own = debits._sepa_obstacles(company, journal) if batch.is_sepa else []
        return [(obstacle.reason, obstacle.domain) for obstacle in (debits._stopped(), *own)]

    @api.model
    def _exclusions(self, batch: models.Model) -> list[tuple[str, Domain]]:
        reasons = self._exclusions_from_both_schemes(batch)
        if not (other := self._of_other_scheme(batch)).is_false():
            reasons.append((self.env._("the mandate is of the other scheme"), other))
        return reasons

    @api.model
    def _exclusions_from_both_schemes(self, batch: models.Model) -> list[tuple[str, Domain]]:
        last = max(batch.date_to, batch.company_id._billing_today())
        later = self.env._("it came back, and its retry is after the end date")
        return [
            *super()._exclusions(batch),  # pylint: disable=super-method-mismatch
            (later, Domain("retry_date", ">", last)),
            *self._obstacles(batch),
        ]

    @api.model
    def _of_both_schemes(self, batch: models.Model) -> Domain:
        if (due := self._due_domain(batch)).is_false():
            return due
        return due & ~Domain.OR(
            domain for _why, domain in self._exclusions_from_both_schemes(batch)
        )

    @api.model
    def _of_scheme(self, batch: models.Model, scheme: str) -> Domain:
        """Most companies have mandates of one scheme only, and are spared the larger query."""
        company, mandates = batch.company_id._origin, [("format", "=", scheme)]
        anyone = [*mandates, ("company_id", "=", company.id)]
        if not self.env["account.banking.mandate"].search_count(anyone, limit=1):
            return Domain.FALSE
        return batch._debits()._under(company, mandates)

    @api.model
    def _scheme(self, batch: models.Model) -> str:
        if batch.sepa_scheme or self._of_scheme(batch, "sepa_b2b").is_false():
            return batch.sepa_scheme or "sepa_core"
        fit = self._of_both_schemes(batch)
        for scheme in SCHEMES:
            if batch._debits().search_count(fit & self._of_scheme(batch, scheme), limit=1):
                return scheme
        return "sepa_core"

    @api.model
    def _of_other_scheme(self, batch: models.Model) -> Domain:
        """An executed batch without a scheme took both."""
        if not batch.is_sepa or not (batch.sepa_scheme or batch.state == "new"):
            return Domain.FALSE
        [other] = set(SCHEMES) - {self._scheme(batch)}
        return self._of_scheme(batch, other)

    @api.model
    def _other_scheme_domain(self, batch: models.Model) -> Domain:
        """The debits that a batch like this one would take for the other scheme."""
        if batch.state == "cancelled" or (other := self._of_other_scheme(batch)).is_false():
            return Domain.FALSE
        return self._of_both_schemes(batch) & other

    @api.model
    def _held_domain(self, batch: models.Model) -> Domain:
        """The debits that the batch would take if they were mended."""
        if not batch.is_sepa or (due := self._due_domain(batch)).is_false():
            return Domain.FALSE
        obstacles = dict(self._obstacles(batch))
        exclusions = self._exclusions_from_both_schemes(batch)
        others = [domain for reason, domain in exclusions if reason not in obstacles]
        return due & ~Domain.OR(others) & Domain.OR(obstacles.values())
