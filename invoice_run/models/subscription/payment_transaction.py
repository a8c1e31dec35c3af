from odoo import models


class PaymentTransaction(models.Model):
    _inherit = "payment.transaction"

    def _post_process(self) -> None:
        super()._post_process()
        paid = self.sudo().filtered("payment_id")  # the customer may not see subscriptions
        for order in paid.sale_order_ids.filtered("subscription_ids"):
            paid.env["sale.order.deduction"]._apply_late_payment(order)
