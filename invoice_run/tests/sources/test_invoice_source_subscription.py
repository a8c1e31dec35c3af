"""subscription_oca's four invoicing modes, and its hooks."""

from unittest.mock import patch

from ..common import BillingCase


class TestModes(BillingCase):
    def test_the_job_and_the_button_follow_each_mode(self):
        expected = {
            "draft": ("draft", False, 0),
            "invoice": ("posted", False, 0),
            "invoice_send": ("posted", True, 0),
            "sale_and_invoice": ("posted", False, 1),
        }
        for mode, outcome in expected.items():
            template = self.new_template(invoicing_mode=mode)
            by_button, by_job = self.subscribe(template), self.subscribe(template)
            by_button.manual_invoice()
            self.daily_job()
            for subscription in by_button | by_job:
                invoice = subscription.invoice_ids
                orders = len(subscription.sale_order_ids)
                self.assertEqual((invoice.state, invoice.is_being_sent, orders), outcome)
                self.assertEqual(self.billed(subscription), [("2027-03-10", "2027-04-09", 100)])
                self.assertEqual(subscription.account_invoice_ids_count, 1)

    def test_upstream_hooks_are_called(self):
        def marking(model, hook, **marks):
            original = getattr(self.registry[model], hook)
            return patch.object(self.registry[model], hook, lambda *a: original(*a) | marks)

        direct = self.subscribe()
        ordered = self.subscribe(self.new_template(invoicing_mode="sale_and_invoice"))
        with (
            marking("sale.subscription", "_prepare_account_move", ref="A"),
            marking("sale.subscription", "_prepare_sale_order", client_order_ref="B"),
            marking("sale.subscription.line", "_prepare_account_move_line", discount=10),
            marking("sale.subscription.line", "_prepare_sale_order_line", discount=20),
        ):
            self.daily_job()
        self.assertRecordValues(
            direct.invoice_ids + ordered.invoice_ids,
            [{"ref": "A", "amount_untaxed": 90}, {"ref": "B", "amount_untaxed": 80}],
        )

    def test_the_subscriptions_total_follows_its_lines(self):
        subscription = self.subscribe()
        self.assertEqual(subscription.amount_total, 100)
        subscription.sale_subscription_line_ids.price_unit = 72
        self.assertEqual(subscription.amount_total, 72)

    def test_a_negative_total_becomes_a_credit_note(self):
        subscription = self.subscribe(self.new_template(invoicing_mode="invoice"), price=-30)
        self.daily_job()
        self.assertRecordValues(
            subscription.invoice_ids,
            [{"move_type": "out_refund", "amount_total": 30, "state": "posted"}],
        )
