"""A file follows the facts until it leaves, and other payments are booked as before."""

from odoo.exceptions import UserError

from odoo.addons.monthly_invoice.tests.common import DebitedCase

from ..demo.billing_demo import made_up_iban
from .common import SepaCase


class TestOtherPayments(SepaCase):
    def setUp(self):
        super().setUp()
        self.method.payment_account_id = False  # as Odoo makes it

    def test_a_payment_by_hand_is_booked_and_its_invoice_paid(self):
        invoice = self.invoice()
        payment = self.pay(invoice, 300)
        self.assertEqual((payment.move_id.state, invoice.payment_state), ("posted", "paid"))
        self.assertEqual(self.batch().debit_count, 0)

    def test_an_invoice_is_in_payment_while_a_debit_is_on_its_way(self):
        invoice = self.invoice()
        batch = self.send()
        self.pay(invoice, 200)
        self.assertEqual(invoice.payment_state, "in_payment")
        self.match_with_statement(batch.payment_ids)
        self.assertEqual(invoice.payment_state, "paid")

    def test_a_company_can_keep_ocas_way(self):
        self.env["ir.config_parameter"].set_param("monthly_invoice_sepa.book_payments_as_oca", "1")
        payment = self.pay(self.invoice(), 300)
        self.assertEqual((payment.move_id.id, self.batch().debit_count), (False, 0))


class TestFollowingFacts(SepaCase):
    def setUp(self):
        super().setUp()
        self.own, self.owed = self.debtor(amount=300)
        self.debtor("Jo Hale", amount=80)
        self.executed = self.collect()

    def downloaded(self, name="amount"):
        self.executed.action_download_file()
        return sorted(debit[name] for debit in self.in_file(self.executed))

    def new_account(self):
        values = {"partner_id": self.own.partner_id.id, "acc_number": made_up_iban(77)}
        self.own.partner_bank_id = self.env["res.partner.bank"].create(values)

    def test_whatever_changes_before_the_download(self):
        payer = self.owed.partner_id.id
        for name, change, amounts in (
            ("nothing", lambda: None, [80, 300]),
            ("credited in part", lambda: self.credit(self.owed, 120), [80, 180]),
            ("credited", lambda: self.credit(self.owed, 300), [80]),
            ("paid", lambda: self.receive(300, partner_id=payer), [80]),
            (
                "paid in part",
                lambda: self.receive(100, partner_id=payer, memo=self.owed.name),
                [80, 200],
            ),
            ("paying online", lambda: self.pay_online(self.owed), [80]),
            ("revoked", self.own.cancel, [80]),
            ("account archived", self.own.partner_bank_id.action_archive, [80]),
        ):
            with self.subTest(name), self.env.cr.savepoint() as point:
                change()
                self.env.invalidate_all()
                self.assertEqual(bool(self.executed.changes_text), name != "nothing")
                self.assertEqual(self.downloaded(), amounts)
                self.assertEqual(self.executed.amount_total, sum(amounts))
                payments = self.executed.payment_ids.filtered(lambda one: one.state != "canceled")
                self.assertEqual(sorted(payments.mapped("amount")), amounts)
                self.assertFalse(self.executed.changes_text)
                point.rollback()

    def test_another_account_goes_into_the_file_under_the_same_identifier(self):
        name = self.executed.sepa_message_id
        self.new_account()
        self.executed.action_mark_sent()
        debits = self.in_file(self.executed)
        self.assertIn(made_up_iban(77), [debit["iban"] for debit in debits])
        self.assertEqual(
            ([debit["file"] for debit in debits], self.executed.debit_count), ([name] * 2, 2)
        )

    def test_another_creditor_identifier_goes_into_the_file(self):
        self.company.sepa_creditor_identifier = "DE98ZZZ09999999999"
        self.assertEqual(self.downloaded("creditor"), ["DE98ZZZ09999999999"] * 2)

    def test_a_payment_that_may_be_for_another_invoice_waits_for_a_click(self):
        self.invoice(500, 17, "2027-05-03", partner_id=self.owed.partner_id.id)
        self.receive(100, partner_id=self.owed.partner_id.id)
        self.assertEqual((self.executed.changes_text, self.executed.credit_amount), ("", 100))
        self.executed.action_apply_credits()
        self.assertEqual(self.downloaded(), [80, 200])

    def test_a_payment_or_a_credit_that_is_undone_is_collected_after_all(self):
        payment = self.receive(100, partner_id=self.owed.partner_id.id)
        note = self.credit(self.owed, 50)
        self.assertEqual(self.downloaded(), [80, 150])
        for undo, amount in ((payment.action_cancel, 250), (note.button_cancel, 300)):
            undo()
            self.env.invalidate_all()
            self.assertIn("more is owed", self.executed.changes_text)
            self.executed.action_write_file_again()
            self.assertEqual(self.downloaded(), [80, amount])

    def test_no_file_leaves_while_the_batch_works_in_the_background(self):
        self.env["ir.config_parameter"].set_param("invoice_run.inline_limit", "1")
        batch = self.executed
        for invoice in batch.collection_ids.move_id:
            self.credit(invoice, 30)
        for start in (batch.action_send_to_customers, batch.action_download_file):
            start()
            for leave in (batch.action_download_file, batch.action_mark_sent):
                self.assertIn("still working", leave()["params"]["message"])
            self.assertFalse(batch.is_frozen)
            while batch._work_chunk():
                pass
        self.assertEqual(self.downloaded(), [50, 270])

    def test_a_smaller_amount_needs_no_new_notice(self):
        self.executed.action_cancel()
        self.company.sepa_notice_days = 14
        self.executed = self.collect()
        self.executed.action_send_to_customers()
        self.mails().state = "sent"
        self.travel("2027-03-15")
        self.credit(self.owed, 120)
        self.assertEqual(self.downloaded("date"), ["2027-03-24"] * 2)

    def test_a_file_with_nothing_left_says_so(self):
        for invoice in self.executed.collection_ids.move_id:
            self.credit(invoice, invoice.amount_total)
        action = self.executed.action_download_file()
        self.assertIn("no bank file", action["params"]["message"])
        self.assertEqual(self.executed.payment_ids.mapped("state"), ["canceled"] * 2)

    def test_a_downloaded_file_is_written_again_only_on_confirmation(self):
        self.assertNotIn(
            self.executed.sepa_file_id, self.executed._get_mail_thread_data_attachments()
        )
        self.downloaded()
        file = self.executed.sepa_file_id.raw
        note = self.credit(self.owed, 300)
        self.env.invalidate_all()
        self.assertIn(note.name, self.executed.changes_text)
        self.assertEqual((self.downloaded(), self.executed.sepa_file_id.raw), ([80, 300], file))
        with self.assertRaisesRegex(UserError, "has been downloaded"):
            self.executed.collection_ids[1].action_cancel()
        self.executed.action_write_file_again()
        self.assertEqual(self.downloaded(), [80])

    def test_a_sent_file_stays_and_the_batch_says_what_differs(self):
        self.executed.action_mark_sent()
        self.new_account()
        self.env.invalidate_all()
        self.assertIn("another bank account", self.executed.changes_text)
        with self.assertRaisesRegex(UserError, "at the bank"):
            self.executed.action_write_file_again()
        self.assertNotIn(made_up_iban(77), self.downloaded("iban"))


class TestEndedMeanwhile(DebitedCase, SepaCase):
    today = "2027-01-05"

    def test_an_unsent_file_drops_the_debits_after_the_last_day(self):
        subscription = self.yearly(start="2027-01-01")
        self.send("2027-01-01", "2027-06-30")
        self.travel("2027-06-25")
        july = self.collect("2027-07-01", "2027-07-31")
        self.assertEqual(july.amount_total, 100)
        for name, end in (
            ("credited", lambda: subscription.end_on("2027-06-30")),
            ("undecided", lambda: subscription.write({"date": "2027-06-30"})),
        ):
            with self.subTest(name), self.env.cr.savepoint() as point:
                end()
                self.env.invalidate_all()
                self.assertTrue(july.changes_text)
                july.action_download_file()
                self.assertEqual((july.amount_total, july.sepa_file_id.id), (0, False))
                left = sum(self.documents(subscription).mapped("amount_residual"))
                self.assertEqual(left, 0 if name == "credited" else 600)
                point.rollback()
