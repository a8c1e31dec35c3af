"""Subscriptions that come from orders, and orders that come from subscriptions."""

from odoo import Command
from odoo.exceptions import UserError

from ..common import MANAGER, BillingCase, day


class TestOrders(BillingCase):
    def test_the_subscription_bills_the_first_period_and_the_order_does_not(self):
        order = self.order(self.new_template())
        subscription = order.subscription_ids
        self.assertEqual(subscription.recurring_next_date, day("2027-03-10"))
        self.assertRecordValues(order, [{"invoice_status": "no", "amount_to_invoice": 0}])
        with self.assertRaisesRegex(UserError, "billed by its subscription"):
            order._create_invoices()
        self.daily_job()
        self.assertEqual(self.billed(subscription), [("2027-03-10", "2027-04-09", 100)])

    def test_other_lines_are_still_invoiced_from_the_order(self):
        order = self.order(self.new_template())
        order.order_line = [Command.create({"product_id": self.product.id, "price_unit": 30})]
        self.assertEqual(order._create_invoices().amount_untaxed, 30)

    def test_confirming_again_starts_no_second_subscription(self):
        order = self.order(self.new_template())
        order.action_cancel()
        order.action_draft()
        order.action_confirm()
        self.assertEqual(len(order.subscription_ids), 1)

    def test_a_billed_line_is_changed_on_its_subscription(self):
        order = self.order(self.new_template())
        order.order_line.write({"name": "Hosting, renamed", "price_unit": 100})
        for change in ({"product_uom_qty": 5}, {"price_unit": 90}, {"discount": 5}):
            with self.assertRaisesRegex(UserError, "Change it there"):
                order.order_line.write(change)

    def test_an_accountant_confirms_and_bills(self):
        order = self.order(self.new_template()).copy().with_user(self.new_user("max", MANAGER))
        order.action_confirm()
        order.subscription_ids.manual_invoice()
        self.assertEqual(order.subscription_ids.invoice_ids.amount_total, 100)

    def test_a_down_payment_comes_off_the_first_invoice(self):
        order = self.order(self.new_template())
        wizard = self.env["sale.advance.payment.inv"].create(
            {"sale_order_ids": order.ids, "advance_payment_method": "percentage", "amount": 30}
        )
        wizard._create_invoices(order).action_post()
        self.daily_job("2027-04-10")
        self.assertEqual([amount for *_, amount in self.billed(order.subscription_ids)], [70, 100])

    def test_an_online_payment_pays_the_first_invoice(self):
        order = self.order(self.new_template(invoicing_mode="invoice"))
        payment = (
            self.env["account.payment"]
            .with_context(force_payment_move=True)
            .create({"partner_id": self.customer.id, "amount": 100})
        )
        payment.action_post()
        self.env["payment.transaction"].create(
            {
                "provider_id": self.env["payment.provider"].create({"name": "Cards"}).id,
                "payment_method_id": self.ref("payment.payment_method_unknown"),
                "amount": 100,
                "currency_id": self.euro.id,
                "partner_id": self.customer.id,
                "sale_order_ids": order.ids,
                "payment_id": payment.id,
            }
        )
        self.daily_job("2027-04-10")
        invoices = order.subscription_ids.invoice_ids.sorted("id")
        self.assertEqual(invoices.mapped("amount_residual"), [0, 100])

    def test_a_corrected_subscription_replaces_its_periods_order(self):
        subscription = self.subscribe(self.new_template(invoicing_mode="sale_and_invoice"))
        self.daily_job()
        subscription.invoice_ids.button_cancel()
        subscription.sale_subscription_line_ids.price_unit = 80
        self.daily_job()
        self.assertEqual(self.billed(subscription), [("2027-03-10", "2027-04-09", 80)])
        self.assertEqual(sorted(subscription.sale_order_ids.mapped("state")), ["cancel", "sale"])

    def test_category_term_and_taxes(self):
        category = self.env["sale.subscription.category"].create({"name": "Gold"})
        template = self.new_template(category_id=category.id)
        usual, agreed = self.env["account.payment.term"].search([], limit=2)
        self.customer.property_payment_term_id = usual
        order = self.order(template, payment_term_id=agreed.id)
        subscriptions = order.subscription_ids + self.subscribe(template)
        self.daily_job()
        self.assertEqual(subscriptions.mapped(lambda s: s.category_id.name), ["Gold", "Gold"])
        terms = [s.invoice_ids.invoice_payment_term_id for s in subscriptions]
        self.assertEqual(terms, [agreed, usual])
        copy = order.copy()
        copy.order_line.tax_ids = tax = self.company.account_sale_tax_id
        copy.action_confirm()
        self.assertEqual(copy.subscription_ids.sale_subscription_line_ids.tax_ids, tax)

    def test_a_periods_order_starts_no_subscription_and_is_billed_once(self):
        subscription = self.order(
            self.new_template(invoicing_mode="sale_and_invoice")
        ).subscription_ids
        self.daily_job()
        self.assertEqual(self.env["sale.subscription"].search([]), subscription)
        subscription.invoice_ids.button_cancel()
        self.daily_job()
        self.assertEqual((len(subscription.sale_order_ids), len(self.billed(subscription))), (1, 1))
        subscription.invoice_ids.filtered(lambda move: move.state == "posted").button_cancel()
        subscription.sale_order_ids._create_invoices()
        self.daily_job()
        self.assertEqual(self.billed(subscription), [("2027-03-10", "2027-04-09", 100)])
