"""Each entry is taken once, whichever file brings it and whichever import reads it."""

from odoo.exceptions import UserError
from odoo.tests import new_test_user

from odoo.addons.monthly_invoice_sepa.tests import bank
from odoo.addons.monthly_invoice_sepa.tests.bank import euros, tag

from .common import StatementCase, back, credit, paid

NOTIFICATION = "054.001.08"


def transfer(amount, text=None, account=None, **values):
    detail = tag("RltdPties/DbtrAcct/Id/IBAN", account) + tag("RmtInf/Ustrd", text)
    return credit(amount, tag("TxDtls", detail), kind="RCDT/ESCT", **values)


def balance(code, amount):
    return tag(
        "Bal", tag("Tp/CdOrPrtry/Cd", code) + euros("Amt", amount) + tag("CdtDbtInd", "CRDT")
    )


class TestImporting(StatementCase):
    def test_the_same_file_again_adds_nothing(self):
        one = self.sent(50).collection_ids
        file = self.statement(credit(50, block=one.sepa_block), back(one, 53))
        self.upload(file)
        again = self.upload(file)
        self.assertEqual((again.line_count, again.known_line_count, again.known_count), (0, 2, 1))
        with self.assertRaisesRegex(UserError, "already imported"):
            self.take_by_oca(file)
        self.assert_settled(50, -53)

    def test_ocas_import_does_all_of_it_for_an_accountant(self):
        first, _second = self.sent(50, 60).collection_ids
        accountant = new_test_user(self.env, "bookkeeper", "account.group_account_user")
        file = self.statement(credit(110, block=first.sepa_block), back(first, 53))
        self.take_by_oca(file, accountant)
        self.assert_settled(110, -53)
        self.assertEqual(first.state, "returned")

    def test_an_administrator_needs_no_further_right(self):
        one = self.sent(50).collection_ids
        user = new_test_user(self.env, "controller", "account.group_account_manager")
        answer = self.upload(self.statement(credit(50, block=one.sepa_block)), user)
        self.assert_settled(50)
        self.assertEqual(len(answer.statement_line_ids.statement_id.attachment_ids), 1)

    def test_a_notification_and_a_statement_in_either_order_and_either_detail(self):
        first, second = self.sent(50, 60).collection_ids
        details = [bank.detail(one.end_to_end_id, one.amount) for one in (first, second)]
        bare = self.statement(credit(110, reference="A1"), bank.entry(110))
        whole = self.statement(
            credit(110, paid(first), paid(second)), bank.entry(110, *details), version=NOTIFICATION
        )
        singly = self.statement(
            credit(50, paid(first)),
            credit(60, paid(second)),
            back(first),
            back(second),
            version=NOTIFICATION,
        )
        sums, parts = (110, -110), (50, 60, -50, -60)
        for files, amounts in (
            ((bare, whole), sums),
            ((whole, bare), sums),
            ((bare, singly), sums),
            ((singly, bare), parts),
            ((bank.zipped({"a.xml": whole, "b.xml": bare}),), sums),
        ):
            with (
                self.subTest(files=[len(file) for file in files]),
                self.env.cr.savepoint() as point,
            ):
                for file in files:
                    self.upload(file)
                self.assert_settled(*amounts)
                returns = self.env["payment.return"].search([("state", "!=", "cancelled")])
                self.assertEqual(returns.mapped("state"), ["done", "done"])
                point.rollback()

    def test_ocas_import_keeps_what_a_notification_adds_to_a_known_entry(self):
        first, second = self.sent(50, 50).collection_ids
        self.take_by_oca(self.statement(credit(50)))
        self.take_by_oca(self.statement(credit(50, paid(second)), version=NOTIFICATION))
        self.assertEqual((first.payment_id.is_matched, second.payment_id.is_matched), (False, True))

    def test_ocas_import_keeps_later_news_of_a_known_return(self):
        one = self.sent(50).collection_ids
        self.take_by_oca(self.statement(credit(50, paid(one)), back(one, code="MS03")))
        self.take_by_oca(self.statement(back(one, code="AC04"), version=NOTIFICATION))
        self.assertEqual(one.return_line_id.reason_code, "AC04")
        self.assert_settled(50, -50)

    def test_a_transfer_is_not_taken_for_a_known_collection_of_its_amount(self):
        one = self.sent(50).collection_ids
        self.take(credit(50, paid(one)), version=NOTIFICATION)
        rent = tag("TxDtls/RmtInf/Ustrd", "Rent")
        for later in ([transfer(50, "Rent")], [credit(50, rent, kind=None), credit(50)]):
            with self.subTest(len(later)), self.env.cr.savepoint() as point:
                self.take(*later)
                self.assertEqual(self.lines().mapped("payment_ref"), ["Direct debits", "Rent"])
                point.rollback()

    def test_a_typed_line_stands_for_its_own_debit_and_no_other(self):
        first, second = self.sent(50, 50).collection_ids
        payer = {"partner_id": first.partner_id.id, "transaction_type": "Direct debit"}
        for label, values in ((first.end_to_end_id, {}), ("Debit", payer)):
            for listed in ([second], [second, first]):
                with self.subTest(label=label, count=len(listed)), self.env.cr.savepoint() as point:
                    self.type_line(50, label, "2027-03-16", **values)
                    self.take(*(credit(50, paid(one)) for one in listed))
                    self.assert_settled(50, 50)
                    point.rollback()

    def test_a_typed_line_that_waits_is_recognised_by_our_identifier(self):
        block = self.sent(50, 50).collection_ids[0].sepa_block
        line = self.type_line(98, f"Sum of {block}", "2027-03-16")
        self.take(credit(98, block=block))
        self.assertEqual(self.lines(), line)

    def test_an_account_with_a_journal_for_each_currency(self):
        one, dollar = self.sent(50).collection_ids, self.env.ref("base.USD")
        dollar.active = True
        values = {"name": "Dollars", "code": "USD", "type": "bank", "sequence": 0}
        self.env["account.journal"].create(
            values | {"currency_id": dollar.id, "bank_account_id": self.bank.bank_account_id.id}
        )
        for take in (self.upload, self.take_by_oca):
            with self.subTest(take.__name__), self.env.cr.savepoint() as point:
                take(self.statement(credit(50, paid(one)), back(one)))
                self.assert_settled(50, -50)
                point.rollback()

    def test_payments_that_look_alike_stay_apart(self):
        self.take(transfer(20), transfer(20), transfer(30, "Rent 1"), transfer(40, reference="R1"))
        self.take(
            *[transfer(20)] * 3,
            transfer(30, "Rent 2"),
            transfer(40, reference="R2"),
            transfer(40, reference="R1"),
        )
        self.assertEqual(sorted(self.lines().mapped("amount")), [20, 20, 20, 30, 30, 40, 40])

    def test_an_overlapping_statement_keeps_its_balances_right(self):
        self.take(transfer(20, "A"), more=balance("OPBD", 100) + balance("CLBD", 120))
        more = balance("OPBD", 100) + balance("CLBD", 150)
        answer = self.take(transfer(20, "A"), transfer(30, "B", day="2027-03-17"), more=more)
        statement = answer.statement_line_ids.statement_id
        self.assertEqual((statement.balance_start, statement.is_complete), (120, True))

    def test_a_line_from_before_this_addon_is_recognised_by_its_label(self):
        self.type_line(20, "Rent", "2027-03-16")
        self.take(transfer(20, "Rent"), transfer(20, "Deposit"))
        self.assertEqual(self.lines().mapped("payment_ref"), ["Rent", "Deposit"])

    def test_a_pending_entry_waits_until_it_is_booked(self):
        self.take(transfer(20, state="PDNG"), transfer(30))
        self.assertEqual(self.lines().mapped("amount"), [30])

    def test_a_file_that_is_cut_off_is_refused_by_both_imports(self):
        file = self.statement(transfer(20), transfer(30))[:-200]
        for take in (self.upload, self.take_by_oca):
            with self.assertRaisesRegex(UserError, "cut off"):
                take(file)

    def test_an_unknown_account_is_named_and_its_returns_are_still_booked(self):
        one = self.sent(50).collection_ids
        with self.assertRaisesRegex(UserError, "No bank journal has the account FR76"):
            self.upload(bank.statement(transfer(20)))
        self.assertEqual(
            self.remedy(self.upload, bank.statement(transfer(20)))["res_model"], "account.journal"
        )
        answer = self.upload(bank.statement(back(one)))
        self.assertEqual((one.state, len(self.lines())), ("returned", 0))
        self.assertIn("No bank journal", answer.statement_note)

    def test_ocas_rules_get_other_lines_and_never_ours(self):
        invoice = self.invoice(200, 16)
        one = self.send().collection_ids
        other = self.invoice(70, 17)
        lines = self.env["account.bank.statement.line"].with_context(
            _test_account_reconcile_oca=True
        )
        usual = {"journal_id": self.bank.id, "date": "2027-03-12"}
        ours, theirs = lines.create(
            [
                usual | {"amount": 99, "payment_ref": invoice.name, "ref": one.end_to_end_id},
                usual | {"amount": 70, "payment_ref": other.name},
            ]
        )
        self.assertEqual((ours.is_reconciled, theirs.is_reconciled), (False, True))
