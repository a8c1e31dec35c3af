"""Whatever happens to an invoice, its debits agree with the books."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from odoo import Command

from .common import DebitCase

cents = st.integers(1, 15000).map(lambda amount: amount / 100)
picks = st.integers(0, 11)


def pick(records, number):
    return records[number % len(records)]


class Books(RuleBasedStateMachine):
    def __init__(self, case, seen):
        super().__init__()
        self.case, self.seen = case, seen
        self.savepoint = case.env.cr.savepoint()
        self.invoice = case.invoice(400.01, term=14)

    def teardown(self):
        self.savepoint.close(rollback=True)

    @property
    def debits(self):
        return self.invoice.direct_debit_ids

    def free(self):
        return self.debits.filtered(lambda debit: not debit.collection_id)

    def collectable(self):
        return self.free().filtered("amount_open")

    def partials(self):
        return self.invoice.line_ids.matched_credit_ids

    @precondition(lambda self: self.invoice.amount_residual)
    @rule(amount=cents, how=st.sampled_from(["pay", "credit"]))
    def settle(self, amount, how):
        self.seen.add(how)
        getattr(self.case, how)(self.invoice, amount)

    @precondition(lambda self: len(self.free()) > 1)
    @rule(number=picks, amount=cents, day=st.integers(1, 28))
    def edit(self, number, amount, day):
        self.seen.add("edit")
        giver, taker = pick(self.free(), number), pick(self.free(), number + 1)
        amount = min(amount, giver.amount - 0.01)
        self.invoice.direct_debit_ids = [
            Command.update(giver.id, {"amount": giver.amount - amount}),
            Command.update(
                taker.id, {"amount": taker.amount + amount, "date": f"2027-04-{day:02}"}
            ),
        ]

    @rule()
    def regenerate(self):
        self.invoice.action_regenerate_direct_debits()

    @precondition(collectable)
    @rule(number=picks)
    def execute(self, number):
        self.seen.add("execute")
        date = pick(self.collectable(), number).date
        expected = {debit: debit.amount_open for debit in self.debits}
        taken = self.collectable().filtered(lambda debit: debit.date == date)
        batch = self.case.collect(date, date)
        assert sorted(batch.payment_ids.mapped("amount")) == sorted(expected[d] for d in taken)
        expected.update(dict.fromkeys(taken, 0))
        assert {debit: debit.amount_open for debit in self.debits} == expected

    @precondition(lambda self: self.debits.collection_id)
    @rule(number=picks, whole_batch=st.booleans())
    def cancel(self, number, whole_batch):
        self.seen.add("cancel")
        collection = pick(self.debits.collection_id, number)
        (collection.batch_id if whole_batch else collection).action_cancel()
        assert collection.payment_id.state == "canceled"

    @precondition(partials)
    @rule(number=picks)
    def unreconcile(self, number):
        self.seen.add("unreconcile")
        pick(self.partials(), number).unlink()

    @invariant()
    def debits_agree_with_the_books(self):
        self.case.env.invalidate_all()
        assert round(sum(self.debits.mapped("amount")), 2) == 400.01
        assert round(sum(self.debits.mapped("amount_open")) - self.invoice.amount_residual, 2) == 0
        for debit in self.debits:
            assert 0 <= debit.amount_open <= debit.amount
            assert debit.state == {0: "paid", debit.amount: "unpaid"}.get(
                debit.amount_open, "partial"
            )
            assert (
                len(debit.collection_ids.payment_id.filtered(lambda p: p.state != "canceled")) <= 1
            )


class TestBooks(DebitCase):
    def test_open_amounts_add_up_to_the_residual(self):
        seen = set()
        run_state_machine_as_test(
            lambda: Books(self, seen), settings=settings(max_examples=7, stateful_step_count=14)
        )
        self.assertEqual(seen, {"pay", "credit", "edit", "execute", "cancel", "unreconcile"})
