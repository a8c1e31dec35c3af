from datetime import date
from typing import Any

from odoo import models


class SaleSubscription(models.Model):
    _inherit = "sale.subscription"

    def _invoice_payment_term(self, invoice_date: date) -> models.Model:
        term = super()._invoice_payment_term(invoice_date)
        return term._ending_in_december(invoice_date, self.company_id)

    def _prepare_invoice_terms(self) -> dict[str, Any]:
        values = super()._prepare_invoice_terms()
        term = self.env["account.payment.term"].browse(values["invoice_payment_term_id"])
        if term.debit_plan and (journal := self.company_id.direct_debit_sale_journal_id):
            values.setdefault("journal_id", journal.id)
        return values
