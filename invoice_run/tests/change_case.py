from .common import BillingCase


class ChangeCase(BillingCase):
    """Contracts from 1 January 2027, whose invoices are posted."""

    today = "2027-01-01"

    def contract_of(
        self, price, unit="months", proration="day", quantity=1, template=None, **values
    ):
        template = self.new_template(
            **{
                "invoicing_mode": "invoice",
                "recurring_rule_type": unit,
                "proration": proration,
                "period_alignment": "calendar",
                **(template or {}),
            }
        )
        subscription = self.subscribe(template, price=price, **values)
        subscription.sale_subscription_line_ids.product_uom_qty = quantity
        self.daily_job()
        return subscription

    def yearly(self, proration="month", **values):
        return self.contract_of(1200, "years", proration, **values)

    def current(self, subscription):
        return subscription.sale_subscription_line_ids.sorted("id")[-1]

    def change(self, subscription, day, proration=None, on=None, **values):
        self.daily_job(on or day)
        line = self.current(subscription).change_from(day, values, proration)
        self.daily_job()
        return line

    def documents(self, subscription):
        return subscription.invoice_ids.filtered(lambda move: move.state != "cancel").sorted("id")

    def amounts(self, subscription):
        return self.documents(subscription).mapped("amount_untaxed_signed")

    def lines(self, move):
        return [
            (str(line.start_date)[5:], str(line.end_date)[5:], line.price_subtotal)
            for line in move.invoice_line_ids
            if line.display_type == "product"
        ]
