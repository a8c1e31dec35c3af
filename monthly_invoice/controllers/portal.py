from typing import Any

from odoo.exceptions import ValidationError
from odoo.http import request

from odoo.addons.account_payment.controllers.payment import PaymentPortal
from odoo.addons.account_payment.controllers.portal import PortalAccount


class DebitPortal(PortalAccount):
    def _get_overdue_invoices_domain(self, partner_id: int | None = None) -> list[Any]:
        """A debit that we have yet to collect is nothing for the customer to pay."""
        domain = super()._get_overdue_invoices_domain(partner_id)
        # sudo: debits are closed to customers, and the caller searches with its own rights.
        moves = request.env["account.move"].sudo()
        debited = moves.search([*domain, ("direct_debit_ids", "!=", False)]).filtered("is_debited")
        return [*domain, ("id", "not in", debited.ids)]


class DebitPaymentPortal(PaymentPortal):
    def _process_transaction(
        self, partner_id: int, currency_id: int, invoice_ids: list[int], *args: Any, **kwargs: Any
    ) -> Any:
        """A payment link, or a page that was left open, may be older than the batch."""
        invoices = request.env["account.move"].sudo().browse(invoice_ids)  # access is checked
        if invoices.direct_debit_ids.collection_id:
            payable = sum(invoice._amount_payable_online() for invoice in invoices)
            if invoices[0].currency_id.compare_amounts(kwargs.get("amount") or 0, payable) > 0:
                raise ValidationError(
                    request.env._(
                        "This amount is being paid by direct debit, in full or in part. "
                        "Open the invoice again to see what is left to pay."
                    )
                )
        return super()._process_transaction(partner_id, currency_id, invoice_ids, *args, **kwargs)
