from itertools import pairwise

from odoo.exceptions import UserError

from .common import DebitCase


class TestTransitions(DebitCase):
    def test_a_change_of_state_that_no_table_lists_is_refused_even_under_sudo(self):
        item = self.contract().invoice_run_item_ids
        batch = self.collect()
        for record, state, message in (
            (item, "pending", "cannot go from “Billed” to “Waiting”"),
            (batch.collection_ids, "pending", "cannot go from “Executed” to “Waiting”"),
            (batch, "new", "cannot go back"),
        ):
            with self.subTest(record._name), self.assertRaisesRegex(UserError, message):
                record.sudo().state = state

    def test_each_table_covers_its_states(self):
        for name in self.registry.descendants(["state.transitions.mixin"], "_inherit"):
            if not (model := self.env[name])._abstract:
                table, states = model._transitions(), model._fields["state"].get_values(self.env)
                self.assertEqual(set(table), set(states), name)
                self.assertLessEqual(set().union(*table.values()), set(states), name)

    def test_the_books_move_a_debit_along_each_line_of_its_table(self):
        invoice = self.invoice(100, 17)
        debit = invoice.direct_debit_ids
        states = [debit.state]
        for amounts in ([40], [40, 60], [40], [], [100], []):
            invoice._receivable_lines().remove_move_reconcile()
            invoice.matched_payment_ids.filtered(lambda p: p.state != "canceled").action_cancel()
            for amount in amounts:
                self.pay(invoice, amount)
            states.append(debit.state)
        table = {(old, new) for old, news in debit._transitions().items() for new in news}
        self.assertEqual(set(pairwise(states)), table)
