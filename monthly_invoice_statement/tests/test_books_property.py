"""The books' state machine with a bank, which knows only the files that it was sent."""

from datetime import date
from typing import NamedTuple

from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, precondition, rule, run_state_machine_as_test

from odoo.addons.monthly_invoice.tests.test_books_property import Books, cents, pick, picks
from odoo.addons.monthly_invoice_sepa.tests import bank

from .common import StatementCase, credit

TOTAL = 400.01


class Entry(NamedTuple):
    xml: str
    credited: tuple[str, ...] = ()  # end-to-end ids
    returned: str | None = None


class BooksAndBank(Books):
    # Each payment stays with the invoice and none is too large, so what is owed can be counted.
    unreconcile = None

    def __init__(self, case, seen):
        case.travel(case.today)
        super().__init__(case, seen)
        self.today = date.fromisoformat(str(case.today))
        self.payments, self.credits = [], []  # amounts that are no debits
        self.online = None  # the transaction that is under way
        self.taken = {}  # by end-to-end id: the amounts in the bank's files
        self.returned, self.reported = set(), set()  # of those: given back, and told so by report
        self.entries, self.imported = [], 0  # the account's history, and how much of it we have

    def collections(self):
        return self.debits.collection_ids

    def unsent(self):
        return self.debits.collection_id.filtered(lambda one: not one.sent_on)

    def returnable(self):
        return self.collections().filtered(
            lambda one: one.end_to_end_id in self.taken.keys() - self.returned
        )

    def credited(self):
        return {name for entry in self.entries[: self.imported] for name in entry.credited}

    def debited(self):
        return {entry.returned for entry in self.entries[: self.imported]} - {None}

    def known_returns(self):
        return self.reported | self.debited()

    def owed(self):
        kept = [self.taken[name] for name in self.taken.keys() - self.known_returns()]
        paid = [*self.payments, *self.credits, *kept, *self.unsent().mapped("amount")]
        return round(TOTAL - sum(paid), 2)

    def payable(self):
        return round(self.owed() - (self.online.amount if self.online else 0), 2)

    # The customer

    @precondition(payable)
    @rule(amount=cents, how=st.sampled_from(["pay", "credit"]))
    def settle(self, amount, how):
        self.seen.add(how)
        amount = min(amount, self.payable())
        getattr(self.case, how)(self.invoice, amount)
        (self.payments if how == "pay" else self.credits).append(amount)

    @precondition(lambda self: self.payable() and not self.online)
    @rule(amount=cents)
    def start_paying_online(self, amount):
        self.online = self.case.pay_online(self.invoice, min(amount, self.payable()))
        self.online.operation = "online_redirect"
        provider = self.online.provider_id
        self.case.method.copy(
            {
                "name": f"Card {provider.id}",
                "payment_provider_id": provider.id,
                "payment_account_id": self.case.outstanding.id,
            }
        )

    @precondition(lambda self: self.online)
    @rule(fails=st.booleans())
    def end_paying_online(self, fails):
        if fails:
            self.online._set_canceled()
        else:
            self.seen.add("online")
            self.online._set_done()
            self.online._post_process()
            self.payments.append(self.online.amount)
        self.online = None

    # The accountant

    @initialize(stays=st.booleans())
    def begin_with_a_debit_at_the_bank(self, stays):
        self.execute(0, keep=False)
        if not stays:
            self.give_back(0, fee=3, by_report=True)

    def to_retry(self):
        return self.collectable().filtered("retry_date")

    @precondition(to_retry)
    @rule(keep=st.booleans())
    def retry(self, keep):
        self.execute(self.collectable().ids.index(self.to_retry()[0].id), keep)

    @precondition(Books.collectable)
    @rule(number=picks, keep=st.booleans())
    def execute(self, number, keep):
        debit, owed = pick(self.collectable(), number), self.owed()
        day = debit.retry_date or debit.date
        batch = self.case.batch(day, day)
        if self.online or debit.is_stopped:
            assert debit.status in ("held", "returned")
            assert not self.online or not batch.debit_count, "collects what is being paid online"
            self.seen.add("hold")
            return
        self.seen.add("retry" if debit.retry_date else "execute")
        before = {one: one.amount_open for one in self.debits}
        batch.action_execute()
        assert debit.batch_id == batch
        assert all(one.amount == before[one.debit_id] for one in batch.collection_ids)
        assert round(sum(batch.payment_ids.mapped("amount")), 2) <= owed
        if not keep:
            self.hand_in(batch)

    @precondition(lambda self: self.unsent() and not self.online)
    @rule(number=picks)
    def send(self, number):
        self.hand_in(pick(self.unsent(), number).batch_id)

    def hand_in(self, batch):
        batch.action_download_file()
        batch.action_mark_sent()
        assert batch.sent_on
        debits = self.case.in_file(batch)
        self.taken |= {debit["id"]: debit["amount"] for debit in debits}
        for day in sorted({debit["date"] for debit in debits}):
            own = [debit for debit in debits if debit["date"] == day]
            xml = credit(
                sum(debit["amount"] for debit in own),
                file=own[0]["file"],
                reference=f"BANK-{len(self.entries)}",
                day=day,
            )
            self.entries.append(Entry(xml, tuple(debit["id"] for debit in own)))
            self.today = max(self.today, date.fromisoformat(day))
        self.case.travel(self.today, "18:00:00")

    @precondition(unsent)
    @rule(number=picks)
    def cancel(self, number):
        pick(self.unsent(), number).action_cancel()

    # The bank

    @precondition(returnable)
    @rule(number=picks, fee=st.sampled_from([3, 0]), by_report=st.booleans())
    def give_back(self, number, fee, by_report):
        collection = pick(self.returnable(), number)
        name = collection.end_to_end_id
        xml = bank.entry(
            self.taken[name] + fee,
            bank.detail(name, self.taken[name]),
            day=self.today,
            more=bank.tag("AcctSvcrRef", f"BANK-{len(self.entries)}"),
        )
        self.entries.append(Entry(xml, returned=name))
        self.returned.add(name)
        if by_report:
            self.seen.add("report")
            self.case.upload(bank.reject(collection, day=self.today))
            self.reported.add(name)

    @precondition(lambda self: self.entries[self.imported :])
    @rule(leave=st.integers(0, 1), overlap=st.integers(0, 2))
    def import_statement(self, leave, overlap):
        end = max(len(self.entries) - leave, self.imported + 1)
        entries = self.entries[max(self.imported - overlap, 0) : end]
        self.case.take(*(entry.xml for entry in entries))
        self.imported = end
        self.seen.update("return" if entry.returned else "match" for entry in entries)

    # What always holds

    @invariant()
    def debits_agree_with_the_books(self):
        self.case.env.invalidate_all()
        assert round(sum(self.debits.mapped("amount")), 2) == TOTAL
        assert round(sum(self.debits.mapped("amount_open")), 2) == self.owed()
        assert round(self.invoice.amount_residual, 2) == self.owed()

    @invariant()
    def never_more_is_collected_than_owed(self):
        assert self.owed() >= 0
        for debit in self.debits:
            live = debit.collection_ids.filtered(lambda one: one.state == "collected")
            assert len(live) <= 1
            assert live.amount <= debit.amount

    @invariant()
    def statuses_agree_with_the_books(self):
        for debit in self.debits:
            assert debit.status == self.status_of(debit)
        if any(debit.status == "to_collect" for debit in self.debits):
            assert self.invoice.payment_state != "paid"
        elif not self.owed() and not self.unsent():
            assert self.invoice.payment_state in ("paid", "reversed")

    def status_of(self, debit):
        names = set(debit.collection_ids.mapped("end_to_end_id"))
        if at_bank := names & self.taken.keys() - self.known_returns():
            return "received" if at_bank <= self.credited() else "to_collect"
        if debit.collection_id:
            return "overdue" if debit.collection_id.collection_date < self.today else "to_collect"
        if not debit.amount_open:
            return "paid_otherwise"
        if self.online and not debit.is_stopped:
            return "held"
        if names & self.known_returns():
            return "returned"
        return "overdue" if debit.date < self.today else "scheduled"

    @invariant()
    def what_no_statement_has_settled_is_outstanding(self):
        expected = [
            *self.payments,
            *self.unsent().mapped("amount"),
            *(self.taken[name] for name in self.taken.keys() - self.credited()),
            *(-self.taken[name] for name in self.reported - self.debited()),
        ]
        found = [round(amount, 2) for amount in self.case.left_outstanding()]
        assert found == sorted(round(amount, 2) for amount in expected)
        assert self.case.lines().mapped("is_reconciled") == [True] * self.imported


class TestBooksAndBank(StatementCase):
    def test_payments_returns_and_statements_in_any_order(self):
        self.method.payment_account_id = False  # as Odoo makes it
        seen = set()
        wanted = {"pay", "credit", "online", "hold", "match", "report", "return", "retry"}
        limits = settings(max_examples=3, stateful_step_count=18, phases=[Phase.generate])
        # Each example leaves some rules out, so seeds are taken until every step has been seen.
        for number in range(20):
            run_state_machine_as_test(
                seed(number)(lambda: BooksAndBank(self, seen)), settings=limits
            )
            if number and wanted <= seen:
                break
        self.assertEqual(wanted - seen, set())
