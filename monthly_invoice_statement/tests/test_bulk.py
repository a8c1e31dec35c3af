"""What matching costs for each debit."""

from .common import StatementCase, credit


class TestBulk(StatementCase):
    def match(self, batch):
        self.env.cr.flush()
        self.env.invalidate_all()
        before = self.env.cr.sql_log_count
        self.take(credit(batch.amount_total, file=batch.sepa_message_id))
        self.env.cr.flush()
        queries = self.env.cr.sql_log_count - before
        self.assertEqual(set(self.states(batch)), {"paid"})
        return queries

    def test_no_query_for_each_debit(self):
        queries = []
        for size in (1, 2, 10):  # the first fills Odoo's caches
            self.travel(self.today)
            queries.append(self.match(self.sent(*[50] * size)))
        self.assertLess(queries[2] - queries[1], 8)

    def test_only_an_invoice_whose_payment_is_followed_gets_a_message(self):
        batch, paid = self.sent(50, 60), self.env.ref("account.mt_invoice_paid")
        invoices, follower = batch.collection_ids.move_id, self.new_user("follower").partner_id
        invoices[0].message_subscribe(follower.ids, paid.ids)
        self.match(batch)
        told = invoices.message_ids.filtered(lambda message: message.subtype_id == paid)
        self.assertEqual(told.mapped("res_id"), invoices[0].ids)
        self.assertEqual(told.notified_partner_ids, follower)
