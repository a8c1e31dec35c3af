"""In "Sale order & Invoice", goods are invoiced once they are delivered."""

from odoo import Command

from ..common import BillingCase


class TestDeliveries(BillingCase):
    def with_goods(self, *others):
        goods = self.new_product(name="Filters", type="consu", invoice_policy="delivery")
        lines = [{"product_id": goods.id, "price_unit": 30, "product_uom_qty": 2}, *others]
        template = self.new_template(invoicing_mode="sale_and_invoice")
        subscription = self.subscribe(
            template, sale_subscription_line_ids=list(map(Command.create, lines))
        )
        self.daily_job()
        return subscription, subscription.sale_order_ids.order_line[0]

    def amounts(self, subscription):
        self.daily_job()
        posted = subscription.invoice_ids.filtered(lambda move: move.state == "posted")
        return posted.sorted("id").mapped("amount_total_signed")

    def test_goods_alone_keep_their_order_and_are_invoiced_as_they_are_delivered(self):
        subscription, line = self.with_goods()
        self.assertRegex(self.runs().item_ids.reason, "Waiting on S.*once delivered: Filters.")
        self.assertEqual(self.amounts(subscription), [])
        self.assertEqual(str(subscription.recurring_next_date), "2027-04-10")
        line.qty_delivered = 1
        self.assertEqual((self.amounts(subscription), self.amounts(subscription)), ([30], [30]))
        line.qty_delivered = 2
        line.order_id._create_invoices().action_post()
        self.assertEqual(
            (self.amounts(subscription), len(subscription.sale_order_ids)), ([30, 30], 1)
        )

    def test_services_are_invoiced_at_once_and_a_credit_note_frees_nothing(self):
        subscription, line = self.with_goods({"product_id": self.product.id})
        self.assertIn("Filters", self.runs().item_ids.reason)
        line.qty_delivered = 2
        subscription.manual_invoice()
        self.assertEqual(self.amounts(subscription), [100, 60])
        subscription.invoice_ids.sorted("id")._reverse_moves().action_post()
        self.assertEqual(self.amounts(subscription), [100, 60, -100, -60])

    def test_an_order_with_deliveries_is_not_replaced(self):
        subscription, line = self.with_goods({"product_id": self.product.id})
        line.qty_delivered = 2
        subscription.invoice_ids.button_cancel()
        subscription.sale_subscription_line_ids[1].price_unit = 80
        self.assertEqual(self.amounts(subscription), [160])
        self.assertEqual(subscription.sale_order_ids.state, "sale")
        self.assertIn("billed as it stands", self.runs().item_ids[-1].reason)

    def test_goods_are_invoiced_on_their_orders_terms_whatever_became_of_the_subscription(self):
        term = self.customer.property_payment_term_id = self.env["account.payment.term"].create(
            {"name": "Agreed"}
        )
        subscription, line = self.with_goods()
        other = self.new_customer("Garage Esteve")
        subscription.write({"partner_id": other.id, "client_order_ref": "PO-9", "active": False})
        line.qty_delivered = 2
        self.assertEqual(self.amounts(subscription), [60])
        self.assertRecordValues(
            subscription.invoice_ids,
            [{"partner_id": self.customer.id, "invoice_payment_term_id": term.id}],
        )
        self.assertNotEqual(subscription.invoice_ids.ref, "PO-9")
