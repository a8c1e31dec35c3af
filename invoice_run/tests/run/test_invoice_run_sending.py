import socket
from unittest.mock import patch

from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Sink

from odoo import Command
from odoo.exceptions import AccessError
from odoo.tools import mute_logger

from ..common import INVOICING, SALES
from ..schedule_case import ScheduleCase

SEND, MAIL = "account.ir_cron_account_move_send", "mail.ir_cron_mail_scheduler_action"
FAILS_FOR_100 = "{{ 1 / (object.amount_total - 100) if object.amount_total else '' }}"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class TestSending(ScheduleCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        sink = Controller(Sink(), hostname="127.0.0.1", port=free_port())
        sink.start()
        cls.addClassCleanup(sink.stop)
        servers = cls.env["ir.mail_server"]
        cls.smtp = servers.create(
            {"name": "Sink", "smtp_host": "127.0.0.1", "smtp_port": sink.port}
        )
        cls.startClassPatcher(patch.object(type(servers), "_disable_send", lambda _: False))

    def sending(self, subject="Your plan", count=1, **values):
        mail = self.env["mail.template"].create(
            {
                "name": "Ours",
                "model_id": self.ref("account.model_account_move"),
                "subject": subject,
                "email_from": "billing@example.com",
                "use_default_to": True,
            }
        )
        template = self.new_template(
            invoicing_mode="invoice_send", invoice_mail_template_id=mail.id
        )
        return self.env["sale.subscription"].union(
            *(self.subscribe(template, **values) for _ in range(count))
        )

    def send(self):
        self.run_cron(SEND)
        self.run_cron(MAIL)

    def stage(self):
        self.env.invalidate_all()
        run = self.runs()
        return run.stage, run.send_waiting_count, run.sent_count, run.send_failed_count

    def mailed(self, invoices):
        return len(invoices.message_ids.filtered(lambda one: one.message_type == "comment"))

    def test_sending_is_the_runs_last_stage(self):
        self.set_limits(print_size=2)
        subscriptions = self.sending(count=3)
        self.daily_job()
        self.assertEqual((self.runs().state, self.stage()), ("done", ("sending", 3, 0, 0)))
        self.env["invoice.run.sending"]._send_chunk(2)
        self.run_cron(MAIL)
        self.assertEqual(self.stage(), ("sending", 1, 2, 0))
        self.assertAlmostEqual(self.runs().send_progress, 200 / 3)
        self.send()
        self.assertEqual(self.stage(), ("done", 0, 3, 0))
        self.assertEqual([self.mailed(move) for move in subscriptions.invoice_ids], [1, 1, 1])

    def test_an_invoice_that_cannot_be_sent_fails_alone_and_is_retried(self):
        sound, broken = self.sending(count=2), self.sending(FAILS_FOR_100)
        self.daily_job()
        self.send()
        self.assertEqual((self.stage(), self.mailed(sound.invoice_ids)), (("failed", 0, 2, 1), 2))
        item = broken.invoice_ids.invoice_run_item_ids
        self.assertRecordValues(broken.invoice_ids, [{"state": "posted", "is_being_sent": False}])
        self.assertIn("could not be sent", item.reason)
        self.assertEqual(self.env.ref("invoice_run.indicator_not_sent").count, 1)
        item.mail_template_id.subject = "Mended"
        with self.assertRaises(AccessError):
            self.runs().with_user(self.new_user("seller", SALES)).action_retry_failed()
        run = self.runs().with_user(self.new_user("clerk", INVOICING))
        run.action_retry_failed()
        run.action_retry_failed()
        self.send()
        self.assertEqual((self.stage(), item.reason), (("done", 0, 3, 0), False))
        self.assertEqual(self.mailed((sound | broken).invoice_ids), 3)

    def test_a_mail_that_the_server_refused_is_shown_and_goes_again_as_it_is(self):
        refusing = self.enterContext(socket.socket())
        refusing.bind(("127.0.0.1", 0))
        port, self.smtp.smtp_port = self.smtp.smtp_port, refusing.getsockname()[1]
        invoices = self.sending()
        self.daily_job()
        with mute_logger("odoo"):
            self.send()
        self.daily_job()
        self.assertEqual(self.stage(), ("failed", 0, 0, 1))
        self.assertIn("was not delivered", self.runs().item_ids.remarks)
        self.smtp.smtp_port = port
        self.runs().action_retry_failed()
        self.assertEqual(self.stage(), ("sending", 1, 0, 0))
        self.send()
        self.assertEqual((self.stage(), self.mailed(invoices.invoice_ids)), (("done", 0, 1, 0), 1))

    def test_a_customer_without_address_is_named_until_there_is_one(self):
        self.customer.email = False
        subscription = self.sending()
        self.daily_job()
        named = [{"state": "billed", "reason": "The customer has no email address."}]
        self.assertRecordValues(self.runs().item_ids, named)
        self.send()
        self.assertRecordValues(self.runs().item_ids, named)
        self.assertEqual(self.stage(), ("failed", 0, 0, 1))
        self.customer.email = "found@example.com"
        self.runs().item_ids.action_retry()
        self.send()
        self.assertEqual(
            (self.stage(), self.mailed(subscription.invoice_ids)), (("done", 0, 1, 0), 1)
        )

    def test_each_customer_gets_it_in_their_own_way(self):
        address = {"street": "1 rue Haute", "zip": "69003", "city": "Lyon"}
        address["country_id"] = self.ref("base.fr")
        ways = [("email", {}), ("snailmail", address), ("snailmail", {}), ("manual", {})]
        for way, values in ways:
            customer = self.new_customer("Forge Lambert", invoice_sending_method=way, **values)
            self.sending(partner_id=customer.id)
        self.daily_job()
        self.send()
        items = self.runs().item_ids
        self.assertEqual(items.mapped("sent_by"), ["email", "snailmail", False, "manual"])
        self.assertEqual([self.mailed(item.move_id) for item in items], [1, 0, 0, 0])
        self.assertEqual(
            self.env["snailmail.letter"].search([]).mapped("res_id"), items[1].move_id.ids
        )
        self.assertEqual(items[2].remarks, "The customer's postal address is not complete.")
        self.assertIn("by hand", items[3].remarks)

    def test_a_schedules_addresses_decide_on_the_mail_alone(self):
        self.customer.write({"street": "1 rue Haute", "zip": "69003", "city": "Lyon"})
        self.customer.write(
            {"country_id": self.ref("base.fr"), "invoice_sending_method": "snailmail"}
        )
        schedules = self.client_schedule(delivery="send") + self.client_schedule(
            email_to="ap@example.com"
        )
        self.tick("2027-04-01")
        self.send()
        ways = [self.invoices(one).invoice_run_item_ids.sent_by for one in schedules]
        self.assertEqual(ways, ["snailmail", "email,snailmail"])

    def test_stopping_resetting_and_sending_by_hand(self):
        invoices = self.sending(count=3)
        self.daily_job()
        by_hand, reset, _stopped = invoices = invoices.invoice_ids.sorted("id")
        self.env["account.move.send.wizard"].create({"move_id": by_hand.id}).action_send_and_print()
        reset.button_draft()
        self.runs().action_stop_sending()
        self.send()
        self.assertEqual((self.stage(), self.mailed(invoices)), (("failed", 0, 1, 1), 1))
        reset.action_post()
        self.assertEqual(self.stage(), ("failed", 0, 1, 2))
        self.runs().action_retry_failed()
        self.send()
        self.assertEqual([self.mailed(invoice) for invoice in invoices], [1, 1, 1])

    def test_a_temporary_error_waits_and_holds_up_no_other_invoice(self):
        ours = self.sending()
        self.daily_job()
        line = Command.create({"name": "Visit", "price_unit": 10})
        other = self.env["account.move"].create(
            {"move_type": "out_invoice", "partner_id": self.customer.id, "invoice_line_ids": [line]}
        )
        other.action_post()
        other.sending_data = {"author_user_id": 2, "author_partner_id": 3}

        def busy(_sender, invoices_data):
            for move in ours.invoice_ids.filtered(lambda move: move in invoices_data):
                invoices_data[move]["error"] = {
                    "error_title": "The service is busy.",
                    "retry": True,
                }

        hook = "_call_web_service_before_invoice_pdf_render"
        with patch.object(self.registry["account.move.send"], hook, busy):
            self.send()
        self.assertEqual((self.stage(), self.mailed(other)), (("sending", 1, 0, 0), 1))
        self.assertIn("busy", self.runs().item_ids.reason)
        self.travel(self.today, "09:20:00")
        self.send()
        self.assertEqual((self.stage(), self.runs().item_ids.reason), (("done", 0, 1, 0), False))

    def test_a_followers_lost_copy_does_not_mail_the_customer_twice(self):
        subscription = self.sending()
        self.daily_job()
        subscription.invoice_ids.message_subscribe(self.new_customer("Agent", email=False).ids)
        with mute_logger("odoo"):
            self.send()
        self.assertEqual(self.stage(), ("done", 0, 1, 0))
        self.runs().action_retry_failed()
        self.send()
        self.assertEqual(self.mailed(subscription.invoice_ids), 1)

    def test_results_are_found_by_having_no_sending(self):
        sent, kept = self.sending(), self.subscribe()
        self.daily_job()
        items = self.env["invoice.run.item"].with_user(self.new_user("clerk", INVOICING))
        found = [items.search([("send_state", is_, False)]).move_id for is_ in ("!=", "=")]
        self.assertEqual(found, [sent.invoice_ids, kept.invoice_ids])

    def test_odoos_batch_sending_keeps_a_waiting_invoices_addresses(self):
        addresses = ["ap@example.com", "office@example.com"]
        schedules = [self.client_schedule(email_to=address) for address in addresses]
        self.tick("2027-04-01")
        invoices = self.env["account.move"].union(*map(self.invoices, schedules))
        wizards = self.env["account.move.send.batch.wizard"]
        wizards = wizards.with_user(self.new_user("clerk", INVOICING))
        wizards.create({"move_ids": invoices.ids}).action_send_and_print()
        self.send()
        mails = invoices.invoice_run_item_ids.message_id
        self.assertEqual((self.mailed(invoices), mails.partner_ids.mapped("email")), (2, addresses))

    def test_a_pdf_made_by_hand_is_not_called_reset(self):
        subscription = self.sending()
        self.daily_job()
        values = {"move_id": subscription.invoice_ids.id, "sending_methods": []}
        self.env["account.move.send.wizard"].create(values).action_send_and_print()
        self.assertEqual(self.stage(), ("failed", 0, 0, 1))
        self.assertEqual(self.runs().item_ids.remarks, "Its PDF was made by hand, and not sent.")
