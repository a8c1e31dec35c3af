from odoo import models
from odoo.exceptions import UserError

from odoo.addons.invoice_run.remedies import mended_in

from ..rules import text


class AccountJournal(models.Model):
    _inherit = "account.journal"

    def _charges_account(self) -> models.Model:
        if account := self.default_expense_account_id or self.company_id.expense_account_id:
            return account
        message = self.env._("Set a default charges account on the journal “%s”.", self.name)
        raise mended_in(self, UserError(message))

    def _bank_country(self) -> str:
        return (self.bank_account_id.sanitized_acc_number or "")[:2]

    def _is_outside_eea(self) -> bool:
        return self._bank_country() in text.SEPA - text.EEA
