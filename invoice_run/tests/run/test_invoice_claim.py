from odoo.exceptions import AccessError, ConcurrencyError, UserError
from odoo.tools import mute_logger

from ..common import INVOICING, MANAGER, BillingCase, day

MARCH = ("2027-03-10", "2027-04-09", 100)


class TestLedger(BillingCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.subscription = cls.subscribe()
        cls.subscription.manual_invoice()
        cls.invoice = cls.subscription.invoice_ids.with_user(cls.new_user("ada", INVOICING))

    def test_deleting_frees_the_period(self):
        self.invoice.unlink()
        self.assertEqual(self.subscription.recurring_next_date, day("2027-03-10"))
        self.daily_job()
        self.assertEqual(self.billed(self.subscription), [MARCH])

    def test_cancelling_frees_only_that_period(self):
        self.invoice.action_post()
        self.daily_job("2027-04-10")
        self.invoice.button_cancel()
        self.daily_job()
        self.assertEqual(self.billed(self.subscription), [MARCH, ("2027-04-10", "2027-05-09", 100)])
        self.assertEqual(self.subscription.recurring_next_date, day("2027-05-10"))

    def test_a_credit_note_frees_nothing(self):
        self.invoice.action_post()
        self.invoice._reverse_moves().action_post()
        self.daily_job()
        self.assertEqual(self.subscription.invoice_ids.mapped("move_type").count("out_invoice"), 1)

    def test_back_to_draft_claims_again(self):
        self.invoice.button_cancel()
        self.invoice.button_draft()
        self.daily_job()
        self.assertEqual(self.subscription.invoice_ids, self.invoice)

    def test_back_to_draft_is_refused_when_another_invoice_has_the_period(self):
        self.invoice.button_cancel()
        self.daily_job()
        with self.assertRaisesRegex(UserError, "cannot go back to draft.*Already billed"):
            self.invoice.button_draft()

    def test_back_to_draft_is_refused_when_the_periods_only_overlap(self):
        self.invoice.button_cancel()
        self.subscription.date_start = "2027-03-01"
        self.daily_job()
        with self.assertRaisesRegex(UserError, "cannot go back to draft"):
            self.invoice.button_draft()

    def test_a_duplicate_claims_nothing(self):
        self.invoice.copy().unlink()
        self.daily_job()
        self.assertEqual(self.subscription.invoice_ids, self.invoice)

    def test_a_closed_subscription_is_not_billed_again_by_itself(self):
        self.travel("2027-03-20")
        self.subscription.close_subscription()
        self.invoice.button_cancel()
        self.daily_job()
        self.assertEqual(self.billed(self.subscription), [])

    def test_the_index_refuses_a_second_claim(self):
        with self.assertRaises(ConcurrencyError), mute_logger("odoo.sql_db"):
            self.subscription.claim_ids.copy()

    def test_nobody_edits_the_ledger(self):
        manager = self.new_user("max", MANAGER, "sales_team.group_sale_manager")
        claim = self.subscription.claim_ids.with_user(manager)
        with self.assertRaises(AccessError):
            claim.unlink()
        with self.assertRaises(AccessError):
            claim.live = False
        with self.assertRaisesRegex(UserError, "cancel its invoice"):
            claim.action_release()
        with self.assertRaisesRegex(AccessError, "cannot be set by hand"):
            self.subscription.with_user(manager).billing_stopped_on = "2027-01-01"
