from unittest.mock import patch

from odoo import Command
from odoo.exceptions import AccessError, UserError
from odoo.tools import mute_logger

from ..common import INVOICING, MANAGER, SALES, BillingCase

DAILY = "subscription_oca.ir_cron_subscription_management"


class TestRuns(BillingCase):
    def subscribe_many(self, count, **template):
        values = self.subscription_values(self.new_template(**template))
        return self.env["sale.subscription"].create([dict(values) for _ in range(count)])

    def break_(self, subscription):
        journal = self.env["account.journal"].create(
            {"name": "Old sales", "code": "OLD", "type": "sale", "active": False}
        )
        subscription.journal_id = journal
        return journal

    def test_a_day_with_nothing_due_leaves_no_run(self):
        self.subscribe(start="2027-04-01")
        self.daily_job()
        self.assertFalse(self.runs())

    def test_one_of_a_hundred_fails_alone_and_is_retried_alone(self):
        subscriptions = self.subscribe_many(100, invoicing_mode="invoice")
        journal = self.break_(subscriptions[41])
        self.daily_job()
        run = self.runs()
        self.assertRecordValues(run, [{"billed_count": 99, "failed_count": 1, "state": "failed"}])
        failed = run.item_ids.filtered(lambda item: item.state == "failed")
        self.assertEqual(failed.res_id, subscriptions[41].id)
        self.assertIn("archived journal", failed.reason)
        self.assertEqual(
            sorted(subscriptions.invoice_ids.mapped("sequence_number")), [*range(1, 100)]
        )
        shown = self.env["account.move"].search(run.action_view_invoices()["domain"])
        self.assertEqual((shown, shown.invoice_run_id), (subscriptions.invoice_ids, run))
        journal.active = True
        run.with_user(self.new_user("ada", INVOICING)).action_retry_failed()
        self.assertRecordValues(run, [{"billed_count": 100, "failed_count": 0, "state": "done"}])
        self.assertEqual(len(subscriptions.invoice_ids), 100)

    def test_an_sql_error_fails_alone(self):
        first, second = self.subscribe_many(2)
        prepare = type(first)._prepare_account_move

        def faulty(subscription, lines):
            if subscription == first:
                subscription.env.cr.execute("SELECT 1 / 0")
            return prepare(subscription, lines)

        with patch.object(type(first), "_prepare_account_move", faulty), mute_logger("odoo"):
            self.daily_job()
        self.assertEqual((len(first.invoice_ids), len(second.invoice_ids)), (0, 1))
        self.assertIn("division by zero", self.runs().item_ids[0].reason)

    def test_a_failure_is_tried_again_daily_and_then_no_longer_shown_as_one(self):
        subscription = self.subscribe(sale_subscription_line_ids=[])
        self.daily_job()
        self.daily_job()
        first = self.runs()
        self.assertRecordValues(
            first.item_ids, [{"reason": "The subscription has no lines to bill."}]
        )
        subscription.sale_subscription_line_ids = [Command.create({"product_id": self.product.id})]
        self.daily_job("2027-03-11")
        self.assertRecordValues(first, [{"state": "done", "skipped_count": 1}])
        self.assertEqual(len(subscription.invoice_ids), 1)

    def test_the_button_raises_a_failure_and_keeps_nothing(self):
        subscription = self.subscribe(self.new_template(invoicing_mode="invoice"))
        self.break_(subscription)
        with self.assertRaisesRegex(UserError, "archived journal"):
            subscription.manual_invoice()
        self.assertFalse(self.runs())

    def test_a_paused_subscription_is_shown_as_skipped_once(self):
        self.subscribe().action_pause()
        self.daily_job()
        self.daily_job("2027-03-11")
        self.assertRecordValues(
            self.runs().item_ids, [{"state": "skipped", "reason": "The subscription is paused."}]
        )

    def test_a_large_run_goes_to_the_cron_and_sees_later_changes(self):
        self.set_limits(inline_limit=3, chunk_size=2)
        subscriptions = self.subscribe_many(6)
        dues = self.env["invoice.source.subscription"]._find_due(subscriptions)
        run = self.env["invoice.run"]._bill(dues, "daily")
        run._start()
        self.assertRecordValues(run, [{"state": "running", "queued_count": 6, "progress": 0}])
        run._work_chunk()
        self.assertEqual((run.billed_count, round(run.progress)), (2, 33))
        subscriptions[2].manual_invoice()
        subscriptions[3].action_pause()
        self.run_cron()
        self.assertRecordValues(run, [{"state": "done", "billed_count": 4, "skipped_count": 2}])
        self.assertEqual([len(s.invoice_ids) for s in subscriptions], [1, 1, 1, 0, 1, 1])

    def test_the_real_daily_job(self):
        self.set_limits(chunk_size=2)
        subscriptions = self.subscribe_many(3)
        self.run_cron(DAILY)
        self.assertEqual(len(subscriptions.invoice_ids), 3)
        self.assertRecordValues(self.runs(), [{"state": "done", "origin": "daily"}])

    def test_queries_do_not_grow_with_each_draft(self):
        def queries(count):
            self.subscribe_many(count)
            self.env.invalidate_all()
            before = self.env.cr.sql_log_count
            self.daily_job()
            return self.env.cr.sql_log_count - before

        queries(1)
        self.assertLess(queries(42) - queries(2), 40 * 2)

    def test_who_may_do_what(self):
        subscription = self.subscribe()
        employee, seller = self.new_user("eve"), self.new_user("sam", SALES)
        for method in ("manual_invoice", "generate_invoice", "cron_subscription_management"):
            with self.assertRaises(AccessError):
                getattr(subscription.with_user(employee), method)()
        action = subscription.with_user(seller).manual_invoice()
        self.assertEqual(action["res_id"], subscription.invoice_ids.id)
        run = self.runs()
        with self.assertRaises(AccessError):
            run.with_user(seller).action_retry_failed()
        with self.assertRaises(AccessError):
            run.with_user(self.new_user("max", MANAGER)).state = "failed"


class TestCompanies(BillingCase):
    def test_each_is_billed_in_its_own_company_currency_language_and_position(self):
        other = self.new_company()
        self.env["res.lang"]._activate_lang("fr_FR")
        self.customer.lang = "fr_FR"
        env = self.env(context={"allowed_company_ids": other.ids})
        exports = other.income_account_id.with_env(env).copy()
        mapping = {"account_src_id": other.income_account_id.id, "account_dest_id": exports.id}
        position = env["account.fiscal.position"].create(
            {"name": "Export", "account_ids": [Command.create(mapping)]}
        )
        self.pricelist.company_id = False
        mine = self.subscribe()
        theirs = self.subscribe(company_id=other.id, fiscal_position_id=position.id)
        self.daily_job()
        self.assertRecordValues(
            theirs.invoice_ids,
            [
                {
                    "company_id": other.id,
                    "currency_id": self.euro.id,
                    "fiscal_position_id": position.id,
                }
            ],
        )
        self.assertEqual(theirs.invoice_ids.invoice_line_ids.account_id, exports)
        self.assertIn("10/03/2027", theirs.invoice_ids.invoice_line_ids.name)
        self.assertEqual(
            mine.invoice_ids.invoice_line_ids.account_id, self.company.income_account_id
        )
        stranger = self.new_user("max", MANAGER, company_id=other.id, company_ids=other.ids)
        for model in ("invoice.run", "invoice.run.item", "invoice.claim"):
            self.assertEqual(self.env[model].with_user(stranger).search([]).company_id, other)
