"""A customer gives another account or mandate, and each debit follows its own."""

from odoo.exceptions import UserError

from ..demo.billing_demo import made_up_iban
from . import bank
from .common import SepaCase


class TestReplacing(SepaCase):
    def test_another_account_keeps_the_mandate(self):
        self.contract()
        self.change_account(self.customer)
        [debit] = self.in_file(self.collect())
        self.assertEqual(
            (debit["iban"], debit["mandate"]),
            (made_up_iban(77), self.mandate.unique_mandate_reference),
        )

    def test_a_new_mandate_takes_over_what_named_the_old_one(self):
        subscription = self.contract(mandate_id=self.mandate.id).subscription_id
        self.invoice(50, 17, mandate_id=self.mandate.id)
        self.change_account(subscription, is_new_mandate=True, reference="NEW-1")
        self.assertEqual([one["mandate"] for one in self.in_file(self.collect())], ["NEW-1"] * 2)
        self.assertEqual((self.mandate.state, len(self.customer.sepa_mandate_ids)), ("cancel", 2))

    def test_an_added_mandate_takes_over_from_a_cancelled_one(self):
        for reference, form in (("NEW-1", "subscription_id"), ("NEW-2", "partner_id")):
            mandate = self.customer._mandate_in_use()
            invoice = self.contract(mandate_id=mandate.id)
            mandate.cancel()
            self.env.invalidate_all()
            held = [one["name"] for one in self.env["billing.indicator"].get_attention()]
            self.assertIn("Held debits that are due within 30 days", held)
            self.assertFalse(invoice[form].has_usable_mandate)
            self.change_account(invoice[form], reference=reference)
            self.assertEqual(invoice._debit_mandate().unique_mandate_reference, reference)

    def test_a_backdated_mandate_gets_the_debits_of_the_one_that_it_replaces(self):
        self.sign(self.customer, signature_date="2027-02-01")
        invoice = self.contract()
        self.change_account(
            self.customer, is_new_mandate=True, reference="OLD", signature_date="2025-01-01"
        )
        self.assertEqual(invoice._debit_mandate().unique_mandate_reference, "OLD")

    def test_a_mandate_chosen_on_an_invoice_stays_or_follows_its_own_successor(self):
        second = self.sign(self.customer, signature_date="2026-12-01")
        for named in (self.mandate, self.mandate.browse()):
            self.contract(mandate_id=named.id).mandate_id = second
        self.change_account(self.customer, is_new_mandate=True, reference="FIRST-2")
        invoices = self.env["direct.debit"].search([]).move_id
        self.assertEqual((len(invoices), invoices.mandate_id), (2, second))
        self.change_account(
            self.customer, mandate_id=second.id, is_new_mandate=True, reference="SECOND-2"
        )
        self.assertEqual([one["mandate"] for one in self.in_file(self.collect())], ["SECOND-2"] * 2)

    def test_the_successor_of_another_mandate_does_not_become_the_default(self):
        default = self.sign(self.customer)
        subscription = self.contract(mandate_id=self.mandate.id).subscription_id
        for reference in ("NEW-1", "NEW-2"):
            self.change_account(subscription, is_new_mandate=True, reference=reference)
            self.assertEqual(self.invoice()._debit_mandate(), default)
        self.assertEqual(self.mandate._latest().unique_mandate_reference, "NEW-2")

    def test_what_would_leave_the_debits_held_is_refused(self):
        with self.assertRaisesRegex(UserError, "has lapsed"), self.env.cr.savepoint():
            self.change_account(self.customer, is_new_mandate=True, signature_date="2020-01-01")
        self.contract()
        self.upload(bank.reject(self.send().collection_ids, "AC04"))
        with self.assertRaisesRegex(UserError, "has this account already"):
            self.change_account(self.customer, iban=self.mandate.partner_bank_id.acc_number)

    def ibans(self):
        return {one["amount"]: one["iban"] for one in self.in_file(self.collect())}

    def test_merged_customers_have_one_default_and_each_debit_keeps_its_account(self):
        newer, _invoice = self.debtor(iban=made_up_iban(40), amount=70, signature_date="2027-02-01")
        self.invoice(50, 17)
        subscription = self.contract().subscription_id
        self.change_account(self.customer)
        self.merge(newer.partner_id, self.customer)
        self.assertEqual(self.customer.sepa_mandate_ids.filtered("is_default"), newer)
        self.assertEqual(subscription.mandate_id, self.mandate)
        self.assertEqual(
            self.ibans(), {70: made_up_iban(40), 50: made_up_iban(77), 100: made_up_iban(77)}
        )

    def test_neither_a_merge_nor_a_new_signature_opens_a_closed_account(self):
        self.invoice(50, 17)
        iban = self.mandate.partner_bank_id.acc_number
        self.upload(bank.reject(self.send().collection_ids, "AC04"))
        twin, _invoice = self.debtor(iban=iban, signature_date="2027-02-01")
        self.merge(twin.partner_id, self.customer)
        self.change_account(
            self.customer, mandate_id=self.mandate.id, is_new_mandate=True, iban=iban
        )
        self.assertEqual((self.batch().debit_count, self.batch().held_count), (0, 2))

    def test_the_other_mandates_for_the_account_move_too_and_a_held_one_comes_first(self):
        second = self.mandate.copy({"signature_date": "2027-02-01", "state": "valid"})
        self.invoice(50, 17, mandate_id=self.mandate.id)
        self.invoice(70, 17)
        self.change_account(self.customer)
        self.assertEqual(self.ibans(), dict.fromkeys((50, 70), made_up_iban(77)))
        self.assertEqual(self.customer._mandate_in_use(), second)
        self.mandate.hold_reason = "No mandate"
        self.assertEqual(self.customer._mandate_in_use(), self.mandate)


class TestLateReturns(SepaCase):
    """The debit comes back after the customer has given something new."""

    def setUp(self):
        super().setUp()
        self.debit = self.invoice(100, 17, mandate_id=self.mandate.id).direct_debit_ids
        self.sent = self.send().collection_ids
        self.match_with_statement(self.sent.payment_id)

    def comes_back(self, code):
        mails = self.mails()
        answer = self.upload(
            bank.statement(bank.entry(100, bank.detail(self.sent.end_to_end_id, code=code)))
        )
        self.assertEqual(self.sent.state, "returned")
        self.travel("2027-03-25")
        return answer, self.mails() - mails

    def check_goes_to_the_new_account(self, code):
        _answer, mails = self.comes_back(code)
        mandates = self.customer.sepa_mandate_ids
        self.assertFalse(mails or mandates.activity_ids or any(mandates.mapped("hold_reason")))
        self.assertEqual([one["iban"] for one in self.in_file(self.collect())], [made_up_iban(77)])

    def test_a_closed_account_says_nothing_of_the_new_one(self):
        self.change_account(self.customer)
        self.check_goes_to_the_new_account("AC04")

    def test_nor_of_a_new_mandate_for_another(self):
        self.change_account(self.customer, is_new_mandate=True)
        self.check_goes_to_the_new_account("AC04")

    def test_a_missing_mandate_says_nothing_of_the_new_one(self):
        self.change_account(self.customer, is_new_mandate=True)
        self.check_goes_to_the_new_account("MD01")

    def test_a_paid_invoice_is_retried_under_the_successor(self):
        self.change_account(self.customer, is_new_mandate=True, reference="NEW")
        self.comes_back("AM04")
        self.assertEqual([one["mandate"] for one in self.in_file(self.collect())], ["NEW"])

    def test_a_closed_account_holds_each_mandate_for_it_until_the_return_is_undone(self):
        iban = self.mandate.partner_bank_id.acc_number
        self.change_account(self.customer, is_new_mandate=True, iban=iban)
        answer, mails = self.comes_back("AC04")
        self.assertIn("cannot debit this account", mails.body_html)
        self.assertEqual(self.batch().held_debit_ids, self.debit)
        answer.return_ids.action_cancel()
        self.assertFalse(self.mandate.successor_id.hold_reason)
