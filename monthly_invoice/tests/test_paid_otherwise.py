"""What a customer has paid, or is paying, in another way is not collected."""

from odoo import Command
from odoo.exceptions import AccessError, UserError
from odoo.tests import new_test_user

from odoo.addons.invoice_run.tests.common import INVOICING

from .common import DebitCase


class TestPaymentsWithoutEntry(DebitCase):
    def unbooked(self, invoices, amount):
        payment = self.receive(amount, post=False, invoice_ids=invoices.ids)
        payment.outstanding_account_id = False
        payment.action_post()
        self.assertFalse(payment.move_id)
        return payment

    def due(self):
        return self.batch(date_to="2027-12-31", include_other_subscriptions=True).amount_total

    def test_one_counts_until_it_is_cancelled(self):
        invoice = self.invoice()
        payment = self.unbooked(invoice, 150)
        self.assertEqual((self.open_amounts(invoice), self.due()), ([0, 50, 100], 150))
        payment.action_validate()
        self.assertEqual(self.due(), 150)
        self.assertEqual(self.env.ref("monthly_invoice.indicator_paid_without_entry").count, 1)
        self.assertEqual(self.env.ref("monthly_invoice.indicator_not_adding_up").count, 0)
        payment.action_cancel()
        self.assertEqual(self.due(), 300)

    def test_one_for_two_invoices_counts_once(self):
        first, second = self.invoice(), self.invoice()
        self.unbooked(first | second, 400)
        self.assertEqual(self.open_amounts(first | second), [0, 0, 0, 0, 100, 100])

    def test_one_counts_once_when_its_statement_line_is_matched_with_the_invoice(self):
        invoice = self.invoice()
        self.unbooked(invoice, 150)
        receivable = invoice._receivable_lines()
        line = self.env["account.bank.statement.line"].create(
            {
                "journal_id": self.bank.id,
                "amount": 150,
                "partner_id": self.customer.id,
                "counterpart_account_id": receivable.account_id.id,
            }
        )
        (receivable + line._seek_for_lines()[2]).reconcile()
        self.assertEqual(self.open_amounts(invoice), [0, 50, 100])


class TestOnlinePayments(DebitCase):
    def test_debits_are_held_while_one_is_under_way(self):
        invoice = self.invoice()
        transaction = self.pay_online(invoice)
        for state, total in (("pending", 0), ("authorized", 0), ("done", 0), ("cancel", 100)):
            transaction.state = state
            batch = self.batch(include_other_subscriptions=True)
            self.assertEqual(batch.amount_total, total, state)
            self.assertEqual("online payment" in batch.left_out_text, not total)

    def test_a_hold_is_named_after_seven_days_and_an_administrator_releases_it(self):
        debits = self.invoice().direct_debit_ids
        self.pay_online(debits.move_id)
        self.assertEqual(
            debits[0].status_text, "Held: an online payment of the invoice is under way"
        )
        check = self.env.ref("monthly_invoice.indicator_long_held")
        for today, count in (("2027-03-16", 0), ("2027-03-18", 3)):
            self.travel(today)
            check.invalidate_recordset()
            self.assertEqual(check.count, count)
        with self.assertRaises(AccessError):
            debits.with_user(
                new_test_user(self.env, "clerk", INVOICING)
            ).action_release_from_online_payment()
        debits[0].action_release_from_online_payment()
        self.assertEqual(self.collect().amount_paid, 100)

    def test_a_providers_method_is_refused(self):
        self.invoice()
        self.method.payment_provider_id = self.pay_online(self.invoice()).provider_id
        batch = self.batch(include_other_subscriptions=True)
        self.assertIn("without charging anyone", batch.setup_text)
        with self.assertRaisesRegex(UserError, "payment provider"):
            batch.action_execute()


class TestCredits(DebitCase):
    def test_one_click_applies_credit_notes_and_overpayments_to_what_is_due_first(self):
        first, second = self.invoice(), self.invoice()
        line = Command.create({"product_id": self.product.id, "price_unit": 30})
        self.invoice(move_type="out_refund", invoice_line_ids=[line])
        self.receive(120)
        self.receive(500, partner_id=self.new_customer("Not Debited").id)
        batch = self.batch(include_other_subscriptions=True)
        self.assertEqual(
            (batch.credit_count, batch.credit_amount, batch.amount_total), (2, 150, 200)
        )
        batch.action_apply_credits()
        self.assertEqual((batch.credit_count, batch.amount_total), (0, 50))
        self.assertEqual(first.amount_residual + second.amount_residual, 450)

    def test_a_part_payment_that_is_undone_after_the_batch_is_named(self):
        payment = self.pay(self.invoice(), 30)
        self.collect()
        check = self.env.ref("monthly_invoice.indicator_open_after_batch")
        self.assertEqual(check.count, 0)
        payment.action_cancel()
        check.invalidate_recordset()
        self.assertEqual(check.amount_text, "30.00\xa0€")
