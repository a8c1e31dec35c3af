"""Which periods a subscription is billed for, and what they cost."""

from odoo.exceptions import AccessError, UserError, ValidationError
from odoo.tests import Form

from ..common import INVOICING, SALES, BillingCase, day


class TestPeriods(BillingCase):
    def test_ten_runs_make_one_draft(self):
        subscription = self.subscribe()
        for _ in range(5):
            self.daily_job()
            subscription.manual_invoice()
        self.assertEqual(self.billed(subscription), [("2027-03-10", "2027-04-09", 100)])
        self.assertEqual(subscription.invoice_ids.state, "draft")
        self.assertEqual(subscription.recurring_next_date, day("2027-04-10"))

    def test_downtime_is_caught_up_and_dated_today(self):
        subscription = self.subscribe(self.new_template(invoicing_mode="invoice"), "2027-01-31")
        self.daily_job("2027-04-15")
        self.daily_job()
        invoices = subscription.invoice_ids.sorted("name")
        self.assertEqual(
            [(str(line.start_date), str(line.end_date)) for line in invoices.invoice_line_ids],
            [
                ("2027-01-31", "2027-02-27"),
                ("2027-02-28", "2027-03-30"),
                ("2027-03-31", "2027-04-29"),
            ],
        )
        self.assertEqual(set(invoices.mapped("invoice_date")), {day("2027-04-15")})
        self.assertIn("From 01/31/2027 to 02/27/2027", invoices[0].invoice_line_ids.name)

    def test_a_future_start_waits(self):
        started = self.subscribe(start="2027-04-01", stage_id=False)
        started.action_start_subscription()
        ready = self.subscribe(
            start="2027-04-01", stage_id=self.ref("subscription_oca.subscription_stage_ready")
        )
        self.daily_job("2027-03-31")
        self.assertEqual(started.manual_invoice()["tag"], "display_notification")
        self.assertFalse((started | ready).invoice_ids)
        self.daily_job("2027-04-03")
        for subscription in started | ready:
            self.assertEqual(self.billed(subscription), [("2027-04-01", "2027-04-30", 100)])

    def test_a_draft_subscription_is_not_billed(self):
        subscription = self.subscribe(stage_id=False)
        self.daily_job()
        self.assertEqual((subscription.stage_type, self.billed(subscription)), ("draft", []))

    def test_closed_without_ever_running_is_never_billed(self):
        closed = self.ref("subscription_oca.subscription_stage_closed")
        for timing in ("advance", "arrears"):
            template = self.new_template(billing_timing=timing)
            dropped = self.subscribe(template, "2027-01-01", stage_id=False)
            dropped.stage_id = closed
            imported = self.subscribe(
                template, "2026-01-01", stage_id=closed, recurring_next_date="2027-02-01"
            )
            self.daily_job()
            self.assertFalse((dropped | imported).invoice_ids)

    def test_a_duplicate_has_its_own_dates(self):
        template = self.new_template(recurring_rule_boundary="limited", recurring_rule_count=2)
        self.assertRecordValues(
            self.subscribe(template, "2026-01-01").copy(),
            [{"date_start": day("2027-03-10"), "date": day("2027-05-10"), "stage_type": "draft"}],
        )

    def test_part_periods(self):
        for proration, amount in (("full", 1200), ("day", 976.44), ("month", 1000)):
            template = self.new_template(
                recurring_rule_type="years", period_alignment="calendar", proration=proration
            )
            subscription = self.subscribe(template, price=1200)
            subscription.manual_invoice()
            self.assertEqual(self.billed(subscription), [("2027-03-10", "2027-12-31", amount)])

    def test_a_part_period_is_rounded_once_per_line(self):
        template = self.new_template(period_alignment="calendar", proration="day")
        subscription = self.subscribe(template, price=0.1)
        subscription.sale_subscription_line_ids.product_uom_qty = 1000
        subscription.manual_invoice()
        self.assertEqual(subscription.invoice_ids.amount_untaxed, 70.97)

    def test_weeks_cannot_be_charged_by_month(self):
        with self.assertRaisesRegex(ValidationError, "months or years"):
            self.new_template(recurring_rule_type="weeks", proration="month")

    def test_arrears_are_billed_the_day_after(self):
        subscription = self.subscribe(self.new_template(billing_timing="arrears"))
        self.daily_job("2027-04-09")
        self.assertEqual(self.billed(subscription), [])
        self.daily_job("2027-04-10")
        self.assertEqual(self.billed(subscription), [("2027-03-10", "2027-04-09", 100)])

    def test_nothing_is_billed_past_the_end(self):
        for timing in ("advance", "arrears"):
            template = self.new_template(
                recurring_rule_boundary="limited", recurring_rule_count=2, billing_timing=timing
            )
            subscription = self.subscribe(template, "2027-03-10")
            self.daily_job("2027-09-01")
            self.assertEqual(
                [end for _, end, _ in self.billed(subscription)], ["2027-04-09", "2027-05-09"]
            )
            self.assertEqual(subscription.stage_type, "post")

    def test_a_typed_finish_date_is_the_last_day_and_can_be_extended(self):
        subscription = self.subscribe(self.new_template(proration="day"), "2027-04-01")
        subscription.date = "2027-04-15"
        self.daily_job("2027-04-01")
        self.assertFalse(subscription.recurring_next_date)
        subscription.date = "2027-04-30"
        self.daily_job("2027-04-16")
        self.assertEqual(
            self.billed(subscription),
            [("2027-04-01", "2027-04-15", 50), ("2027-04-16", "2027-04-30", 50)],
        )

    def test_a_pause_is_not_billed(self):
        subscription = self.subscribe(self.new_template(proration="day"), "2027-03-01")
        self.daily_job()
        subscription.action_pause(day("2027-06-16"))
        self.daily_job("2027-05-02")
        with self.assertRaisesRegex(UserError, "paused"):
            subscription.manual_invoice()
        self.daily_job("2027-06-20")
        # Half of June is 50, and 22 paused days of March give back 70.97.
        amounts = subscription.invoice_ids.sorted("id").mapped("amount_untaxed_signed")
        self.assertEqual(amounts, [100, -20.97])
        self.assertRecordValues(
            subscription.claim_ids.filtered(lambda claim: claim.kind == "paused"),
            [{"date_start": day("2027-03-10"), "date_end": day("2027-06-15")}],
        )

    def test_a_pause_inside_a_period_in_arrears_gives_one_invoice(self):
        template = self.new_template(billing_timing="arrears", proration="day")
        subscription = self.subscribe(template, "2027-04-01")
        self.travel("2027-04-11")
        subscription.action_pause()
        self.travel("2027-04-17")
        subscription.action_resume()
        self.daily_job("2027-05-01")
        self.assertEqual(self.billed(subscription), [("2027-04-01", "2027-04-30", 80)])

    def test_closing_bills_the_days_served_in_arrears(self):
        template = self.new_template(billing_timing="arrears", proration="day")
        subscription = self.subscribe(template, "2027-04-01")
        self.travel("2027-04-16")
        subscription.close_subscription()
        self.daily_job("2027-07-01")
        self.assertEqual(self.billed(subscription), [("2027-04-01", "2027-04-15", 50)])
        self.assertFalse(subscription.recurring_next_date)

    def test_closing_with_unbilled_days_in_advance_says_so(self):
        subscription = self.subscribe(start="2027-03-01")
        subscription.close_subscription()
        self.daily_job("2027-06-01")
        self.assertEqual(self.billed(subscription), [])
        self.assertIn("Closed with days unbilled", "".join(subscription.message_ids.mapped("body")))
        subscription.manual_invoice()
        self.assertEqual(self.billed(subscription), [("2027-03-01", "2027-03-09", 100)])

    def test_reopening_does_not_bill_the_closed_months(self):
        subscription = self.subscribe()
        self.daily_job()
        subscription.close_subscription()
        self.travel("2027-07-10")
        subscription.action_start_subscription()
        self.daily_job()
        self.assertEqual(
            [start for start, *_ in self.billed(subscription)], ["2027-03-10", "2027-07-10"]
        )
        self.assertEqual(subscription.date_start, day("2027-03-10"))

    def test_an_accountant_skips_a_period_and_takes_it_back(self):
        subscription, accountant = self.subscribe(), self.new_user("ada", INVOICING)
        with self.assertRaises(AccessError):
            subscription.with_user(self.new_user("sam", SALES)).action_skip_period()
        subscription.with_user(accountant).action_skip_period()
        self.daily_job("2027-04-10")
        self.assertEqual(self.billed(subscription), [("2027-04-10", "2027-05-09", 100)])
        skipped = subscription.claim_ids.filtered(lambda claim: claim.kind == "skipped")
        self.assertIn(accountant.name, skipped.note)
        skipped.with_user(accountant).action_release()
        self.daily_job()
        self.assertEqual(len(self.billed(subscription)), 2)

    def test_the_next_period_can_be_invoiced_early(self):
        subscription = self.subscribe()
        subscription.manual_invoice()
        subscription.action_invoice_ahead()
        self.daily_job("2027-04-10")
        self.assertEqual(
            [start for start, *_ in self.billed(subscription)], ["2027-03-10", "2027-04-10"]
        )

    def test_moving_the_next_date_back_bills_nothing_again(self):
        subscription = self.subscribe()
        self.daily_job()
        subscription.recurring_next_date = "2027-03-10"
        self.daily_job()
        self.assertEqual(len(subscription.invoice_ids), 1)

    def test_moving_the_next_date_on_postpones_or_skips(self):
        subscription, seller = self.subscribe(), self.new_user("sam", SALES)
        subscription.with_user(seller).recurring_next_date = "2027-03-20"
        self.daily_job("2027-03-19")
        self.assertEqual(self.billed(subscription), [])
        self.daily_job("2027-03-20")
        with self.assertRaises(AccessError):
            subscription.with_user(seller).recurring_next_date = "2027-06-10"
        subscription.recurring_next_date = "2027-06-10"
        self.daily_job("2027-06-10")
        self.assertEqual(
            [start for start, *_ in self.billed(subscription)], ["2027-03-10", "2027-06-10"]
        )
        self.assertEqual(subscription.claim_ids.mapped("kind").count("skipped"), 2)

    def test_another_rhythm_starts_after_what_is_billed(self):
        moved, edited = self.subscribe(), self.subscribe()
        self.daily_job()
        with Form(moved) as form:
            form.template_id = self.new_template(recurring_rule_type="years")
        edited.template_id.recurring_rule_type = "years"
        self.daily_job("2027-04-10")
        for subscription in moved | edited:
            self.assertEqual(self.billed(subscription)[1:], [("2027-04-10", "2028-04-09", 100)])

    def test_a_subscription_typed_into_the_form(self):
        form = Form(self.env["sale.subscription"].with_user(self.new_user("sam", SALES)))
        form.partner_id, form.pricelist_id = self.customer, self.pricelist
        form.template_id = self.new_template(billing_timing="arrears")
        form.date_start = day("2027-02-01")
        subscription = form.save()
        subscription.action_start_subscription()
        self.assertEqual(subscription.recurring_next_date, day("2027-03-01"))
        self.assertFalse(subscription.claim_ids)

    def test_an_imported_subscription_goes_on_from_its_next_date(self):
        subscription = self.subscribe(start="2025-01-01", recurring_next_date="2027-03-15")
        self.daily_job("2027-04-15")
        self.assertEqual(
            [start for start, *_ in self.billed(subscription)], ["2027-03-15", "2027-04-15"]
        )

    def test_today_is_the_billing_time_zones(self):
        self.company.billing_tz = "Pacific/Auckland"
        subscription = self.subscribe(start="2027-04-01")
        self.travel("2027-03-31", "10:00:00")
        self.daily_job()
        self.assertFalse(subscription.invoice_ids)
        self.travel("2027-03-31", "12:00:00")
        self.daily_job()
        self.assertEqual(subscription.invoice_ids.invoice_date, day("2027-04-01"))
