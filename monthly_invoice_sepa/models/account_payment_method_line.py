from typing import Any

from odoo import api, models
from odoo.api import Self

from ..rules import pain008, text
from .res_company import SEPA_METHOD


class AccountPaymentMethodLine(models.Model):
    _inherit = "account.payment.method.line"

    @api.model_create_multi
    def create(self, vals_list: list[dict[str, Any]]) -> Self:
        return super().create([text.tidy_identifiers(vals) for vals in vals_list])

    def write(self, vals: dict[str, Any]) -> bool:
        return super().write(text.tidy_identifiers(vals))

    def _batch_problems(self, company: models.Model) -> list[str]:
        own = self._sepa_problems(company) if self.code == SEPA_METHOD else []
        return super()._batch_problems(company) + own

    def _sepa_problems(self, company: models.Model) -> list[str]:
        """What keeps this SEPA method from giving a file that the bank accepts."""
        problems, journal = [], self.journal_id
        if not company._sepa_creditor(self):
            problems.append(
                self.env._(
                    "%(company)s has no SEPA creditor identifier.",
                    company=company.name,
                )
            )
        if not journal.bank_account_id:
            problems.append(
                self.env._(
                    "The journal “%(journal)s” has no bank account.",
                    journal=journal.name,
                )
            )
        elif problem := journal.bank_account_id._sepa_problem(needs_bic=False):
            needs = {
                "iban": self.env._("a valid IBAN of the SEPA area"),
                "address": self.env._("the company's street, city and country"),
            }
            problems.append(
                self.env._(
                    "The bank account of the journal “%(journal)s” needs %(what)s.",
                    journal=journal.name,
                    what=needs[problem],
                )
            )
        if not (version := self.payment_method_id.pain_version or "").startswith(pain008.VERSION):
            problems.append(
                self.env._(
                    "Batches write %(right)s only. Choose it as the PAIN version of the payment "
                    "method “%(method)s”, in place of “%(version)s”.",
                    right=pain008.VERSION,
                    method=self.payment_method_id.name,
                    version=version,
                )
            )
        initiator = self.initiating_party_identifier or company.initiating_party_identifier
        if not initiator and "ES" in (journal._bank_country(), company.country_id.code):
            problems.append(
                self.env._(
                    "Spanish banks need an initiating party identifier, which is usually the "
                    "creditor identifier."
                )
            )
        elif initiator and not text.is_reference(initiator):
            problems.append(
                self.env._(
                    "A bank file cannot hold the initiating party identifier “%s”.", initiator
                )
            )
        return problems
