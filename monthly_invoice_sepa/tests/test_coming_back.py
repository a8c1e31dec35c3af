from odoo import Command
from odoo.exceptions import AccessError, UserError
from odoo.tests import Form

from odoo.addons.invoice_run.tests.common import INVOICING, MANAGER, day

from ..demo.billing_demo import CREDITOR, made_up_iban
from . import bank
from .common import SepaCase


class ReturnCase(SepaCase):
    """Three debits of 100; 30 were paid by hand, and the rest of March's is at the bank."""

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.bill = cls.invoice()
        cls.pay(cls, cls.bill, 30)
        cls.march = cls.send()
        cls.sent = cls.march.collection_ids
        cls.debit = cls.sent.debit_id
        cls.boss = cls.new_user("boss", MANAGER)

    def setUp(self):
        super().setUp()
        self.travel("2027-03-17")

    def entry(self, move):
        return sorted((line.account_id.id, line.balance) for line in move.line_ids)


class TestBooking(ReturnCase):
    def test_a_return_reopens_its_debit_and_no_other(self):
        april = self.send("2027-04-01", "2027-04-30")
        answer = self.upload(bank.reject(self.sent), self.boss)
        self.assertEqual((answer.booked_count, answer.waiting_count), (1, 0))
        self.assertEqual(
            (self.open_amounts(self.bill), self.bill.amount_residual), ([70, 0, 100], 170)
        )
        self.assertEqual((self.sent.state, self.march.returned_count), ("returned", 1))
        # Refused ahead of its date, a payment is undone on that date.
        move = self.upload(bank.reject(april.collection_ids)).return_ids.move_id
        self.assertEqual((move.state, move.date), ("posted", day("2027-04-01")))
        self.assertEqual(self.open_amounts(self.bill), [70, 100, 100])

    def test_the_fee_is_apart_and_the_bank_line_matches(self):
        file = bank.statement(bank.entry(73, bank.detail(self.sent.end_to_end_id, 70)))
        returned = self.upload(file).return_ids
        receivable = self.bill._receivable_lines().account_id
        fees, waiting = self.bank.default_expense_account_id, self.outstanding
        self.assertEqual(
            self.entry(returned.move_id),
            sorted([(receivable.id, 70), (fees.id, 3), (waiting.id, -70), (waiting.id, -3)]),
        )
        line = self.env["account.bank.statement.line"].create(
            {"journal_id": self.bank.id, "amount": -73, "payment_ref": "Return"}
        )
        suspense = line.line_ids.filtered(lambda item: item.debit)
        suspense.with_context(skip_readonly_check=True).account_id = waiting
        items = suspense + returned.move_id.line_ids.filtered("credit")
        items.reconcile()
        self.assertEqual(items.mapped("reconciled"), [True] * 3)
        with self.assertRaisesRegex(UserError, "matched to a bank statement"):
            returned.action_cancel()

    def test_a_sum_on_the_entry_alone_is_split(self):
        file = bank.statement(bank.entry(72.5, bank.detail(self.sent.end_to_end_id)))
        line = self.upload(file).return_ids.line_ids
        self.assertEqual((line.amount, line.expense_amount, self.debit.amount_open), (70, 2.5, 70))

    def test_reported_many_times_it_is_booked_once_with_its_fee(self):
        report = bank.reject(self.sent)
        first = self.upload(bank.zipped({"a.xml": report, "b.xml": report}))
        self.assertEqual((first.booked_count, first.known_count), (1, 1))
        retry = self.send().collection_ids
        statement = bank.statement(bank.entry(73, bank.detail(self.sent.end_to_end_id, 70)))
        again = [self.upload(file) for file in (report, statement, statement)]
        self.assertEqual(
            [(len(a.return_ids), a.known_count, a.late_fee_count) for a in again],
            [(0, 1, 0), (0, 1, 1), (0, 1, 0)],
        )
        first.return_ids.action_confirm()
        self.assertEqual((retry.state, self.bill.amount_residual), ("collected", 200))
        fees = [("account_id", "=", self.bank.default_expense_account_id.id)]
        self.assertEqual(self.env["account.move.line"].search(fees).mapped("balance"), [3])

    def test_without_an_id_by_mandate_and_amount(self):
        mandate = self.mandate.unique_mandate_reference
        april, may = self.send("2027-04-01", "2027-05-31").collection_ids
        file = bank.report(
            bank.block(
                bank.status("NOTPROVIDED", 70, mandate=mandate.lower()),
                bank.status(None, 100, mandate=mandate),
                bank.status(None, 100, mandate=mandate, due="2027-05-03"),
            ),
            day="2027-03-17",
        )
        answer = self.upload(file)
        states = (self.sent | april | may).mapped("state")
        self.assertEqual(states, ["returned", "collected", "returned"])
        waiting = answer.return_ids.filtered("problem").with_user(self.boss)
        self.assertIn("Several debits", waiting.problem)
        self.assertEqual(self.upload(file).known_count, 3)
        with Form(waiting) as form, form.line_ids.edit(0) as line:
            line.collection_id = april
        waiting.action_confirm()
        self.assertEqual((april.state, answer.waiting_count), ("returned", 0))

    def test_what_does_not_fit_waits(self):
        mandate = self.mandate.unique_mandate_reference
        items = [
            bank.status("UNKNOWN", 70, mandate=mandate),
            bank.status(self.sent.end_to_end_id, 60),
            *[bank.status(None, 25)] * 2,
        ]
        answer = self.upload(bank.report(bank.block(*items)))
        self.assertEqual((answer.waiting_count, self.debit.amount_open), (4, 0))
        unknown, short, *_rest = answer.return_ids.sorted("id")
        self.assertIn("No debit has this end-to-end id", unknown.problem)
        with self.assertRaisesRegex(UserError, r"for 60\.00.*but 70\.00"):
            short.action_confirm()
        unknown.action_cancel()
        self.assertEqual(answer.waiting_count, 3)

    def test_a_whole_block_and_then_the_whole_file(self):
        self.debtor(amount=40)
        batch = self.collect("2027-03-01", "2027-05-31")
        first, *_rest = self.in_file(batch)
        block = bank.block(name=first["block"], state="RJCT", code="MS03")
        answer = self.upload(bank.report(block, file=first["file"], state="PART"))
        self.assertEqual(answer.return_ids.line_ids.mapped("amount"), [40])
        self.assertTrue(batch.sent_on)
        self.set_limits(inline_limit=1)
        answer = self.upload(bank.report(file=first["file"], state="RJCT", code="FF01"))
        self.assertTrue(answer.is_working)
        self.run_cron()
        self.assertEqual((answer.booked_count, answer.known_count), (2, 1))
        self.assertEqual(self.open_amounts(self.bill), [0, 100, 100])

    def test_a_doubtful_rejection_of_a_whole_file_waits(self):
        name = self.march.sepa_message_id
        for file, problem in (
            (bank.report(file=name, state="RJCT", code="DU01"), "as a duplicate"),
            (bank.report(file="OTHER", state="RJCT"), "no batch here has sent"),
        ):
            self.assertIn(problem, self.upload(file).return_ids.problem)
        april, may = self.send("2027-04-01", "2027-05-31").collection_ids
        listed = bank.block(bank.status(april.end_to_end_id, 100))
        answer = self.upload(bank.report(listed, file=may.batch_id.sepa_message_id, state="RJCT"))
        self.assertEqual(answer.return_ids.filtered("problem").collection_id, may)
        self.assertEqual(self.open_amounts(self.bill), [0, 100, 0])

    def test_a_return_in_doubt_or_dismissed_does_not_hide_a_real_one(self):
        batch = self.send("2027-04-01", "2027-05-31")
        april, may = batch.collection_ids
        duplicate = bank.report(file=batch.sepa_message_id, state="RJCT", code="DU01")
        doubts = self.upload(duplicate).return_ids
        doubts[0].action_cancel()
        self.assertEqual(self.upload(duplicate).known_count, 2)
        for collection in (april, may):
            self.assertEqual(self.upload(bank.reject(collection)).booked_count, 1)
        self.assertEqual(doubts.mapped("state"), ["cancelled"] * 2)

    def test_a_debit_in_euros_of_a_company_in_dollars(self):
        company = self.new_company()
        env = self.env(context={"allowed_company_ids": company.ids})
        rate = {"currency_id": self.euro.id, "company_id": company.id, "name": "2027-01-01"}
        env["res.currency.rate"].create(rate | {"rate": 0.5})
        company.write({"sepa_creditor_identifier": CREDITOR, "sepa_notice_days": 0})
        journal = env["account.journal"].search(
            [("type", "=", "bank"), ("company_id", "=", company.id)]
        )
        env["billing.demo"]._set_up_sepa(journal)
        mandate = self.sign(self.customer, company_id=company.id)
        invoice = self.invoice(100, 17, company_id=company.id, currency_id=self.euro.id)
        values = {"category_id": self.category.id, "include_other_subscriptions": True}
        batch = env["direct.debit.batch"].create(values)
        batch.action_execute()
        [debit] = self.in_file(batch)
        self.assertEqual(
            (debit["amount"], debit["mandate"]), (100, mandate.unique_mandate_reference)
        )
        file = bank.statement(bank.entry(103, bank.detail(debit["id"], 100)))
        [returned], _notes = env["payment.return.import"]._import_file(file)
        self.assertEqual(
            sorted((line.amount_currency, line.balance) for line in returned.move_id.line_ids),
            [(-100, -200), (-3, -6), (3, 6), (100, 200)],
        )
        self.assertEqual(invoice.amount_residual, 100)

    def test_by_hand_and_then_imported(self):
        action = self.sent.with_user(self.boss).action_enter_return()
        returns = self.env["payment.return"].with_user(self.boss)
        with Form(returns.with_context(**action["context"])) as form, form.line_ids.edit(0) as line:
            line.reason_id = self.env.ref("monthly_invoice_sepa.reason_am04")
        form.record.with_context(**action["context"]).action_confirm()  # as the browser calls it
        self.assertEqual((self.debit.amount_open, self.debit.retry_date), (70, day("2027-03-24")))
        self.assertEqual(self.upload(bank.reject(self.sent)).known_count, 1)

    def test_by_hand_from_the_payment_or_the_reference(self):
        def enter(**line):
            values = {"journal_id": self.bank.id, "line_ids": [Command.create(line)]}
            return self.env["payment.return"].create(values)

        by_payment = enter(move_line_ids=[Command.set(self.sent._payment_line().ids)])
        by_reference = enter(reference=self.sent.end_to_end_id)
        by_reference.button_match()
        by_payment.action_confirm()
        self.assertEqual((self.sent.state, self.debit.is_stopped), ("returned", True))
        with self.assertRaisesRegex(UserError, "already returned"):
            by_reference.action_confirm()

    def test_a_return_can_be_undone_until_the_debit_is_collected_again(self):
        returned = self.upload(bank.reject(self.sent, "AC04")).return_ids.with_user(self.boss)
        for refused in (returned.action_draft, returned.line_ids.unlink):
            with self.assertRaisesRegex(UserError, "is booked"):
                refused()
        with self.assertRaisesRegex(UserError, "came back"):
            self.sent.payment_id.action_cancel()
        returned.action_cancel()
        self.assertEqual((self.sent.state, self.debit.amount_open), ("collected", 0))
        self.assertFalse(self.mandate.hold_reason)
        returned.action_draft()
        returned.action_confirm()
        self.mandate.action_release()
        self.collect()
        with self.assertRaisesRegex(UserError, "collected again"):
            returned.action_cancel()

    def test_a_wrong_file_books_nothing(self):
        good = bank.reject(self.sent)
        accepted = bank.report(bank.block(bank.status(self.sent.end_to_end_id, 70, None, "ACSC")))
        for file, message in (
            (bank.zipped({"a.xml": good, "b.xml": good[:-30]}), "b.xml: The XML is damaged or cut"),
            (bank.zipped({"a.zip": bank.zipped({"a.xml": good})}), "inside an archive"),
            (self.march.sepa_file_id.raw, "a file for the bank"),
            (b"%PDF-1.4", "not a status report"),
            (b"name;amount\nA;1\n", "not a status report"),
            (b" ", "is empty"),
            (accepted, "holds no returned direct debit"),
        ):
            with self.subTest(message), self.assertRaisesRegex(UserError, message):
                self.upload(file)
        self.assertFalse(self.env["payment.return"].search([]))

    def test_the_parsed_shape_is_ocas(self):
        [parsed] = self.env["payment.return.import"]._parse_file(bank.reject(self.sent))
        [one] = parsed["transactions"]
        self.assertEqual(
            (parsed["name"], parsed["date"], one["amount"], one["reason_code"], one["reference"]),
            ("ANSWER-1", "2027-03-15", 70.0, "AM04", self.sent.end_to_end_id),
        )

    def test_rights_and_companies(self):
        clerk = self.new_user("clerk", INVOICING)
        reason = self.env.ref("monthly_invoice_sepa.reason_md07").with_user(clerk)
        returned = self.upload(bank.reject(self.sent), match_after_import=False).return_ids
        for refused in (
            lambda: self.upload(bank.reject(self.sent), clerk),
            lambda: reason.write({"policy": "retry"}),
            reason.unlink,
            returned.with_user(clerk).action_confirm,
        ):
            with self.assertRaises(AccessError):
                refused()
        other = self.env["res.company"].create({"name": "Other"})
        stranger = self.new_user("stranger", MANAGER, company_id=other.id)
        for records in (returned, returned.line_ids, returned.answer_id):
            self.assertFalse(records.with_user(stranger).search([]))
        parsed = self.env["payment.return.import"]._parse_file(bank.reject(self.sent))
        answers = returned.answer_id.with_user(stranger)
        self.assertFalse(answers._match(parsed[0]["transactions"])[0])


class TestPolicies(ReturnCase):
    def test_the_defaults(self):
        reasons = self.env["payment.return.reason"].search([]).grouped("policy")
        self.assertEqual(
            [(r.code, r.retry_days, r.max_retries) for r in reasons["retry"]],
            [("AM04", 7, 2), ("MS03", 7, 2)],
        )
        self.assertEqual(
            reasons["hold"].mapped("code"), ["AC01", "AC04", "AC06", "AG01", "MD01", "MD02", "MD07"]
        )

    def test_retried_after_seven_days_twice_at_most(self):
        self.upload(bank.reject(self.sent))
        self.assertIn("on or after 03/22/2027", self.mails()[0].body_html)
        self.assertEqual(self.mails()[0].recipient_ids, self.customer)
        self.assertIn("retry is after", self.batch("2027-03-01", "2027-03-21").left_out_text)
        self.company.sepa_notice_days = 10  # already given, with the first attempt
        second = self.send("2027-03-20", "2027-03-31").collection_ids
        self.assertEqual((second.amount, second.collection_date), (70, day("2027-03-22")))
        self.upload(bank.reject(second, "MS03", "2027-03-23"))
        third = self.send("2027-03-25", "2027-03-31").collection_ids
        self.assertFalse(self.bill.activity_ids)
        self.upload(bank.reject(third, day="2027-03-31"))
        self.assertIn("Insufficient funds", self.bill.activity_ids.summary)
        self.assertIn("still due", self.mails()[0].body_html)
        self.assertEqual(self.batch("2027-04-01", "2027-04-30").held_debit_ids, self.debit)
        self.assertEqual(len(set(self.debit.collection_ids.mapped("end_to_end_id"))), 3)
        self.assertEqual(self.debit.attempt_count, 3)

    def test_a_closed_account_holds_the_mandate_until_it_is_mended(self):
        self.upload(bank.reject(self.sent, "AC04"))
        self.assertIn("another account", self.mails()[0].body_html)
        self.assertIn("Account closed", self.mandate.activity_ids.summary)
        batch = self.batch("2027-04-01", "2027-05-31")
        self.assertEqual((batch.debit_count, batch.held_count), (0, 3))
        self.mandate.partner_bank_id = self.env["res.partner.bank"].create(
            {"partner_id": self.customer.id, "acc_number": made_up_iban(77)}
        )
        batch.action_execute()
        self.assertEqual([debit["iban"] for debit in self.in_file(batch)], [made_up_iban(77)] * 3)
        self.assertFalse(self.mandate.activity_ids)

    def test_a_corrected_number_mends_and_a_retyped_one_does_not(self):
        self.upload(bank.reject(self.sent, "AC01"))
        account = self.mandate.partner_bank_id
        account.acc_number = account.sanitized_acc_number
        self.assertTrue(self.mandate.hold_reason)
        account.acc_number = made_up_iban(77)
        self.assertFalse(self.mandate.hold_reason)

    def test_the_deceased_get_no_mail_and_a_new_mandate_mends(self):
        before = self.mails()
        self.upload(bank.reject(self.sent, "MD07"))
        self.assertEqual((self.mails(), self.batch().debit_count), (before, 0))
        self.sign(self.customer, signature_date="2027-03-16")
        self.assertEqual(self.batch().debit_count, 1)

    def test_any_other_code_asks_a_person(self):
        self.upload(bank.reject(self.sent, "XY99"))
        self.assertEqual(self.bill.activity_ids.summary, "Returned debit: XY99")
        self.assertEqual(self.batch(payment_method_line_id=self.method.id).debit_count, 0)
        self.sent.with_user(self.boss).action_collect_again()
        self.assertEqual(self.batch("2027-04-01", "2027-04-30").amount_total, 170)
        self.assertFalse(self.bill.activity_ids)

    def test_a_policy_can_be_edited(self):
        reason = self.env.ref("monthly_invoice_sepa.reason_ms02").with_user(self.boss)
        reason.write({"policy": "retry", "retry_days": 3, "mail_customer": True})
        self.customer.email = False
        self.upload(bank.reject(self.sent, "MS02"))
        self.assertRegex(self.sent.reason, "retried from 03/18/2027.*no email address")

    def test_a_single_use_mandate_serves_the_retry(self):
        self.debtor(type="oneoff")
        self.upload(bank.reject(self.send().collection_ids))
        self.assertEqual([debit["sequence"] for debit in self.in_file(self.collect())], ["OOFF"])
