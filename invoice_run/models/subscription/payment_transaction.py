from odoo import models


class PaymentTransaction(models.Model):
    _inherit = "payment.transaction"

    def _post_process(self) -> None:
        """Paying an order online after its subscriptions were invoiced pays those invoices."""
        super()._post_process()
        for transaction in self.sudo().filtered("payment_id"):  # the customer may not see them
            subscriptions = transaction.sale_order_ids.subscription_ids
            invoices = subscriptions.filtered(lambda s: s._has_orders_customer()).invoice_ids
            for invoice in invoices.sorted("id"):
                if (
                    invoice.state == "posted"
                    and invoice.amount_residual
                    and not transaction.payment_id.is_reconciled
                ):
                    transaction.invoice_ids |= invoice
                    transaction.env["sale.order.deduction"]._apply_payments(invoice)
