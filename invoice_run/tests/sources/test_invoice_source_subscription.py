"""subscription_oca's four invoicing modes, and its hooks."""

import socket
from unittest.mock import patch

from odoo.tools import mute_logger

from ..common import BillingCase

SEND = "account.ir_cron_account_move_send"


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

    def sending(self, subject):
        mail = self.env["mail.template"].create(
            {
                "name": "Ours",
                "model_id": self.ref("account.model_account_move"),
                "subject": subject,
                "use_default_to": True,
            }
        )
        template = self.new_template(
            invoicing_mode="invoice_send", invoice_mail_template_id=mail.id
        )
        return self.subscribe(template)

    def test_an_invoice_that_cannot_be_sent_holds_up_no_other(self):
        broken = self.sending(
            "{{ 1 / (object.amount_total - 100) if object.amount_total else '' }}"
        )
        sound = self.sending("Your plan")
        self.daily_job()
        self.run_cron(SEND)
        self.assertIn("Your plan", sound.invoice_ids.message_ids.mapped("subject"))
        self.assertRecordValues(broken.invoice_ids, [{"state": "posted", "is_being_sent": False}])
        self.assertIn("could not be sent", broken.invoice_ids.invoice_run_item_ids.reason)

    def test_a_failing_mail_server_loses_no_invoice(self):
        refusing = self.enterContext(socket.socket())
        refusing.bind(("127.0.0.1", 0))
        self.env["ir.mail_server"].create(
            {"name": "Down", "smtp_host": "127.0.0.1", "smtp_port": refusing.getsockname()[1]}
        )
        subscription = self.sending("Your plan")
        self.daily_job()
        really_send = patch.object(
            self.registry["ir.mail_server"], "_disable_send", lambda _: False
        )
        with really_send, mute_logger("odoo"):
            self.run_cron(SEND)
            self.run_cron("mail.ir_cron_mail_scheduler_action")
        self.daily_job()
        self.assertEqual(subscription.invoice_ids.state, "posted")
        self.assertEqual(subscription.invoice_ids.message_ids.mail_ids.state, "exception")

    def test_a_customer_without_address_is_named(self):
        self.customer.email = False
        self.sending("Your plan")
        self.daily_job()
        self.assertRecordValues(
            self.runs().item_ids,
            [{"state": "billed", "reason": "The customer has no email address."}],
        )
