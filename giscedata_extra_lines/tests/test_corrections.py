"""The amounts follow whatever happens to the invoices."""

from hypothesis import example, given, settings
from hypothesis import strategies as st

from odoo.exceptions import AccessError, UserError

from odoo.addons.invoice_run.tests.common import INVOICING

from .common import ExtraCase


class TestCorrections(ExtraCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.line = cls.extra()
        cls.contract.manual_invoice()
        cls.invoice = cls.contract.invoice_ids

    def test_editing_and_deleting(self):
        self.assertEqual(self.amounts(self.line), (30, 60, 30, 60))
        self.invoice.button_draft()
        self.assertEqual(self.amounts(self.line), (0, 90, 30, 60))
        for change, pending in (
            ({"price_unit": 20}, 70),
            ({"quantity": 2}, 50),
            ({"discount": 25}, 60),
        ):
            self.items(self.invoice).write(change)
            self.assertEqual(self.amounts(self.line)[3], pending)
        self.items(self.invoice).unlink()
        self.assertEqual(self.amounts(self.line), (0, 90, 0, 90))
        self.offer(self.invoice).action_add()
        self.assertEqual(self.amounts(self.line), (0, 90, 30, 60))
        self.invoice.unlink()
        self.assertEqual(self.amounts(self.line), (0, 90, 0, 90))

    def test_a_cancelled_invoice_comes_back_only_while_its_term_is_free(self):
        self.invoice.button_cancel()
        self.assertEqual(self.amounts(self.line), (0, 90, 0, 90))
        self.invoice.button_draft()
        self.assertEqual(self.amounts(self.line), (0, 90, 30, 60))
        self.invoice.button_cancel()
        self.offer(self.draft()).action_add()
        with self.assertRaisesRegex(UserError, "“Connection” is no longer pending"):
            self.invoice.button_draft()

    def test_nor_does_it_come_back_to_a_line_reduced_since(self):
        self.invoice.button_cancel()
        self.line.price_unit = 20
        with self.assertRaisesRegex(UserError, "no longer pending"):
            self.invoice.button_draft()

    def test_a_credit_note_counts_once_it_is_posted(self):
        note = self.credit(self.invoice, post=False)
        self.assertEqual(self.amounts(self.line), (30, 60, 30, 60))
        note.action_post()
        self.assertEqual(self.amounts(self.line), (0, 90, 0, 90))
        self.assertEqual(self.items(self.bill()).name, "Connection (1/3)")

    def test_reversed_and_reissued(self):
        wizard = self.reversal(self.invoice).with_user(self.new_user("clerk", INVOICING))
        wizard.modify_moves()
        reissued = wizard.new_move_ids
        self.assertEqual(self.amounts(self.line), (0, 90, 30, 60))
        with self.assertRaisesRegex(UserError, "No extra line is due"):
            self.offer(reissued)
        reissued.action_post()
        self.assertEqual(self.items(reissued).mapped("name"), ["Connection (1/3)"])
        self.assertEqual(self.amounts(self.line), (30, 60, 30, 60))
        self.assertEqual(self.items(self.bill()).name, "Connection (2/3)")

    def test_a_rectifying_invoice_goes_by_the_journal_of_the_one_it_corrects(self):
        wizard = self.reversal(self.invoice)
        wizard.modify_moves()
        wizard.new_move_ids.journal_id = self.other_journal
        eligible = self.extra(journal_ids=self.journal.ids)
        self.extra(journal_ids=self.other_journal.ids)
        self.assertEqual(self.offer(wizard.new_move_ids).offer_ids.line_id, eligible)
        note = self.invoice._reverse_moves([{"journal_id": self.other_journal.id}])
        self.offer(note).action_add()
        self.assertEqual((note.amount_total, eligible.total_amount_pending), (100, 60))

    def test_a_duplicate_consumes_nothing(self):
        self.invoice.copy().action_post()
        self.assertEqual(self.amounts(self.line), (30, 60, 30, 60))

    def test_an_excess_is_given_back(self):
        self.invoice.button_draft()
        self.items(self.invoice).price_unit = 100
        self.assertEqual(self.line.state, "overbilled")
        items = self.items(self.bill())
        self.assertRecordValues(items, [{"name": "Connection (balance)", "price_subtotal": -10}])
        self.assertEqual(self.line.state, "done")

    def test_the_link_and_the_currency_stay(self):
        self.invoice.button_draft()
        with self.assertRaises(AccessError):
            self.items(self.invoice).with_user(
                self.new_user("clerk", INVOICING)
            ).extra_line_id = False
        with self.assertRaisesRegex(UserError, "before changing the currency"):
            self.invoice.currency_id = self.env.ref("base.USD")


class TestAnyOrder(ExtraCase):
    ACTS = ("bill", "post", "cancel", "revive", "delete", "credit", "part", "reissue")

    def act(self, name, number, contract):
        """Do it to one of the invoices that allow it, if there is one."""
        if name == "bill":
            return self.bill(contract)
        states = {"post": ["draft"], "delete": ["draft"], "revive": ["cancel"]}
        states["cancel"] = ["draft", "posted"]
        moves = contract.invoice_ids.sorted("id").filtered(
            lambda move: move.state in states.get(name, ["posted"])
        )
        if not moves:
            return None
        move = moves[number % len(moves)]
        if name == "revive":
            try:
                with self.env.cr.savepoint():
                    move.button_draft()
            except UserError as error:
                self.assertIn("cannot go back to draft", str(error))
        elif name == "part":
            self.items(self.credit(move, post=False)).price_unit /= 2
        else:
            {
                "post": move.action_post,
                "cancel": move.button_cancel,
                "delete": move.unlink,
                "credit": lambda: self.credit(move),
                "reissue": lambda: self.reversal(move).modify_moves(),
            }[name]()
        return move

    def in_the_books(self, contract, account):
        posted = contract.invoice_ids.filtered(lambda move: move.state == "posted").line_ids
        return -sum(item.balance for item in posted if item.account_id == account)

    def test_exactly_the_subtotal_is_billed_in_the_end(self):
        account, done = self.journal.default_account_id.copy(), set()
        drafts = self.subscribe(self.drafting)

        @settings(max_examples=8)
        @example(313, 3, True, [(name, 0) for name in self.ACTS])
        @example(-45001, 2, False, [("post", 0), ("reissue", 0), ("delete", 0), ("bill", 0)])
        @example(9000, 1, True, [("part", 0), ("credit", 0), ("bill", 0), ("cancel", 2)])
        @given(
            st.integers(-50000, 50000).filter(bool),
            st.integers(1, 4),
            st.booleans(),
            st.lists(
                st.tuples(st.sampled_from(self.ACTS), st.integers(0, 5)), min_size=4, max_size=8
            ),
        )
        def check(cents, terms, posting, acts):
            savepoint = self.env.cr.savepoint()
            try:
                contract = self.contract if posting else drafts
                line = self.extra(cents / 100, terms, contract, account_id=account.id)
                self.bill(contract)
                for name, number in acts:
                    if self.act(name, number, contract):
                        done.add(name)
                    self.assertAlmostEqual(
                        line.amount_invoiced, self.in_the_books(contract, account)
                    )
                for _ in range(terms + 4):
                    contract.invoice_ids.filtered(lambda move: move.state == "draft").action_post()
                    if line.state != "done":
                        self.bill(contract)
                self.assertAlmostEqual(self.in_the_books(contract, account), cents / 100)
                self.assertEqual(self.amounts(line), (cents / 100, 0, cents / 100, 0))
            finally:
                savepoint.close(rollback=True)

        check()
        self.assertEqual(done, set(self.ACTS))
