from odoo import models


class AccountPaymentMethodLine(models.Model):
    _inherit = "account.payment.method.line"

    def _give_outstanding_account(self) -> None:
        for method in self.filtered(
            lambda one: not (one.payment_account_id or one.payment_provider_id)
        ):
            payment = self.env["account.payment"].new(
                {"company_id": method.journal_id.company_id.id}
            )
            method.payment_account_id = payment._get_outstanding_account("inbound")
