"""Which statement lines are matched with which debits, and what is left to a person."""

from odoo.exceptions import UserError
from odoo.tests import Form

from odoo.addons.monthly_invoice_sepa.tests import bank

from .common import StatementCase, back, charge, credit, paid


class TestCredits(StatementCase):
    def test_thirty_debits_their_sum_and_one_return_with_a_fee(self):
        batch = self.sent(*[50] * 30)
        returned = batch.collection_ids[7]
        self.assertEqual(set(self.states(batch)), {"in_payment"})
        answer = self.take(credit(1500, block=returned.sepa_block), back(returned, 53))
        self.assertEqual(sorted(self.states(batch)), ["not_paid"] + ["paid"] * 29)
        self.assert_settled(1500, -53)
        amounts = (batch.amount_sent, batch.amount_received, batch.amount_returned)
        self.assertEqual(amounts, (1500, 1500, 50))
        self.assertEqual((answer.booked_count, answer.matched_line_count), (1, 2))
        statuses = batch.collection_ids.debit_id.mapped("status")
        self.assertEqual(sorted(statuses), ["received"] * 29 + ["returned"])

    def test_a_file_identifier_finds_the_sum_of_each_collection_date(self):
        self.invoice(300)
        self.debtor(amount=40)
        batch = self.send("2027-03-01", "2027-04-30")
        self.travel("2027-04-02")
        self.take(credit(140, file=batch.sepa_message_id))
        self.assertEqual(self.left_outstanding(), [100])
        self.take(credit(100, file=batch.sepa_message_id.lower(), day="2027-04-01"))
        self.assert_settled(140, 100)

    def test_a_line_for_each_debit(self):
        batch = self.sent(50, 50, 70)
        first, second, third = batch.collection_ids
        self.take(credit(50, paid(second), block=second.sepa_block))
        self.assertEqual(self.states(batch), ["in_payment", "paid", "in_payment"])
        self.take(credit(120, paid(first), paid(third)))
        self.assert_settled(50, 120)

    def test_an_entry_with_other_peoples_payments_is_split(self):
        batch = self.sent(50)
        other = bank.tag("TxDtls", bank.tag("Refs/EndToEndId", "X-1") + bank.euros("Amt", 9))
        self.take(credit(59, paid(batch.collection_ids), other))
        self.assertEqual(
            [(one.amount, one.is_reconciled) for one in self.lines()], [(50, True), (9, False)]
        )

    def test_a_sum_net_of_a_reject_in_either_order(self):
        for report_first in (True, False):
            with self.subTest(report_first), self.env.cr.savepoint() as point:
                self.travel(self.today)
                batch = self.sent(50, 60, 70)
                rejected = batch.collection_ids[1]
                report = bank.reject(rejected, day="2027-03-11")
                files = [report, self.statement(credit(120, block=rejected.sepa_block))]
                for file in files if report_first else reversed(files):
                    self.upload(file)
                self.assertEqual(self.states(batch), ["paid", "not_paid", "paid"])
                self.assert_settled(120)
                self.assertEqual((batch.amount_received, batch.amount_returned), (120, 60))
                point.rollback()

    def test_a_reject_that_the_listed_debits_leave_out_is_cleared(self):
        first, rejected = self.sent(50, 60).collection_ids
        self.upload(bank.reject(rejected, day="2027-03-11"))
        self.take(credit(50, paid(first)))
        self.assert_settled(50)

    def test_a_sum_net_of_a_stated_fee(self):
        batch = self.sent(50, 60)
        self.take(credit(109.4, file=batch.sepa_message_id, more=charge(0.6)))
        self.assert_settled(109.4)
        charges = self.bank._charges_account()
        fee = self.lines().line_ids.filtered(lambda item: item.account_id == charges)
        self.assertEqual((fee.balance, self.states(batch)), (0.6, ["paid", "paid"]))

    def test_without_an_identifier_only_a_marked_line_with_one_candidate_is_matched(self):
        batch = self.sent(50, 50, 70)
        for entry, proposed in (
            (credit(170, kind=None), batch),
            (credit(170, kind="RCDT/ESCT"), batch.browse()),
            (credit(170, block="ANOTHER-SYSTEM-7"), batch),
            (credit(170, day="2027-04-20"), batch.browse()),
            (credit(50), batch),
        ):
            with self.subTest(entry), self.env.cr.savepoint() as point:
                line = self.take(entry).statement_line_ids
                self.assertEqual((line.is_reconciled, line.debit_batch_id), (False, proposed))
                point.rollback()
        self.take(credit(170))
        self.assert_settled(170)

    def test_two_batches_of_the_same_sum_wait_for_a_person(self):
        self.debtor(amount=80)
        self.send()
        self.sent(80)
        line = self.take(credit(80)).statement_line_ids
        self.assertEqual((line.is_reconciled, len(line.debit_batch_id)), (False, 1))

    def test_a_typed_line_is_matched_by_an_identifier_in_its_text(self):
        batch = self.sent(50, 60)
        block = batch.collection_ids[0].sepa_block
        line = self.type_line(110, "Collection")
        self.assertEqual((line.is_reconciled, line.debit_batch_id), (False, batch))
        line.payment_ref = f"SAMMLER KREF+{block[:12]} {block[12:].lower()} 2 POSTEN"
        self.assert_settled(110)

    def test_a_typed_line_is_matched_by_its_type(self):
        self.sent(50, 60)
        self.type_line(110, "2 items", transaction_type="SEPA Direct Debit")
        self.assert_settled(110)

    def test_the_money_shows_that_the_file_was_sent(self):
        self.debtor()
        batch = self.collect()
        self.take(credit(100, file=batch.sepa_message_id))
        self.assertTrue(batch.sent_on)

    def test_a_journal_that_keeps_its_suspense_lines(self):
        self.bank.suspense_account_id.reconcile = True
        self.bank.reconcile_mode = "keep"
        batch = self.sent(50, 60)
        line = self.take(credit(110, file=batch.sepa_message_id)).statement_line_ids
        self.assert_settled(110)
        self.assertIn(self.bank.suspense_account_id, line.line_ids.account_id)
        line.unreconcile_bank_line()
        self.assertEqual(self.states(batch), ["in_payment"] * 2)


class TestReturns(StatementCase):
    def test_a_return_known_from_a_report_gets_its_fee_from_the_statement(self):
        one = self.sent(50).collection_ids
        self.upload(bank.reject(one))
        self.take(credit(50, block=one.sepa_block), back(one, 53))
        self.assert_settled(50, -53)

    def test_two_returns_in_one_entry(self):
        first, second = self.sent(50, 60).collection_ids
        details = [bank.detail(one.end_to_end_id, one.amount) for one in (first, second)]
        self.take(credit(110, block=first.sepa_block), bank.entry(116, *details))
        self.assert_settled(110, -116)

    def test_a_fee_in_an_entry_of_its_own(self):
        one = self.sent(50).collection_ids
        fee = bank.entry(3, bank.detail(one.end_to_end_id, code=None), kind="IDDT/CHRG")
        self.take(fee, credit(50, block=one.sepa_block), back(one))
        self.assert_settled(50, -50, -3)

    def test_a_return_that_a_person_assigns_is_then_matched(self):
        one = self.sent(50).collection_ids
        answer = self.take(credit(50, block=one.sepa_block), bank.entry(50, bank.detail("CUT-OFF")))
        answer.return_ids.line_ids.collection_id = one
        answer.return_ids.action_confirm()
        self.assert_settled(50, -50)

    def test_a_typed_line_with_a_reason_is_a_return_and_one_without_waits(self):
        first, second = self.sent(50, 60).collection_ids
        self.type_line(110, first.sepa_block)
        self.type_line(-53, f"Return {first.end_to_end_id} AM04", "2027-03-16")
        self.assert_settled(110, -53)
        line = self.type_line(-60, f"Refund of {second.end_to_end_id}", "2027-03-16")
        self.assertEqual(
            (first.state, second.state, line.is_reconciled), ("returned", "collected", False)
        )
        self.env["payment.return"].search([("state", "=", "imported")]).action_confirm()
        self.assert_settled(110, -53, -60)

    def test_a_payment_of_ours_for_the_amount_of_a_return_is_left_alone(self):
        self.upload(bank.reject(self.sent(50).collection_ids))
        line = self.take(bank.entry(50, kind="ICDT/ESCT")).statement_line_ids
        self.assertEqual((line.is_reconciled, line.debit_batch_id.id), (False, False))

    def test_a_matched_return_cannot_be_cancelled(self):
        answer = self.take(back(self.sent(50).collection_ids))
        with self.assertRaisesRegex(UserError, "matched to a bank statement"):
            answer.return_ids.action_cancel()


class TestByHand(StatementCase):
    def test_a_difference_is_shown_and_one_action_matches_the_block(self):
        batch = self.sent(50, 60)
        line = self.take(credit(108, file=batch.sepa_message_id)).statement_line_ids
        self.assertEqual(
            (line.is_reconciled, line.debit_batch_id, line.debit_difference), (False, batch, -2)
        )
        with Form.from_action(self.env, line.action_match_debits()) as dialog:
            self.assertEqual(
                (dialog.item_count, dialog.amount_items, dialog.difference), (2, 110, -2)
            )
        dialog.record.action_match()
        self.assert_settled(108)
        with self.assertRaisesRegex(UserError, "already matched"):
            dialog.record.action_match()

    def test_an_undone_match_waits_for_a_person_and_can_be_made_again(self):
        batch = self.sent(50, 60)
        line = self.take(credit(110, file=batch.sepa_message_id)).statement_line_ids
        line.unreconcile_bank_line()
        self.assertEqual(self.states(batch), ["in_payment"] * 2)
        self.upload(bank.reject(batch.collection_ids[0]))
        self.assertEqual((line.is_reconciled, batch.amount_received), (False, 0))
        self.assertIsNone(line.action_match_debits())
        self.assertEqual(self.states(batch), ["not_paid", "paid"])

    def test_a_deleted_line_frees_its_debits_and_is_imported_again(self):
        batch = self.sent(50)
        entry = credit(50, file=batch.sepa_message_id)
        line = self.take(entry).statement_line_ids
        line.statement_id.unlink()
        line.unlink()
        self.assertEqual(self.states(batch), ["in_payment"])
        self.take(entry)
        self.assert_settled(50)

    def test_a_lock_date_does_not_hide_the_day_of_the_credit(self):
        batch = self.sent(50, 60)
        self.travel("2027-09-20")
        self.env.company.fiscalyear_lock_date = "2027-08-31"
        self.take(credit(110, day="2027-03-12"))
        self.assertEqual(self.states(batch), ["paid"] * 2)

    def test_a_line_names_the_batch_that_a_person_matched_it_with(self):
        batch = self.sent(50)
        other = self.invoice(amount=50)
        for item, expected in (
            (other.line_ids.filtered("date_maturity"), batch.browse()),
            (batch.payment_ids.move_id.line_ids.filtered("debit"), batch),
        ):
            line = self.type_line(50, "Transfer")
            self.assertEqual((line.debit_batch_id, line.is_reconciled), (batch, False))
            for one in item:
                line._add_account_move_line(one)
            line.reconcile_bank_line()
            self.assertEqual((line.debit_batch_id, line.debit_note), (expected, False))

    def test_money_is_late_after_five_banking_days(self):
        batch = self.sent(50)
        check = self.env.ref("monthly_invoice_statement.indicator_late_money")
        for today, late in (("2027-03-18", 0), ("2027-03-19", 1), ("2027-03-20", 1)):
            self.travel(today)
            check.invalidate_recordset()
            self.assertEqual(check.count, late, today)
        self.assertEqual(batch.collection_ids.debit_id.status, "to_collect")
        self.take(credit(50, file=batch.sepa_message_id))
        self.assertEqual(check.count, 0)


class TestInTheBackground(StatementCase):
    def setUp(self):
        super().setUp()
        for name in ("chunk_size", "inline_limit"):
            self.env["ir.config_parameter"].set_param(
                f"invoice_run.{name}", "2" if name == "chunk_size" else "5"
            )
        for number in range(7):
            self.debtor(f"Member {number}", amount=10)
        self.batch_ = self.collect()
        while self.batch_._work_chunk():
            pass
        self.line = self.take(credit(70, file=self.batch_.sepa_message_id)).statement_line_ids
        self.job = self.env["direct.debit.match"].search([], limit=1)

    def test_the_line_is_complete_only_with_its_last_chunk(self):
        self.job._work_chunk()
        self.assertEqual((self.line.is_being_matched, self.line._open_amount()), (True, 50))
        with self.assertRaisesRegex(UserError, "being matched"):
            self.line.reconcile_bank_line()
        while self.job._work_chunk():
            pass
        self.assert_settled(70)
        self.assertEqual((self.states(self.batch_), self.job.item_ids.ids), (["paid"] * 7, []))

    def test_a_debit_that_was_matched_in_the_meantime_fails_alone(self):
        self.match_with_statement(self.batch_.payment_ids[3])
        while self.job._work_chunk():
            pass
        self.assertEqual((self.line._open_amount(), self.states(self.batch_)), (10, ["paid"] * 7))
        self.assertIn("in the meantime", self.line.debit_note)
