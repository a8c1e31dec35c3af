from odoo import Command
from odoo.exceptions import AccessError, UserError, ValidationError

from odoo.addons.invoice_run.tests.common import day

from .common import ProfileCase


class TestSchedule(ProfileCase):
    def test_the_job_runs_daily_at_nine_and_catches_up_once(self):
        cron = self.env.ref("invoice_recurring_profile.cron_create_invoices")
        self.assertEqual(
            (str(cron.nextcall.time()), cron.interval_number, cron.interval_type),
            ("09:00:00", 1, "days"),
        )
        profile = self.new_profile(occurrences=4)
        self.travel("2027-04-02")
        for _twice in range(2):
            self.run_cron("invoice_recurring_profile.cron_create_invoices")
        self.assertEqual(self.dates(profile), ["2027-01-31", "2027-02-28", "2027-03-31"])
        self.assertEqual(set(profile.claim_ids.move_id.mapped("state")), {"draft"})
        self.assertRecordValues(
            profile,
            [
                {
                    "invoices_created": 3,
                    "last_created": day("2027-04-02"),
                    "next_date": day("2027-04-30"),
                }
            ],
        )
        self.bill("2027-12-01")
        self.assertEqual((profile.invoices_created, profile.state), (4, "done"))

    def test_dates_before_the_creation_are_not_billed(self):
        profile = self.new_profile(start_date="2020-03-01", occurrences=1)
        self.bill()
        self.assertEqual(self.dates(profile), [])
        self.bill("2027-03-05")
        self.assertEqual(self.dates(profile), ["2027-02-01"])

    def test_the_day_is_the_companys(self):
        profile = self.new_profile(start_date="2027-02-01")
        self.company.billing_tz = "Pacific/Honolulu"
        self.bill("2027-02-01")
        self.assertEqual(self.dates(profile), [])
        self.bill("2027-02-02")
        self.assertEqual(self.dates(profile), ["2027-02-01"])

    def test_a_new_schedule_bills_no_date_again_and_adds_none_to_the_past(self):
        profile = self.new_profile()
        self.bill("2027-02-28")
        profile.write({"frequency": "w", "start_date": "2027-01-03"})
        self.bill("2027-03-07")
        self.assertEqual(self.dates(profile), ["2027-01-31", "2027-02-28", "2027-03-07"])

    def test_a_new_schedule_keeps_what_was_owed_or_says_why_not(self):
        profile = self.new_profile()
        self.travel("2027-03-02")
        profile.write({"frequency": "y", "start_date": "2027-02-15"})
        self.bill()
        self.assertEqual(self.dates(profile), ["2027-02-28"])
        self.assertIn("starts later: 01/31/2027", profile.message_ids[0].body)

    def test_saving_the_same_schedule_loses_nothing(self):
        profile = self.new_profile()
        self.travel("2027-03-02")
        profile.write({"frequency": "m", "start_date": "2027-01-31", "occurrences": 9})
        self.bill()
        self.assertEqual(self.dates(profile), ["2027-01-31", "2027-02-28"])

    def test_the_time_spent_finished_or_archived_is_not_billed(self):
        finished, archived = self.new_profile(occurrences=1), self.new_profile()
        self.bill()
        self.travel("2027-03-02")
        archived.action_archive()
        self.travel("2027-06-10")
        finished.occurrences = 2
        archived.action_unarchive()
        self.bill("2027-06-30")
        self.assertEqual(self.dates(finished), ["2027-01-31", "2027-06-30"])
        self.assertEqual(self.dates(archived), ["2027-01-31", "2027-02-28", "2027-06-30"])

    def test_a_cancelled_invoice_frees_its_date_even_under_a_new_schedule(self):
        profile = self.new_profile()
        invoice = self.invoice(profile)
        self.travel("2027-02-10")
        profile.frequency = "y"
        invoice.button_cancel()
        self.assertEqual(profile.invoices_created, 0)
        self.bill()
        self.assertEqual(self.dates(profile), ["2027-01-31"])
        with self.assertRaisesRegex(UserError, "cannot go back to draft"):
            invoice.button_draft()

    def test_skip_and_take_it_back(self):
        profile = self.new_profile(user=self.clerk)
        profile.action_skip_next()
        with self.assertRaisesRegex(UserError, "No invoice is due"):
            profile.action_invoice_now()
        profile.claim_ids.action_release()
        action = profile.action_invoice_now()
        self.assertEqual(action["res_id"], profile.claim_ids.move_id.ensure_one().id)

    def test_without_items_the_date_waits_with_a_reason(self):
        profile = self.new_profile(items=[])
        self.bill()
        self.assertIn("has no items", self.runs().item_ids.reason)
        profile.item_ids = [Command.create({"name": "Care", "price_unit": 5})]
        self.bill("2027-02-01")
        self.assertEqual(self.dates(profile), ["2027-01-31"])

    def test_what_was_queued_is_checked_again(self):
        deleted, shortened = self.new_profile(), self.new_profile()
        self.travel("2027-02-28")
        run = (deleted | shortened)._queue_due("profile")
        deleted.unlink()
        shortened.occurrences = 1
        run._start()
        self.assertEqual(run.item_ids.mapped("state"), ["skipped", "skipped", "billed", "skipped"])

    def test_number_and_due_date_are_the_companys_and_the_invoice_outlives_its_profile(self):
        self.customer.property_payment_term_id = self.env.ref("account.account_payment_term_30days")
        profile = self.new_profile(autosend=True, title="Fee note")
        invoice = self.invoice(profile)
        self.assertEqual(invoice.recurring_profile_id, profile)
        profile.unlink()
        self.env.invalidate_all()
        self.assertRecordValues(
            invoice,
            [
                {
                    "name": "INV/2027/00001",
                    "state": "posted",
                    "invoice_date_due": day("2027-03-02"),
                    "profile_title": "Fee note",
                    "recurring_profile_id": False,
                }
            ],
        )

    def test_a_copy_starts_afresh(self):
        profile = self.new_profile(occurrences=2, tax=15)
        self.bill("2027-02-10")
        self.assertRecordValues(
            profile.copy(),
            [{"invoices_created": 0, "next_date": day("2027-02-28"), "total": 165, "has_limit": 1}],
        )

    def test_rights_and_limits_hold_on_the_server(self):
        profile = self.new_profile(user=self.clerk)
        for values in ({"invoices_created": 5}, {"bill_from": "2020-01-01"}, {"total": 1}):
            with self.assertRaises(AccessError):
                profile.write(values)
        stranger = profile.with_user(self.new_user("stranger"))
        for action in (stranger.read, stranger.action_invoice_now, stranger.action_skip_next):
            with self.assertRaises(AccessError):
                action()
        for values in (
            {"discount": 101},
            {"tax": -1},
            {"start_date": "9999-12-01"},
            {"template_id": self.env.ref("sale.action_report_saleorder").id},
            {"currency_id": self.env.ref("base.ISK").id},
            {"item_ids": [Command.create({"name": "Much", "price_unit": 1e12, "quantity": 2})]},
        ):
            with self.assertRaises(ValidationError):
                profile.write(values)

    def test_each_profile_is_billed_in_its_own_company(self):
        company = self.new_company()
        theirs = self.new_profile(user=self.env.user, company_id=company.id, tax=15)
        invoice = self.invoice(theirs)
        self.assertEqual(invoice.company_id | invoice.invoice_line_ids.tax_ids.company_id, company)
        self.assertEqual((invoice.currency_id.name, invoice.amount_total), ("USD", 165))
        mine = self.new_profile(user=self.clerk)
        self.assertEqual(mine.search([]), mine)
        self.assertEqual(mine.item_ids.search([]), mine.item_ids)
        with self.assertRaises(AccessError):
            mine.item_ids[0].profile_id = theirs
        with self.assertRaises(AccessError):
            mine.company_id = company
