"""When an invoice's direct debits fall, and how much each takes. Amounts are in minor units."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Literal

from dateutil.relativedelta import relativedelta

Plan = Literal["invoice_date", "next_month", "month_end", "monthly"]
Instalment = tuple[date, int]


def month_end(day: date) -> date:
    return day + relativedelta(day=31)


def first_debit(plan: Plan, invoice_date: date, cutoff_day: int, delay_days: int) -> date:
    next_month = invoice_date + relativedelta(months=1, day=1)
    if plan == "invoice_date":
        return invoice_date
    if plan == "month_end":
        return month_end(invoice_date)
    if plan == "next_month":
        return next_month
    if invoice_date == month_end(invoice_date):
        return next_month.replace(day=2)
    if invoice_date.day >= cutoff_day:
        return next_month
    return invoice_date + timedelta(days=delay_days)


def debit_dates(first: date, count: int) -> list[date]:
    return [first, *(first + relativedelta(months=n, day=1) for n in range(1, count))]


def months_in(start: date, end: date) -> int:
    """How many months the days from `start` to `end` have begun. 28 February to 30 March is one."""
    day = 31 if start == month_end(start) else start.day
    whole = (end.year - start.year) * 12 + end.month - start.month
    return max(whole + (start + relativedelta(months=whole, day=day) <= end), 1)


def plan_month(invoice_date: date, first: date) -> int:
    """The month whose term ends the debits in December."""
    return 12 if first.year > invoice_date.year else first.month


def split(total: int, count: int, step: int = 1) -> list[int]:
    """Equal parts rounded down to `step`, the last taking the rest; fewer if any would be zero."""
    count = max(1, min(count, total // step))
    part = total // step // count * step
    return [part] * (count - 1) + [total - part * (count - 1)]


def convert(parts: Sequence[int], total: int) -> list[int]:
    """The same parts in another currency, in which they add up to `total`."""
    converted = [part * total // sum(parts) for part in parts[:-1]]
    return [*converted, total - sum(converted)]


def _take_oldest(amounts: Sequence[int], taken: int) -> list[int]:
    left = []
    for amount in amounts:
        used = min(amount, max(taken, 0))
        left.append(amount - used)
        taken -= used
    return left


def _take_evenly(amounts: Sequence[int], taken: int, among: Sequence[int]) -> list[int]:
    """Equal parts off those at these positions, as far as each goes; the rest off the oldest."""
    left = list(amounts)
    order = sorted(among, key=lambda position: left[position])
    for done, position in enumerate(order):
        part = min(left[position], taken // (len(order) - done))
        left[position] -= part
        taken -= part
    return _take_oldest(left, taken)


def open_amounts(
    amounts: Sequence[int],
    collected: Sequence[int],
    paid: int,
    in_turn: Sequence[tuple[int, Sequence[int]]] = (),
) -> list[int]:
    """What is open of each debit, oldest first, when `paid` has been paid on the invoice.

    What was `collected` for a debit counts for it. `in_turn` has other parts of `paid`, each with
    the debits that it is for, if any. The rest of `paid` goes to the oldest.
    """
    own = [min(pair) for pair in zip(amounts, collected, strict=True)]
    rest = [amount - part for amount, part in zip(amounts, own, strict=True)]
    paid -= sum(own)
    for amount, among in in_turn:
        amount = max(min(amount, paid), 0)
        rest, paid = _take_evenly(rest, amount, among), paid - amount
    return _take_oldest(rest, paid)


def beside_locked(wanted: Sequence[Instalment], locked: Sequence[Instalment]) -> list[Instalment]:
    """What is left of the `wanted` schedule next to debits that can no longer change."""
    left, unmatched = sorted(wanted), 0
    for instalment in locked:
        if instalment in left:
            left.remove(instalment)
        else:
            unmatched += instalment[1]
    amounts = _take_oldest([amount for _day, amount in left], unmatched)
    return [(day, amount) for (day, _), amount in zip(left, amounts, strict=True) if amount > 0]
