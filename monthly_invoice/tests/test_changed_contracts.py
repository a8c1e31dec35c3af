"""The debits follow a contract's changes, and a contract's whole life adds up."""

import os
import sys
from datetime import date, timedelta
from fractions import Fraction
from functools import partial
from itertools import cycle

from dateutil.relativedelta import relativedelta
from hypothesis import Phase, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from .common import DebitedCase

DAY, START = timedelta(days=1), date(2027, 1, 1)
ANY_INVOICE = {"include_other_subscriptions": True, "include_small_invoices": True}


class TestDebitsFollow(DebitedCase):
    def test_a_reduction_lowers_each_debit_and_an_ending_clears_the_rest(self):
        subscription = self.yearly()
        self.collect("2027-01-01", "2027-01-31")
        self.change(subscription, "2027-03-10", price_unit=600)
        self.assertEqual(self.open_by_month(subscription), [0, 100, 100] + [50] * 9)
        self.collect("2027-02-01", "2027-04-30")
        subscription.end_on("2027-06-30")
        self.assertEqual(self.open_by_month(subscription), [0] * 4 + [50, 50] + [0] * 6)

    def test_an_ending_clears_the_debits_of_a_rise_too(self):
        subscription = self.yearly()
        self.change(subscription, "2027-03-10", price_unit=2400)
        subscription.end_on("2027-06-30")
        self.assertEqual(self.open_by_month(subscription), [100, 100] + [200] * 4 + [0] * 6)

    def test_a_second_ending_clears_the_days_that_were_charged_again(self):
        subscription = self.yearly()
        self.travel("2027-03-01")
        subscription.end_on("2027-06-30")
        subscription.date = False
        self.daily_job()
        subscription.end_on("2027-09-30")
        self.assertEqual(self.open_by_month(subscription), [100] * 9 + [0] * 3)

    def test_the_rest_and_other_credit_notes_come_off_the_oldest(self):
        by_day, whole = self.yearly("day"), self.yearly()
        by_day.end_on("2027-06-30")
        self.assertEqual(self.open_by_month(by_day), [95.07] + [100] * 5 + [0] * 6)
        credit = whole.invoice_ids._reverse_moves()
        credit.invoice_line_ids.price_unit = 150
        credit.action_post()
        self.assertEqual(self.open_by_month(whole), [0, 50] + [100] * 10)

    def test_debits_past_the_end_are_held_until_someone_decides(self):
        subscription = self.yearly()
        self.travel("2027-07-01")
        subscription.close_subscription()
        batch = self.batch("2027-06-01", "2027-08-31", **ANY_INVOICE)
        self.assertEqual(batch.debit_count, 1)
        self.assertIn("2 debits are left out: the subscription has ended", batch.left_out_text)
        subscription.end_on("2027-06-30", credit_unused=False)
        batch.invalidate_recordset()
        self.assertEqual(batch.debit_count, 3)


class Contract(RuleBasedStateMachine):
    """By day, a day costs its price over the days of its period. That is all the model knows."""

    def __init__(self, case, seen, unit, timing):
        super().__init__()
        self.case, self.seen, self.unit, self.today = case, seen, unit, START
        self.savepoint = case.env.cr.savepoint()
        case.travel(START)
        self.subscription = case.contract_of(365, unit, template={"billing_timing": timing})
        self.prices = dict.fromkeys((START + DAY * n for n in range(5 * 365)), 365)
        self.paused, self.pause, self.last_day = set(), None, None

    def pass_days(self, days):
        self.today += DAY * days
        self.case.daily_job(self.today)

    @rule(days=st.integers(1, 150))
    def wait(self, days):
        self.pass_days(days)

    @precondition(lambda self: not self.last_day)
    @rule(offset=st.integers(-70, 70), seats=st.integers(1, 5), price=st.integers(1, 900))
    def change(self, offset, seats, price):
        self.seen.add("change")
        day = max(self.today + DAY * offset, START)
        lines = self.subscription.sale_subscription_line_ids
        lines = lines.filtered(
            lambda x: not x.date_end or x.date_end >= max(day, x.date_start or day)
        )
        lines.change_from(day, {"product_uom_qty": seats, "price_unit": price})
        self.prices |= {later: seats * price for later in self.prices if later >= day}

    @precondition(lambda self: not self.last_day)
    @rule(days=st.integers(1, 100))
    def pause_for(self, days):
        self.seen.add("pause")
        self.subscription.action_pause()
        self.paused |= {self.today + DAY * n for n in range(days)}
        self.pass_days(days)
        self.subscription.action_resume()

    @precondition(lambda self: not self.last_day and self.today > date(2027, 9, 1))
    @rule(offset=st.integers(-70, 70))
    def end(self, offset):
        self.seen.add("end")
        self.last_day = self.today + DAY * offset
        self.subscription.end_on(self.last_day)

    @precondition(lambda self: not self.last_day)
    @rule(offset=st.integers(-70, 40), days=st.integers(1, 120))
    def leave_and_come_back(self, offset, days):
        self.seen.add("come back")
        last_day = max(self.today + DAY * offset, START)
        self.subscription.end_on(last_day)
        self.pass_days(max(offset, 0) + days)
        self.paused |= {day for day in self.prices if last_day < day < self.today}
        self.subscription.date = False
        self.subscription.action_start_subscription()

    def cancellable(self):
        moves = self.case.documents(self.subscription)
        return moves.filtered(lambda move: not move.direct_debit_ids.collection_id)

    @precondition(lambda self: self.subscription.in_progress and self.cancellable())
    @rule(number=st.integers(0, 50))
    def cancel(self, number):
        self.seen.add("cancel")
        moves = self.cancellable()
        moves[-1 - number % len(moves)].button_cancel()

    @rule()
    def collect(self):
        batch = self.case.batch(START, self.today, **ANY_INVOICE)
        if batch.debit_count:
            self.seen.add("collect")
            owed = {move: move.amount_residual for move in self.case.documents(self.subscription)}
            batch.action_execute()
            for move, collections in batch.collection_ids.grouped("move_id").items():
                assert set(collections.mapped("state")) == {"collected"}
                assert round(sum(collections.mapped("amount")), 2) <= owed[move]

    @invariant()
    def the_debits_are_what_is_owed(self):
        for move in self.case.documents(self.subscription).filtered("direct_debit_ids"):
            assert (
                round(sum(move.direct_debit_ids.mapped("amount_open")), 2) == move.amount_residual
            )

    def days_in_period(self, day):
        first = day.replace(day=1, month=1 if self.unit == "years" else day.month)
        return (first + relativedelta(**{self.unit: 1}) - first).days

    def settle(self):
        """After two years, or later if the steps took longer, everything is billed."""
        if not self.last_day:
            self.last_day = max(date(2028, 12, 31), self.today + DAY * 71)
            self.subscription.end_on(self.last_day)
        for day in (max(self.last_day, self.today) + DAY * 80,) * 2:
            self.case.daily_job(day)
        served = (day for day in self.prices if day <= self.last_day and day not in self.paused)
        expected = sum(Fraction(self.prices[day], self.days_in_period(day)) for day in served)
        moves = self.case.documents(self.subscription)
        assert (
            not self.case.runs()
            .filtered("failed_count")
            .item_ids.filtered("reason")
            .mapped("reason")
        )
        assert abs(sum(moves.mapped("amount_untaxed_signed")) - expected) <= 0.01 * len(
            moves.invoice_line_ids
        )

    def teardown(self):
        try:
            if not sys.exc_info()[0]:
                self.settle()
        finally:
            self.savepoint.close(rollback=True)


class TestTwoYears(DebitedCase):
    def test_the_net_invoiced_is_what_the_days_cost(self):
        seen, rounds = set(), int(os.environ.get("CONTRACT_ROUNDS", "3"))
        kinds = cycle([("years", "advance"), ("months", "advance"), ("months", "arrears")])
        limits = settings(max_examples=2, stateful_step_count=16, phases=[Phase.generate])
        wanted = {"change", "pause", "end", "cancel", "collect", "come back"}
        # Each example leaves some rules out, so seeds are taken until every step has been seen.
        for number in range(rounds + 20):
            machine = partial(Contract, self, seen, *next(kinds))
            run_state_machine_as_test(
                seed(number)(lambda machine=machine: machine()), settings=limits
            )
            if number + 1 >= rounds and wanted <= seen:
                break
        self.assertEqual(wanted - seen, set())
