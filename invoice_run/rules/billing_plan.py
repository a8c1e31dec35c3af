"""What a subscription still has to be billed for, given the days that are settled."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction
from typing import Literal, NamedTuple

from .periods import DAY, MONTHS_IN, Calendar, Span, subtract

Proration = Literal["full", "day", "month"]

# Adding a month to the last date turns the 31st into the 28th, and it stays there.
MAX_DRIFT = timedelta(days=3)
HORIZON = date(9000, 1, 1)


class OpenPeriod(NamedTuple):
    start: date
    end: date
    share: Fraction  # of a whole period's price
    invoice_on: date


def share(calendar: Calendar, period: Span, days: Sequence[Span], rule: Proration) -> Fraction:
    """The part of the price of `period` that `days` of it cost."""
    if not days:
        return Fraction(0)
    if rule == "day":
        return Fraction(sum(span.days for span in days), period.days)
    if rule == "month" and calendar.unit in MONTHS_IN:
        months = Calendar(calendar.anchor, "months")
        started = {
            index
            for span in days
            for index in range(months.index_of(span.start), months.index_of(span.end) + 1)
        }
        return Fraction(len(started), calendar.interval * MONTHS_IN[calendar.unit])
    return Fraction(1)


@dataclass(frozen=True)
class BillingPlan:
    calendar: Calendar
    first_day: date
    last_day: date | None
    # The calendar holds from this day. Earlier days had other periods, and are charged by day.
    since: date
    in_arrears: bool = False
    proration: Proration = "full"
    billed: Sequence[Span] = ()
    excused: Sequence[Span] = ()  # paused, skipped or billed elsewhere
    cuts: Sequence[tuple[date, Proration]] = ()  # the last days of endings, with their own rules

    def rule(self, period: Span) -> Proration:
        """A period that an ending has cut goes on under that ending's rule."""
        own = [rule for day, rule in self.cuts if period.start <= day < period.end]
        return own[0] if own else self.proration

    def open_periods(self) -> Iterator[OpenPeriod]:
        """Oldest first, and endless when there is no last day."""
        life = Span(self.first_day, self.last_day or HORIZON)
        settled = [*self.billed, *self.excused]
        done = None
        for gap in subtract(life, settled):
            first, last = self.calendar.index_of(gap.start), self.calendar.index_of(gap.end)
            for index in range(first + (first == done), last + 1):
                done = index
                if found := self._open_part(self.calendar.period(index), life, settled):
                    yield found

    def _open_part(self, period: Span, life: Span, settled: list[Span]) -> OpenPeriod | None:
        served = Span(max(period.start, life.start), min(period.end, life.end))
        days = subtract(served, settled)
        if days[-1].end < self.since:
            price = share(self.calendar, period, days, "day")
        else:
            charged, rule = self.charged(period), self.rule(period)
            price = share(self.calendar, period, days + charged, rule)
            price -= share(self.calendar, period, charged, rule)
        invoice_on = served.end + DAY if self.in_arrears else days[0].start
        return OpenPeriod(days[0].start, days[-1].end, price, invoice_on) if price else None

    def charged(self, period: Span) -> list[Span]:
        """Its days billed so far. Billed in two parts, it costs what it would have cost in one."""
        return [
            part
            for span in self.billed
            if span.start >= self.since and span.overlaps(period)
            for part in subtract(Span(span.start, min(span.end, period.end)), self.excused)
        ]

    def next_period(self) -> OpenPeriod | None:
        return next(self.open_periods(), None)

    def due(self, day: date) -> list[OpenPeriod]:
        """The open periods whose invoice date has come by `day`."""
        found = []
        for period in self.open_periods():
            if period.invoice_on > day:
                break
            found.append(period)
        return found

    def passed_over(self, next_date: date) -> list[OpenPeriod]:
        """The open periods that go unbilled if the next invoice is the one for `next_date`."""
        due = self.due(next_date)
        if due and not self.in_arrears and due[-1].end < next_date:
            return due
        return due[:-1]

    def resume_in_arrears(self, next_date: date) -> date:
        """The first day that another system's next invoice, in arrears, would have billed.

        Invoiced at the end of March, on the 31st or a date that has drifted from it, is March.
        """
        period = self.calendar.period_of(next_date)
        drift = MAX_DRIFT if self.calendar.unit in MONTHS_IN and next_date.day >= 28 else None
        at_end = next_date != period.start and period.end - next_date <= (drift or timedelta())
        passed = self.passed_over(period.end + DAY if at_end else next_date)
        return passed[-1].end + DAY if passed else self.first_day


def resume_point(calendar: Calendar, next_date: date) -> date | None:
    """The start of the period that another system's next invoice date stands for, if any."""
    period = calendar.period_of(next_date)
    if period.start == next_date:
        return next_date
    following = period.end + DAY
    drifted = (
        calendar.unit in MONTHS_IN
        and next_date.day >= 28
        and following.month == next_date.month
        and following - next_date <= MAX_DRIFT
    )
    return following if drifted else None
