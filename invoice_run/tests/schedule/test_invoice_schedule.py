from datetime import datetime

from odoo import Command
from odoo.exceptions import AccessError, UserError, ValidationError
from odoo.tests import Form

from ..common import INVOICING, MANAGER, SALES
from ..schedule_case import ScheduleCase


class TestTiming(ScheduleCase):
    def test_a_week_in_madrid(self):
        self.travel("2018-12-05")
        schedule = self.new_schedule(unit="weeks")
        self.assertEqual(schedule.next_execution, datetime(2018, 12, 10, 7))
        self.assertIn("08:00 (Europe/Madrid)", schedule.next_execution_text)
        self.tick("2018-12-10", "06:59:00")
        self.assertFalse(schedule.execution_ids)
        self.tick("2018-12-10", "07:00:00")
        run = schedule.execution_ids.run_id
        self.assertEqual(run.datetime_start, datetime(2018, 12, 2, 23))
        self.assertEqual(run.datetime_end, datetime(2018, 12, 9, 22, 59, 59))
        self.assertEqual(schedule.last_result, "success")
        self.assertIn("10 Dec 2018, 08:00", schedule.last_execution_text)

    def test_frequencies_and_a_moved_execution(self):
        fortnight = self.new_schedule(unit="weeks", frequency=2, date_end="2027-03-28")
        quarter, moved = self.new_schedule(frequency=3), self.new_schedule()
        moved.next_execution = "2027-04-03 08:00:00"
        self.tick("2027-04-03")
        self.assertEqual(self.periods(fortnight), [("2027-03-01", "2027-03-14")])
        self.assertEqual(self.periods(quarter), [("2027-01-01", "2027-03-31")])
        self.assertEqual(self.periods(moved), [("2027-03-03", "2027-04-02")])
        self.assertEqual(moved.next_execution, datetime(2027, 5, 3, 8))
        self.assertFalse(fortnight.next_execution)
        fortnight.date_end = False
        self.assertEqual(fortnight.next_execution, datetime(2027, 3, 29, 6))

    def test_missed_executions_are_caught_up_in_order_by_the_cron(self):
        schedule = self.client_schedule(next_execution="2026-12-31 07:00:00")
        self.run_cron("invoice_run.cron_schedules")
        expected = [
            ("2026-11-30", "2026-12-30"),
            ("2026-12-31", "2027-01-30"),
            ("2027-01-31", "2027-02-27"),
        ]
        self.assertEqual(self.periods(schedule), expected)
        lines = self.invoices(schedule).invoice_line_ids
        self.assertEqual([(str(x.start_date), str(x.end_date)) for x in lines], expected)
        self.assertEqual(schedule.next_execution, datetime(2027, 3, 31, 6))

    def test_changes_of_rhythm(self):
        schedule = self.new_schedule()
        schedule.unit = "weeks"
        self.assertEqual(schedule.next_execution, datetime(2027, 3, 15, 7))
        self.tick("2027-03-15")
        schedule.frequency = 2
        self.assertEqual(schedule.next_execution, datetime(2027, 3, 22, 7))
        schedule.date_start = "2027-05-01"
        self.assertEqual(schedule.next_execution, datetime(2027, 5, 3, 6))

    def test_a_failure_is_retried_and_told_once(self):
        journal = self.env["account.journal"].create({"name": "T", "code": "T", "type": "sale"})
        schedule = self.client_schedule(journal_id=journal.id)
        journal.active = False
        self.tick("2027-04-01")
        self.tick("2027-04-02")
        self.assertRecordValues(schedule.execution_ids, [{"state": "error", "failures": 2}])
        self.assertEqual(schedule.activity_ids.user_id, self.admin)
        self.assertEqual(len(schedule.activity_ids), 1)
        self.assertIn("archived journal", schedule.failure)
        journal.active = True
        self.tick("2027-04-03")
        self.assertEqual(self.invoices(schedule).mapped("name"), ["T/2027/00001"])
        self.assertEqual(schedule.last_result, "success")
        self.assertFalse(schedule.activity_ids)

    def test_a_period_that_cannot_be_planned_holds_up_the_later_ones(self):
        rule = self.new_filter("Gone", "subscription")
        schedule, other = self.new_schedule(subscription_filter_id=rule.id), self.new_schedule()
        self.env.cr.execute('UPDATE invoice_run_filter SET domain = \'[("x_gone", "=", 1)]\'')
        self.env.invalidate_all()
        self.tick("2027-05-01")
        self.assertIn("Gone", schedule.failure)
        self.assertEqual((len(schedule.execution_ids), len(other.execution_ids)), (1, 2))
        rule.domain = "[]"
        schedule.action_run_now()
        self.assertEqual(schedule.execution_ids.mapped("state"), ["success"] * 2)
        self.assertEqual(self.periods(schedule), self.periods(other))


class TestParameters(ScheduleCase):
    def test_preview_period(self):
        preview = self.env["invoice.schedule"].preview_period
        text = (
            "Interval = 2w\nInvoiceDate = end-1\nInvoiceRunFilter = Mine\nTransactionFilters = A,B"
        )
        self.assertEqual(
            preview(text, "2025-05-14"),
            {"start": "2025-04-28", "end": "2025-05-11", "invoice_date": "2025-05-10"},
        )
        self.assertEqual(
            preview("", "2025-05-14"),
            {"start": "2025-04-01", "end": "2025-04-30", "invoice_date": "2025-05-14"},
        )
        with self.assertRaisesRegex(ValidationError, "Alignment cannot be “last”"):
            preview("alignment=last", "2025-05-14")
        with self.assertRaisesRegex(ValidationError, "14/05/2025"):
            preview("", "14/05/2025")

    def test_gaps_and_overlaps_between_periods_are_named(self):
        for parameters, unit, warning in (
            ("Interval = 2w", "months", "no period has the days from 03/29/2027 to 04/11/2027"),
            ("Interval = 3m", "months", "two have the days from 02/01/2027 to 03/31/2027"),
            ("Interval = 1w", "weeks", False),
            ("Interval = 26-25\nAlignment = current", "months", False),
        ):
            schedule = self.new_schedule(parameters=parameters, unit=unit)
            self.assertIn(warning, schedule.period_warning or [False])
        half = self.new_schedule(parameters="Interval = 16-31\nAlignment = current")
        self.assertIn("from 04/01/2027 to 04/15/2027", half.coming_periods)

    def test_pasting_in_the_form_and_the_double_shift(self):
        mine = self.new_filter("MySubscriptions", "subscription")
        with Form(self.env["invoice.schedule"]) as form:
            form.name = "Second half"
            form.parameters = "interval=16-31\n invoicerunfilter = mysubscriptions"
            self.assertIn("Double shift", form.period_warning)
            self.assertIn("02/16/2027", form.coming_periods)
            form.alignment = "current"
            self.assertFalse(form.period_warning)
            self.assertNotIn("02/16/2027", form.coming_periods)
        self.assertRecordValues(
            form.record, [{"interval": "16-31", "subscription_filter_id": mine.id}]
        )

    def test_next_month_a_week_ahead(self):
        wanted, other = (self.subscribe(start="2027-04-01") for _ in range(2))
        self.new_filter("MySubscriptions", "subscription", [("id", "=", wanted.id)])
        self.new_schedule(
            parameters="Alignment = current\nShiftDays = 7\nInvoiceRunFilter = MySubscriptions\n"
            "InvoiceDate = start-3",
            next_execution="2027-03-25 07:00:00",
        )
        self.tick("2027-03-25")
        self.assertEqual(self.billed(wanted), [("2027-04-01", "2027-04-30", 100)])
        self.assertEqual(str(wanted.invoice_ids.invoice_date), "2027-03-29")
        self.assertEqual(wanted.invoice_ids.state, "posted")
        self.assertFalse(other.invoice_ids)

    def test_wrong_settings_are_refused(self):
        for values, cause in [
            ({"parameters": "GenericFilters = Nope"}, "GenericFilters.*Nope"),
            ({"interval": "2y"}, "Interval cannot be “2y”"),
            ({"frequency": 0}, "at least 1"),
            ({"scope": "client"}, "Choose the customer"),
            ({"email_to": "a@example.com; nobody"}, "“nobody”"),
            ({"date_start": "2027-05-01", "date_end": "2027-04-01"}, "ends before"),
            ({"date_start": "2027-05-01", "next_execution": "2027-04-01"}, "before the schedule"),
        ]:
            with self.assertRaisesRegex(ValidationError, cause), self.env.cr.savepoint():
                self.new_schedule(**values)


class TestClient(ScheduleCase):
    def manual_invoice(self):
        line = Command.create({"product_id": self.product.id})
        invoice = self.env["account.move"].create(
            {"move_type": "out_invoice", "partner_id": self.customer.id, "invoice_line_ids": [line]}
        )
        invoice.action_post()
        return invoice.name

    def test_numbers_are_the_schedules_own_and_drawn_at_posting(self):
        journal = self.env["account.journal"].create({"name": "P", "code": "TEL", "type": "sale"})
        schedule = self.client_schedule(journal_id=journal.id, delivery="draft")
        before = self.manual_invoice()
        self.run_now(schedule).action_discard_drafts()
        run = self.run_now(schedule)
        self.assertFalse(self.invoices(schedule).name)
        run.action_post_drafts()
        schedule.delivery = "post"
        self.tick("2027-04-01")
        names = self.invoices(schedule).mapped("name")
        self.assertEqual(names, ["TEL/2027/00001", "TEL/2027/00002"])
        self.assertEqual((before, self.manual_invoice()), ("INV/2027/00001", "INV/2027/00002"))

    def test_run_now_bills_the_last_period_once_and_keeps_the_next_execution(self):
        schedule = self.client_schedule()
        runs = {self.run_now(schedule) for _ in range(3)}
        self.assertEqual(len(runs), 1)
        self.assertEqual(runs.pop().item_ids.mapped("state"), ["billed", "skipped"])
        self.assertEqual(set(self.periods(schedule)), {("2027-02-01", "2027-02-28")})
        self.assertEqual((schedule.invoice_count, self.invoices(schedule).amount_total), (1, 20))
        self.assertEqual(schedule.next_execution, datetime(2027, 4, 1, 6))
        schedule.next_execution = "2027-03-15 07:00:00"
        self.assertIn("shares days", schedule.period_warning)

    def test_mail_goes_to_the_schedules_addresses_or_nowhere(self):
        silent = self.client_schedule(delivery="send")
        mailed = self.client_schedule(email_to="one@example.com; Two <two@example.com>")
        self.tick("2027-04-01")
        self.assertFalse(self.invoices(silent).sending_data)
        self.run_cron("account.ir_cron_account_move_send")
        recipients = self.invoices(mailed).message_ids.notified_partner_ids
        self.assertEqual(sorted(recipients.mapped("email")), ["one@example.com", "two@example.com"])

    def test_rights(self):
        schedule = self.client_schedule()
        clerk, seller = self.new_user("clerk", INVOICING), self.new_user("seller", SALES)
        manager = self.new_user("manager", MANAGER)
        for forbidden in (
            schedule.with_user(seller).action_run_now,
            schedule.with_user(seller).action_preview,
            lambda: schedule.with_user(clerk).write({"frequency": 2}),
            lambda: schedule.with_user(manager).write({"execution_index": 5}),
        ):
            self.assertRaises(AccessError, forbidden)
        schedule.with_user(manager).next_execution = "2027-04-03 08:00:00"
        schedule.with_user(clerk).action_preview()
        run = self.run_now(schedule.with_user(clerk))
        self.assertEqual(run.billed_count, 1)
        self.assertRaises(AccessError, run.with_user(seller).action_discard_drafts)
        elsewhere = self.env["res.company"].create({"name": "Elsewhere"})
        clerk.write({"company_id": elsewhere.id, "company_ids": elsewhere.ids})
        self.assertRaises(AccessError, schedule.with_user(clerk).action_run_now)
        self.assertRaises(AccessError, self.by_hand().with_user(clerk).action_run_now)
        schedule.active = False
        self.assertRaisesRegex(UserError, "archived", schedule.action_run_now)
