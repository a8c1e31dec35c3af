"""The terms of a contract that renews, and the notice that ends it."""

from collections.abc import Iterator
from datetime import date
from itertools import count

from dateutil.relativedelta import relativedelta

from .periods import DAY, Span


def terms(first: Span, renewal: relativedelta | None) -> Iterator[Span]:
    """Each renewal counts from the first term's end, so that no date drifts."""
    yield first
    anchor = first.end + DAY
    for number in count() if renewal else ():
        assert renewal
        yield Span(anchor + renewal * number, anchor + renewal * (number + 1) - DAY)


def term_on(day: date, first: Span, renewal: relativedelta | None) -> Span:
    return next((term for term in terms(first, renewal) if day <= term.end), first)


def last_day_for_notice(term: Span, notice: relativedelta) -> date:
    """Three months before a term that ends on 31 December is 30 September."""
    return term.end + DAY - notice - DAY


def first_to_end(
    today: date, first: Span, renewal: relativedelta | None, notice: relativedelta
) -> Span:
    """The first term whose end a notice given today is in time for."""
    in_time = (term for term in terms(first, renewal) if today <= last_day_for_notice(term, notice))
    return next(in_time, first)
