from odoo import models


class AccountPaymentMethodLine(models.Model):
    _inherit = "account.payment.method.line"

    def _is_online(self) -> bool:
        kinds = self.env["account.payment.method"]._get_payment_method_information()
        electronic = kinds.get(self.code, {}).get("mode") == "electronic"
        return electronic or bool(self.sudo().payment_provider_id)  # sudo: providers are closed

    def _batch_problems(self, company: models.Model) -> list[str]:
        """What must be set up before a batch of this company can use it."""
        journal = self.journal_id
        if self._is_online():
            problem = self.env._(
                "“%(method)s” belongs to a payment provider, and a batch would book its "
                "payments without charging anyone. Choose a direct debit or a manual method.",
                method=self.name,
            )
        elif journal and not journal.active:
            problem = self.env._("The journal “%(journal)s” is archived.", journal=journal.name)
        elif not self.payment_account_id:
            problem = self.env._(
                "The payment method “%(method)s” of the journal “%(journal)s” has no outstanding "
                "receipts account.",
                method=self.name,
                journal=journal.name,
            )
        else:
            return []
        return [problem]

    def _give_outstanding_account(self) -> None:
        for method in self.filtered(
            lambda one: not (one.payment_account_id or one.payment_provider_id)
        ):
            payment = self.env["account.payment"].new(
                {"company_id": method.journal_id.company_id.id}
            )
            method.payment_account_id = payment._get_outstanding_account("inbound")
