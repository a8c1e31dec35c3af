from datetime import date
from typing import Any

from odoo import models
from odoo.fields import Domain

from odoo.addons.invoice_run.context_keys import INVOICE_PERIOD


class SaleSubscription(models.Model):
    _name = "sale.subscription"
    _inherit = ["sale.subscription", "debit.payer.mixin"]

    def _own_debits(self) -> Domain:
        return Domain("move_id.subscription_id", "=", self.id)

    def _invoice_payment_term(self, invoice_date: date) -> models.Model:
        term = super()._invoice_payment_term(invoice_date)
        period = self.env.context.get(INVOICE_PERIOD)
        day = max(invoice_date, period.start) if period else invoice_date
        return term._ending_in_december(day, self.company_id)

    def _prepare_invoice_terms(self) -> dict[str, Any]:
        values = super()._prepare_invoice_terms()
        term = self.env["account.payment.term"].browse(values["invoice_payment_term_id"])
        if term.debit_plan and (journal := self.company_id.direct_debit_sale_journal_id):
            values.setdefault("journal_id", journal.id)
        if period := self.env.context.get(INVOICE_PERIOD):
            values |= {"billing_period_start": period.start, "billing_period_end": period.end}
            values |= self.env["account.move"]._debit_limits(period)
        return values
