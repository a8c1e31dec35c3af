"""The overview, Check Billing, prepared batches, the settings' check list and the portal."""

import json

from odoo.exceptions import AccessError
from odoo.tests import HttpCase

from odoo.addons.invoice_run.tests.common import INVOICING, MANAGER, day

from .common import DebitCase


class TestOverview(DebitCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.manager = cls.new_user("max", MANAGER)
        cls.indicators = cls.env["billing.indicator"].with_user(cls.manager)

    def found(self, xml_id):
        """The records that a figure opens, which must be as many as it says."""
        self.env.invalidate_all()
        indicator = self.env.ref(xml_id).with_user(self.manager)
        action = json.loads(json.dumps(indicator.action_open(), default=str))
        records = indicator.env[action["res_model"]].search(action["domain"])
        self.assertEqual(indicator.count, len(records))
        return records

    def findings(self):
        checks = self.indicators.search([("section", "=", "check")])
        self.env.invalidate_all()
        return {check.name: check.count for check in checks if check.count}

    def test_every_figure_opens_its_records(self):
        invoice = self.contract()
        self.match_with_statement(self.collect().payment_ids)
        self.subscribe(sale_subscription_line_ids=[])
        self.daily_job("2027-04-05")
        counts = {
            name.split("_", 2)[-1]: len(self.found(name))
            for name in self.env["billing.indicator"].search([]).get_external_id().values()
        }
        self.assertGreater(len(counts), 12)
        self.assertEqual(
            self.found("monthly_invoice.indicator_overdue"), invoice.direct_debit_ids[1]
        )
        self.assertEqual(len(self.found("invoice_run.indicator_failed_items")), 1)
        amounts = [
            self.env.ref(f"monthly_invoice.indicator_{n}").amount_text
            for n in ("expected", "collected")
        ]
        self.assertEqual(amounts, ["900.00\xa0€", "100.00\xa0€"])
        with self.assertRaises(AccessError):
            self.indicators.with_user(self.new_user("ada", INVOICING)).search([])

    def test_sound_books_give_no_finding(self):
        credited = self.contract()
        credited._reverse_moves(cancel=True)
        credited.copy().action_post()
        self.subscribe().recurring_next_date = "2027-03-30"
        self.subscribe().action_pause()
        for payment in self.collect(date_to="2027-03-31").payment_ids:
            self.match_with_statement(payment)
        self.travel("2027-03-20")
        self.assertEqual(self.findings(), {})

    def test_each_broken_promise_is_found(self):
        invoice = self.contract()
        twice = invoice.copy()
        forgotten, misdated = self.subscribe(), self.subscribe()
        self.env.flush_all()
        self.env.cr.execute(
            "UPDATE sale_subscription SET recurring_next_date = '2030-01-01' WHERE id = %s;"
            "UPDATE direct_debit SET amount = 99 WHERE id = %s",
            [misdated.id, invoice.direct_debit_ids[5].id],
        )
        self.travel("2027-03-20")
        self.assertEqual(self.found("invoice_run.indicator_unbilled_periods"), forgotten | misdated)
        self.assertEqual(self.found("invoice_run.indicator_billed_twice"), invoice | twice)
        self.assertEqual(self.found("monthly_invoice.indicator_not_adding_up"), invoice)
        self.assertEqual(
            self.found("monthly_invoice.indicator_not_taken"), invoice.direct_debit_ids[0]
        )

    def test_the_weekly_check_keeps_one_activity_while_it_finds_something(self):
        self.company.billing_user_id = self.manager
        self.subscribe()
        self.travel("2027-03-20")
        activities, ours = self.env["mail.activity"], [("res_model", "=", "billing.indicator")]
        for _ in range(2):
            self.run_cron("invoice_run.cron_check_billing")
        self.assertEqual(activities.search(ours).mapped(lambda a: a.user_id.login), ["max"])
        self.assertIn("unbilled past period", activities.search(ours).summary)
        self.daily_job()
        self.run_cron("invoice_run.cron_check_billing")
        self.assertFalse(activities.search(ours))

    def test_a_batch_is_prepared_once_a_month_and_leaves_nothing_behind(self):
        self.category.write({"prepare_batches": True, "batch_day": 20})
        self.contract()
        self.contract(category_id=self.category.copy({"prepare_batches": False}).id)
        for today in ("2027-03-20", "2027-03-21", "2027-04-19", "2027-04-22"):
            self.travel(today)
            self.run_cron("monthly_invoice.cron_prepare_batches")
        batches = self.env["direct.debit.batch"].search([], order="id")
        self.assertRecordValues(
            batches,
            [
                {"state": "new", "date_from": day("2027-03-12"), "date_to": day(end)}
                for end in ("2027-04-30", "2027-05-31")
            ],
        )
        batches.payment_method_line_id = self.method
        self.assertEqual(batches.mapped("amount_total"), [200, 300])
        self.assertEqual(batches.activity_ids.user_id, self.env.ref("base.user_admin"))

    def test_the_settings_say_what_is_missing(self):
        (self.bank.inbound_payment_method_line_ids - self.method).unlink()
        settings = self.env["res.config.settings"]
        self.assertFalse(settings.create({}).direct_debit_missing)
        self.method.payment_account_id = self.company.email = False
        self.assertRegex(settings.create({}).direct_debit_missing, "outstanding.*\n.*email")
        self.assertEqual(
            settings.create({}).action_mend_direct_debits()["res_model"], "res.company"
        )
        self.assertNotIn("outstanding", settings.create({}).direct_debit_missing)
        self.method.unlink()
        place = self.env["direct.debit.batch"]._set_up_action()["res_model"]
        self.assertEqual(settings.create({}).action_mend_direct_debits()["res_model"], place)


class TestPortal(DebitCase, HttpCase):
    def test_a_customer_sees_their_own_schedule_and_no_other(self):
        own, other = self.invoice(), self.invoice(777, partner_id=self.new_customer("Other One").id)
        self.pay(own, 130)
        user = self.new_user("client", "base.group_portal")
        user.write({"password": "client-secret"})
        user.partner_id.parent_id = self.customer
        own.message_subscribe(self.customer.ids)
        self.authenticate("client", "client-secret")
        page = self.url_open(f"/my/invoices/{own.id}").text
        self.assertRegex(page, r"(?s)Your direct debits.*>Paid otherwise<.*70\.00.*Scheduled")
        self.collect("2027-04-01", "2027-05-31")
        for url in (f"/my/invoices/{own.id}", "/my/invoices"):
            page = self.url_open(url).text
            self.assertIn("To be collected on 04/01/2027", page)
            self.assertNotRegex(page, r">\s*(Already )?Paid(:|\s*<)")
        refused = self.url_open(f"/my/invoices/{other.id}")
        self.assertNotIn("Your direct debits", refused.text)
        self.assertNotIn("259.00", refused.text)
