"""A mandate for each demo customer, and the demo's batch by SEPA. The accounts are made up."""

from datetime import timedelta

from odoo import api, models

from ..models.res_company import SEPA_METHOD

CREDITOR = "FR72ZZZ123456"


def made_up_iban(number: int) -> str:
    """A French IBAN with right check digits, at a bank code that no bank has."""
    account = f"9999900001{number:011d}"
    national = f"{account}{97 - int(account + '00') % 97:02d}"
    return f"FR{98 - int(national + '152700') % 97:02d}{national}"


class BillingDemo(models.AbstractModel):
    _inherit = "billing.demo"

    @api.model
    def _load_monthly_invoice_sepa(self) -> None:
        company = self.env.company
        company.sepa_creditor_identifier = company.sepa_creditor_identifier or CREDITOR
        # Only the demo's own customers: nobody real is given a mandate that they did not sign.
        names = self.env["ir.model.data"].search(
            [("model", "=", "res.partner"), ("name", "=like", r"demo\_customer\_%")]
        )
        customers = self.env["res.partner"].browse(names.mapped("res_id")).exists()
        customers = customers.filtered(lambda customer: not customer.sepa_mandate_ids)
        accounts = self.env["res.partner.bank"].create(
            [{"partner_id": c.id, "acc_number": made_up_iban(c.id)} for c in customers]
        )
        self.env["account.banking.mandate"].create(
            [
                {
                    "partner_id": account.partner_id.id,
                    "partner_bank_id": account.id,
                    "signature_date": company._billing_today() - timedelta(days=30 + number),
                    "state": "valid",
                }
                for number, account in enumerate(accounts)
            ]
        )
        if self._can_invoice() and company.direct_debit_bank_journal_id:
            self._set_up_sepa(company.direct_debit_bank_journal_id)

    @api.model
    def _set_up_sepa(self, bank: models.Model) -> None:
        if not bank.bank_account_id:
            bank.bank_account_id = self.env["res.partner.bank"].create(
                {
                    "partner_id": bank.company_id.partner_id.id,
                    "acc_number": made_up_iban(10**10 + bank.id),
                }
            )
        methods = bank.inbound_payment_method_line_ids
        sepa = self.env.ref("account_payment_sepa_direct_debit.sepa_direct_debit")
        method = methods.filtered(lambda method: method.code == SEPA_METHOD)[:1] or methods.create(
            {"payment_method_id": sepa.id, "journal_id": bank.id}
        )
        outstanding = self.env["account.payment"].new()._get_outstanding_account("inbound")
        method.write(
            {"name": "SEPA Direct Debit", "payment_account_id": outstanding.id, "selectable": True}
        )
        bank.default_expense_account_id = bank.default_expense_account_id or self.env[
            "account.chart.template"
        ].ref("expense_finance", raise_if_not_found=False)
        batch = self.env.ref("monthly_invoice.demo_batch", raise_if_not_found=False)
        if batch and batch.state == "new" and batch.currency_id.name == "EUR":
            batch.payment_method_line_id = method
