"""What each dated line of a subscription costs for some days, as a share of its price."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from .billing_plan import HORIZON, BillingPlan, Proration, share
from .periods import DAY, MONTHS_IN, Calendar, Span, hull, within, without


class Line(NamedTuple):
    key: Hashable
    amount: float  # for one period
    start: date | None = None
    end: date | None = None

    def is_in_force(self, day: date) -> bool:
        return (self.start or day) <= day <= (self.end or day)


class Portion(NamedTuple):
    share: Fraction
    days: Span


class Ending(NamedTuple):
    last_day: date
    rule: Proration

    @property
    def unused(self) -> Span:
        return Span(self.last_day + DAY, HORIZON)


Portions = dict[Any, Portion]  # by the lines' keys


def _units(calendar: Calendar, rule: Proration) -> Calendar:
    """What the rule counts: days, months or whole periods."""
    if rule == "day":
        return Calendar(calendar.anchor, "days")
    if rule == "month" and calendar.unit in MONTHS_IN:
        return Calendar(calendar.anchor, "months")
    return calendar


def paid_through(calendar: Calendar, day: date, rule: Proration) -> date:
    """The last day that costs no more than stopping on this one."""
    return _units(calendar, rule).period_of(day).end


def unused(
    calendar: Calendar, days: Sequence[Span], removed: Sequence[Span], rule: Proration
) -> tuple[Fraction, list[Span]]:
    """The part of the price of `days` that goes with the `removed` ones, and the days it is for."""
    units, kept = _units(calendar, rule), without(days, removed)
    whole, left = ({n for span in some for n in units.indexes(span)} for some in (days, kept))
    if len(whole) == len(left):
        return Fraction(0), []
    return 1 - Fraction(len(left), len(whole)), without(days, units.widen(kept))


def _is_less(lines: Sequence[Line], others: Sequence[Line]) -> bool:
    return sum(line.amount for line in lines) < sum(line.amount for line in others) - 1e-9


def _less(portions: Portions, earlier: Portions) -> Portions:
    """What `portions` has over `earlier`, each for the days on which the two differ."""
    found = {}
    for key in earlier | portions:
        new, old = ([own[key]] if key in own else [] for own in (portions, earlier))
        if more := sum(one.share for one in new) - sum(one.share for one in old):
            after, before = [one.days for one in new], [one.days for one in old]
            differing = without(after, before) + without(before, after)
            found[key] = Portion(Fraction(more), hull(differing or after))
    return found


@dataclass(frozen=True)
class Terms:
    """A subscription's lines, and how the part period counts from each day that they change."""

    lines: Sequence[Line]
    rules: Mapping[date, Proration] = field(default_factory=dict)  # else the template's
    ending: Ending | None = None

    def portions(self, plan: BillingPlan, span: Span) -> Portions:
        """What an invoice for these days charges, after those of `plan.billed`."""
        found: Portions = {}
        for period in map(plan.calendar.period, plan.calendar.indexes(span)):
            if not (days := without(within([span], period), plan.excused)):
                continue
            is_old = days[-1].end < plan.since
            rule, charged = ("day", []) if is_old else (plan.rule(period), plan.charged(period))
            own = self._of_period(plan.calendar, period, sorted(days + charged), rule)
            if charged:
                own = _less(own, self._of_period(plan.calendar, period, sorted(charged), rule))
            for key, (part, dates) in own.items():
                [dates] = within([dates], hull(days)) or [hull(days)]
                before = found.get(key, Portion(Fraction(0), dates))
                found[key] = Portion(before.share + part, hull([before.days, dates]))
        return found

    def beyond(self, earlier: "Terms", plan: BillingPlan, span: Span) -> Portions:
        """The difference for days that were invoiced on the `earlier` terms."""
        return _less(self.portions(plan, span), earlier.portions(plan, span))

    def _of_period(
        self, calendar: Calendar, period: Span, days: list[Span], rule: Proration
    ) -> Portions:
        """An ending cuts the period as it would have cut its invoice."""
        ending, last = self.ending, days[-1].end
        if not (ending and ending.last_day == last < period.end):
            return self._stepped(calendar, period, days, rule, last)
        days = [*days, Span(last + DAY, period.end)]
        found = {}
        for key, (part, dates) in self._stepped(calendar, period, days, rule, last).items():
            gone, _days = unused(calendar, within(days, dates), [ending.unused], ending.rule)
            if gone != 1:
                found[key] = Portion(part * (1 - gone), dates)
        return found

    def _stepped(
        self, calendar: Calendar, period: Span, days: list[Span], usual: Proration, until: date
    ) -> Portions:
        """The first day's lines for all the days, and then each day's net change as something
        that starts or stops: a month that has started is charged at the higher amount."""
        first, last = hull(days)
        charging = [line for line in self.lines if line.is_in_force(first)]
        whole = share(calendar, period, days, usual)
        found = {line.key: Portion(whole, Span(first, last)) for line in charging}
        steps = {line.start for line in self.lines} | {
            line.end + DAY for line in self.lines if line.end and line.end < last
        }

        def replace(old: list[Line], new: list[Line], some: list[Span], rule: Proration) -> None:
            part, day = share(calendar, period, some, rule), some[0].start
            before = _units(calendar, rule).widen(some)[0].start - DAY
            for line in (line for line in old if line not in new):
                had, (start, _end) = found[line.key]
                start = min(start, day)
                found[line.key] = Portion(had - part, Span(start, max(before, start)))
            for line in (line for line in new if line not in old):
                had, (start, _end) = found.get(line.key, Portion(Fraction(0), some[0]))
                found[line.key] = Portion(had + part, Span(min(start, day), last))

        highest, cut_from = charging, first  # what the month costs in which a cut waits
        for day in sorted(day for day in steps if day and first < day <= until):
            in_force = [line for line in self.lines if line.is_in_force(day)]
            rule = self.rules.get(day, usual)
            units, later = _units(calendar, rule), within(days, Span(day, last))
            if rule == "full" or (rule == "month" and units is calendar):
                continue  # it waits for the next period
            if rule == "month" and day < cut_from:
                started = within(later, Span(day, cut_from - DAY))
                if started and _is_less(highest, in_force):
                    replace(highest, in_force, started, rule)
                    highest = in_force
                later = without(later, started)
            elif _is_less(in_force, charging):
                later = without(later, units.widen(without(days, later)))
                highest, cut_from = charging, later[0].start if later else first
            else:
                cut_from = first
            if later:
                replace(charging, in_force, later, rule)
                charging = in_force
        return {key: portion for key, portion in found.items() if portion.share}
