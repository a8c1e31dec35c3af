"""How recurring revenue moves, customer by customer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from .periods import Span

GAINS, LOSSES = ("new", "reactivation", "expansion"), ("contraction", "churn")
NOISE = 1e-6


class Step(NamedTuple):
    """From this day on, a customer has so much more revenue, and so many more subscriptions."""

    customer: int
    day: date
    amount: float
    subscriptions: int


class Movement(NamedTuple):
    customer: int
    day: date
    kind: str
    amount: float  # negative for a loss
    customers: int  # 1 when it becomes a customer, -1 when it leaves


def movements(steps: Iterable[Step]) -> Iterator[Movement]:
    """The steps come in order of customer and day, one for each. A pause is no churn."""
    by_customer = defaultdict(list)
    for step in steps:
        by_customer[step.customer].append(step)
    for customer, own in by_customer.items():
        total = level = 0.0
        running, gain = 0, "new"
        for _customer, day, amount, subscriptions in own:
            total, was_running, running = total + amount, running > 0, running + subscriptions
            change, level = max(total, 0) - level, max(total, 0)
            joined = (running > 0) - was_running
            if joined < 0:
                yield Movement(customer, day, "churn", change, joined)
                gain = "new" if gain == "new" else "reactivation"
            elif change > NOISE:
                yield Movement(customer, day, gain, change, joined)
                gain = "expansion"
            elif joined or change < -NOISE:
                yield Movement(customer, day, gain if joined else "contraction", change, joined)


@dataclass
class Statement:
    """Opening is the day before the period, and closing its last day."""

    opening: float = 0
    amounts: dict[str, float] = field(default_factory=lambda: dict.fromkeys(GAINS + LOSSES, 0.0))
    moved: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    customers: set[int] = field(default_factory=set)  # on the last day

    @classmethod
    def of(cls, found: Iterable[Movement], period: Span) -> "Statement":
        statement = cls()
        for customer, day, kind, amount, joined in found:
            if day < period.start:
                statement.opening += amount
            elif day <= period.end:
                statement.amounts[kind] += amount
                statement.moved[kind].add(customer)
            if joined and day <= period.end:
                statement.customers ^= {customer}
        return statement

    def rounded(self, digits: int) -> dict[str, float]:
        """None is negative, and they add up: the largest movement takes the rounding."""
        opening = round(self.opening, digits)
        closing = round(self.opening + sum(self.amounts.values()), digits)
        amounts = {kind: round(amount, digits) for kind, amount in self.amounts.items()}
        amounts[max(amounts, key=lambda kind: abs(amounts[kind]))] += (
            closing - opening - sum(amounts.values())
        )
        moved = {kind: abs(round(amount, digits)) for kind, amount in amounts.items()}
        return {"opening": abs(opening), **moved, "closing": abs(closing)}
