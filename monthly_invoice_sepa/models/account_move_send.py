from typing import Any

from odoo import api, models


class AccountMoveSend(models.AbstractModel):
    _inherit = "account.move.send"

    @api.model
    def _link_invoice_documents(self, invoices_data: dict[Any, dict[str, Any]]) -> None:
        """Odoo calls an invoice sent even when its only way out is a mail to no address."""
        unreachable = [
            invoice.id
            for invoice, data in invoices_data.items()
            if data.get("pdf_attachment_values")
            and set(data.get("sending_methods") or ()) == {"email"}
            and not (data.get("mail_partner_ids") or invoice.partner_id.email)
        ]
        super()._link_invoice_documents(invoices_data)
        # sudo: notices are closed to writing.
        debits = self.env["account.move"].sudo().browse(unreachable).direct_debit_ids
        debits.write({"announced_on": False, "announced_terms": False})
