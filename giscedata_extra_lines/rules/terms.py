"""How much of a one-off charge an invoice takes."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import count

from odoo.addons.invoice_run.rules import invoice_lines

ZERO = Decimal(0)
HALF_CENT = Decimal("0.005")
BALANCE = 0  # the number of what is billed or given back outside the terms


@dataclass(frozen=True)
class Entry:
    """A line of an invoice or credit note that is not cancelled, signed as on an invoice."""

    number: int
    amount: Decimal
    posted: bool = False
    reversal: bool = False


@dataclass(frozen=True)
class Term:
    number: int
    amount: Decimal
    early_end: bool = False  # it takes the later terms with it


@dataclass
class Charge:
    subtotal: Decimal
    terms: int
    price_term: Decimal
    date_from: date
    date_to: date | None = None
    waived: bool = False
    entries: list[Entry] = field(default_factory=list)

    def forward(self, amount: Decimal) -> Decimal:
        """The amount, positive when it goes the way of the charge."""
        return -amount if self.subtotal < 0 else amount

    def _counts(self, entry: Entry) -> bool:
        # A draft holds its term at once; a reversal gives one back only when it is posted.
        return entry.posted or not entry.reversal or self.forward(entry.amount) >= 0

    @property
    def posted(self) -> Decimal:
        return sum((entry.amount for entry in self.entries if entry.posted), ZERO)

    @property
    def billed(self) -> Decimal:
        return sum((entry.amount for entry in self.entries if self._counts(entry)), ZERO)

    @property
    def pending(self) -> Decimal:
        return ZERO if self.waived else self.subtotal - self.billed

    @property
    def is_open(self) -> bool:
        """Whether what is pending, rounded to two decimals, is not zero."""
        return abs(self.pending) >= HALF_CENT

    @property
    def overbilled(self) -> bool:
        return self.forward(self.billed - self.subtotal) >= HALF_CENT

    @property
    def taken(self) -> set[int]:
        """The numbers of the terms that are billed and not credited in full."""
        net: dict[int, Decimal] = defaultdict(Decimal)
        for entry in filter(self._counts, self.entries):
            net[entry.number] += self.forward(entry.amount)
        return {number for number, amount in net.items() if amount > 0 and 0 < number <= self.terms}

    def next_term(self, on: date, settle: bool = False) -> Term | None:
        """What an invoice dated `on` takes. With `settle`, all, whatever the window."""
        if not self.is_open or (on < self.date_from and not settle):
            return None
        pending, taken = self.pending, self.taken
        if self.overbilled:
            # A draft credit note may be about to put it right.
            return Term(BALANCE, pending) if all(map(self._counts, self.entries)) else None
        left = self.terms - len(taken)
        if left <= 0:
            return Term(BALANCE, pending)
        number = next(number for number in count(1) if number not in taken)
        if left == 1 or not self.price_term or abs(pending) <= abs(self.price_term):
            return Term(number, pending)
        if settle or (self.date_to is not None and on >= self.date_to):
            return Term(number, pending, early_end=True)
        return Term(number, self.price_term)

    def take(self, on: date, settle: bool = False) -> Term | None:
        """The next term, which is then held as if it were on a draft."""
        if term := self.next_term(on, settle):
            self.entries.append(Entry(term.number, term.amount))
        return term


# A term keeps its line's quantity only where a price of six decimals gives exactly its amount.
quantity_and_price = partial(invoice_lines.quantity_and_price, price_digits=6)
