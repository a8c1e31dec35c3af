from odoo.exceptions import AccessError

from odoo.addons.account.models.account_move import AccountMove
from odoo.addons.invoice_run.models.chunked_job import taking_shortcuts
from odoo.addons.invoice_run.tests.common import INVOICING, MANAGER

from .common import DebitCase


class TestBulk(DebitCase):
    def queries(self, job):
        self.env.flush_all()
        self.env.invalidate_all()
        before = self.env.cr.sql_log_count
        job()
        self.env.flush_all()
        return self.env.cr.sql_log_count - before

    def test_more_invoices_and_debits_take_no_more_queries(self):
        def round_of(count):
            partners = self.env["res.partner"].create(
                [{"name": f"C{n}", "customer_rank": 1} for n in range(count)]
            )
            term = {"payment_term_id": self.term(6).id}
            self.env["sale.subscription"].create(
                [
                    self.subscription_values(self.three_years, partner_id=p.id, **term)
                    for p in partners
                ]
            )
            return self.queries(self.daily_job), self.queries(self.batch().action_execute)

        round_of(1)
        few, many = round_of(2), round_of(32)
        self.assertEqual(len(self.env["account.payment"].search([])), 35)
        self.assertLess(many[0] - few[0], 20)
        self.assertLess(many[1] - few[1], 20)

    def test_reconciled_payments_are_those_that_odoo_finds(self):
        invoice = self.invoice()
        self.credit(invoice, 20)
        by_hand, batch = self.pay(invoice, 30), self.collect(date_to="2027-04-30")
        self.assertEqual(invoice.reconciled_payment_ids, by_hand | batch.payment_ids)
        moves = self.env["account.move"].search([])
        moves.invalidate_recordset(["reconciled_payment_ids"])
        with taking_shortcuts(self.env):
            ours = {move: move.reconciled_payment_ids for move in moves}
        with self.env.protecting([moves._fields["reconciled_payment_ids"]], moves):
            AccountMove._compute_reconciled_payment_ids(moves)
        self.assertEqual({move: move.reconciled_payment_ids for move in moves}, ours)


class TestStopping(DebitCase):
    def test_a_stopped_batch_keeps_what_is_done_and_can_go_on(self):
        self.contract()
        self.set_limits(inline_limit=8, chunk_size=3)
        batch = self.batch(date_to="2027-12-31").with_user(self.new_user("max", MANAGER))
        batch.action_execute()
        batch._work_chunk()
        with self.assertRaises(AccessError):
            batch.with_user(self.new_user("ada", INVOICING)).action_stop()
        batch.action_stop()
        self.assertRecordValues(
            batch, [{"is_working": False, "payment_count": 3, "failed_count": 7}]
        )
        self.assertIn("Stopped by max", batch.collection_ids[-1].reason)
        batch.action_retry_failed()
        self.assertEqual(batch.payment_count, 10)

    def test_a_large_run_is_stopped_by_the_worker(self):
        self.set_limits(inline_limit=1, chunk_size=2)
        subscriptions = self.env["sale.subscription"].union(*(self.subscribe() for _ in range(5)))
        dues = self.env["invoice.source.subscription"]._find_due(subscriptions)
        run = (
            self.env["invoice.run"]._bill(dues, "daily").with_user(self.new_user("ada", INVOICING))
        )
        run._start()
        run._work_chunk()
        run.action_stop()
        self.assertTrue(run.is_stopping)
        self.run_cron()
        self.assertRecordValues(run, [{"is_working": False, "billed_count": 2, "failed_count": 3}])
        self.daily_job("2027-03-11")
        self.assertEqual(len(subscriptions.invoice_ids), 5)
