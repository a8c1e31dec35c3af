from odoo.addons.invoice_run.tests.common import BillingCase
from odoo.addons.queue_job.job import Job


class TestLanes(BillingCase):
    def start(self, count):
        values = self.subscription_values(self.new_template())
        subscriptions = self.env["sale.subscription"].create([dict(values) for _ in range(count)])
        dues = self.env["invoice.source.subscription"]._find_due(subscriptions)
        run = self.env["invoice.run"]._bill(dues, "daily")
        run._start()
        return run

    def waiting(self):
        return self.env["queue.job"].search([("state", "=", "pending")], order="id")

    def test_a_small_run_needs_no_queue(self):
        self.assertEqual((self.start(2).state, len(self.waiting())), ("done", 0))

    def test_lanes_take_chunks_until_the_run_is_done(self):
        self.set_limits(inline_limit=1, chunk_size=2, lanes=2)
        run = self.start(7)
        run._hand_over()
        self.assertEqual(self.waiting().mapped("channel"), ["root.billing"] * 2)
        while waiting := self.waiting():
            job = Job.load(self.env, waiting[0].uuid)
            job.set_started()
            job.store()
            job.perform()
        self.assertRecordValues(run, [{"state": "done", "billed_count": 7}])

    def test_the_cron_does_the_work_when_no_runner_does(self):
        self.set_limits(inline_limit=1)
        run = self.start(3)
        self.run_cron()
        self.assertRecordValues(run, [{"state": "done", "billed_count": 3}])
