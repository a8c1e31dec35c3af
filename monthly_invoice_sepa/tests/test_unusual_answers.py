"""Answers as banks really send them: oddly coded, run together, wholesale, early or corrected."""

from . import bank
from .common import SepaCase


class TestUnusualAnswers(SepaCase):
    def setUp(self):
        super().setUp()
        self.mandates = self.debtor(amount=220)[0] | self.debtor("Jo Hale", amount=60)[0]
        self.sent = self.send()
        self.first, self.second = self.sent.collection_ids
        self.travel("2027-03-17")

    def return_mails(self):
        return self.mails().filtered(lambda mail: mail.model == "direct.debit.collection")

    def test_any_debit_entry_with_our_id_is_a_return_or_waits(self):
        quoted = bank.detail(self.first.end_to_end_id, code=None)
        for kind, counts in (
            ("RDDT/ESDD", (1, 0)),
            ("IDDT/ESDD", (1, 0)),
            (None, (1, 0)),
            ("ICDT/ESCT", (0, 1)),
            ("IDDT/CHRG", (0, 1)),
        ):
            with self.subTest(kind), self.env.cr.savepoint() as point:
                answer = self.upload(bank.statement(bank.entry(220, quoted, kind=kind)))
                self.assertEqual((answer.booked_count, answer.waiting_count), counts)
                point.rollback()

    def test_what_we_pay_does_not_count_and_return_information_does(self):
        foreign = bank.detail("SUPPLIER-9", code=None, mandate="THEIRS")
        answer = self.upload(
            bank.statement(
                bank.entry(220, foreign, kind="RDDT/ESDD"),
                bank.entry(220, foreign, kind="ICDT/ESCT"),
                bank.entry(220, bank.detail("SUPPLIER-8"), kind="RCDT/RRTN"),
                bank.entry(220, bank.detail(code="MD06"), kind="RDDT/PRDD"),
            )
        )
        self.assertEqual((answer.booked_count, answer.waiting_count), (0, 1))

    def test_several_documents_in_one_file(self):
        first, second = (bank.reject(one) for one in self.sent.collection_ids)
        for between in (b"", b"\r\n", b"\n\xef\xbb\xbf"):
            with self.subTest(between), self.env.cr.savepoint() as point:
                self.assertEqual(self.upload(first + between + second).booked_count, 2)
                point.rollback()

    def test_a_refusal_by_our_bank_blames_no_customer(self):
        name, block = self.sent.sepa_message_id, self.first.sepa_block
        listed = [
            bank.status(one.end_to_end_id, one.amount, None) for one in self.sent.collection_ids
        ]
        for file in (
            bank.report(file=name, state="RJCT", code="MS03"),
            bank.report(bank.block(name=block, state="RJCT", code="AC01"), file=name),
            bank.report(bank.block(*listed, name=block, state="RJCT", code="AC04"), file=name),
        ):
            with self.subTest(file), self.env.cr.savepoint() as point:
                self.upload(file)
                self.assertFalse(self.return_mails() or any(self.mandates.mapped("hold_reason")))
                self.assertEqual(self.mandates.mapped("last_debit_date"), [False, False])
                self.assertRegex(
                    self.sent.activity_ids.summary, "Refused by the bank: .*(MS03|AC0)"
                )
                self.assertEqual(
                    self.sent.collection_ids.debit_id.mapped("status"), ["overdue"] * 2
                )
                self.assertEqual(self.sent.payment_ids.mapped("is_matched"), [True, True])
                self.assertEqual(self.batch("2027-04-01", "2027-04-30").amount_total, 280)
                point.rollback()

    def test_a_refusal_uses_up_no_retry_and_can_be_undone(self):
        self.env["payment.return.reason"].search([("code", "=", "AM04")]).max_retries = 1
        answer = self.upload(bank.report(file=self.sent.sepa_message_id, state="RJCT", code="FF01"))
        self.second.return_id.action_cancel()
        self.assertEqual((answer.booked_count, self.second.payment_id.is_matched), (1, False))
        self.upload(bank.reject(self.send().collection_ids, day="2027-03-22"))
        self.assertEqual(
            (self.first.debit_id.is_stopped, str(self.first.debit_id.retry_date)),
            (False, "2027-03-29"),
        )

    def test_a_return_dated_before_the_file_is_not_its_debits(self):
        detail = bank.detail(mandate=self.first.mandate_reference)
        answer = self.upload(bank.statement(bank.entry(220, detail, day="2027-03-09")))
        self.assertEqual((answer.waiting_count, self.first.state), (1, "collected"))
        self.assertEqual(self.upload(bank.reject(self.first)).booked_count, 1)

    def test_later_news_corrects_the_reason_and_the_fee_once(self):
        def news(total, code, day):
            detail = bank.detail(self.first.end_to_end_id, 220, code)
            return bank.statement(bank.entry(total, detail, day=day))

        files = [
            bank.reject(self.first, "MS03"),
            news(223, "AC04", "2027-03-16"),
            news(225, "MS03", "2027-03-17"),
        ]
        for file in files + files:
            self.upload(file)
        line = self.first.return_line_id
        self.assertEqual((line.reason_id.code, line.expense_amount), ("AC04", 5))
        self.assertIn("AC04", self.mandates[0].hold_reason)
        self.assertEqual(sum(line._outstanding_lines().mapped("balance")), -225)
        self.assertEqual(len(self.return_mails()), 2)

    def test_a_corrected_reason_lifts_the_hold(self):
        self.upload(bank.reject(self.first, "AC04"))
        self.upload(bank.reject(self.first, "AM04", "2027-03-16"))
        self.assertEqual(
            (self.mandates[0].hold_reason, str(self.first.debit_id.retry_date)),
            (False, "2027-03-22"),
        )
