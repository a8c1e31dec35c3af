"""Makes Odoo's own portal pages follow an invoice's profile. It adds no route."""

from typing import Any

from odoo import models
from odoo.exceptions import ValidationError
from odoo.http import request

from odoo.addons.account_payment.controllers import payment, portal


class InvoicePortal(portal.PortalAccount):
    def _show_report(
        self, model: models.Model, report_type: str, report_ref: str, download: bool = False
    ) -> Any:
        if model._name == "account.move" and model.profile_template_id:
            report_ref = model.profile_template_id.report_name
        return super()._show_report(model, report_type, report_ref, download)

    def _get_overdue_invoices_domain(self, partner_id: int | None = None) -> list[Any]:
        payable = ["|", ("from_profile", "=", False), ("profile_pay_online", "=", True)]
        return [*super()._get_overdue_invoices_domain(partner_id), *payable]


class InvoicePayment(payment.PaymentPortal):
    def _process_transaction(
        self, partner_id: int, currency_id: int, invoice_ids: list[int], *args: Any, **kwargs: Any
    ) -> Any:
        # sudo: the caller has checked the visitor's token for these invoices.
        for invoice in request.env["account.move"].sudo().browse(invoice_ids):
            if invoice._bars_online_payment():
                raise ValidationError(invoice._get_online_payment_error())
        return super()._process_transaction(partner_id, currency_id, invoice_ids, *args, **kwargs)
