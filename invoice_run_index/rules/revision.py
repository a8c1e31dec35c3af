"""A price that follows an index: always from the base, so that no rounding adds up."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from dateutil.relativedelta import relativedelta


class Limits(NamedTuple):
    fixed_share: Decimal = Decimal(0)  # in percent, as is the cap
    cap: Decimal = Decimal(0)  # zero: none
    never_down: bool = False


def by_formula(base_price: Decimal, base: Decimal, value: Decimal, limits: Limits) -> Decimal:
    fixed = limits.fixed_share / 100
    return base_price * (fixed + (1 - fixed) * value / base)


def limited(price: Decimal, before: Decimal, limits: Limits) -> Decimal:
    """Against last year's price. A negative one, a rebate, is limited by its size."""
    size = abs(price)
    if limits.cap:
        size = min(size, abs(before) * (1 + limits.cap / 100))
    return (max(size, abs(before)) if limits.never_down else size).copy_sign(price)


def anniversary_after(anchor: date, day: date) -> date:
    years = max(day.year - anchor.year, 1)
    found = anchor + relativedelta(years=years)
    return found if found > day else anchor + relativedelta(years=years + 1)
