"""Which open debits and returns a statement line settles, in cents. Money in is positive."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

from odoo.addons.monthly_invoice_sepa.rules import target

# Without an identifier, a line may be this many banking days after the collection date.
PATIENCE = 5
# An unmarked line that differs by more than this share is not proposed.
LIKELY = 0.1
# A file's identifier ends in six random characters; its blocks' and debits' go on from there.
IDENTIFIER_END = re.compile(r"(?=-([0-9A-F]{6})(-[0-9]{6}[CB][RFO]|-[0-9]+)?)")


class Part(NamedTuple):
    """A journal item and what the line settles of it. Without an item: a fee to book."""

    item: int | None
    amount: int
    offset: int | None = None  # the return that cancels this payment out, the bank showing neither


class Returned(NamedTuple):
    batch: int
    day: date
    names: frozenset[str]  # end-to-end ids
    parties: frozenset[Any]  # mandates, accounts and customers
    principal: Part | None
    fees: tuple[Part, ...]


class Debit(NamedTuple):
    item: int
    amount: int
    batch: int
    day: date
    file: str
    block: str
    name: str
    mandate: str
    account: str
    customer: int


@dataclass
class Line:
    amount: int
    day: date
    kind: str = ""  # see entries.Clues
    fee: int = 0
    debits: set[str] = field(default_factory=set)  # the end-to-end ids that it quotes
    groups: set[str] = field(default_factory=set)  # our files and blocks that it quotes
    parties: set[Any] = field(default_factory=set)  # mandates, accounts and the customer
    batch: int | None = None  # of one of our identifiers that it quotes
    is_foreign: bool = False  # it quotes identifiers, and none of ours


class Match(NamedTuple):
    parts: list[Part]
    batch: int
    day: date
    difference: int  # what the line has beyond the parts
    is_sure: bool = False


def find_identifiers(text: str, files: dict[str, list[str]]) -> dict[str, str]:
    """Our identifiers in a text, each with its file's. `files` is keyed by their ends."""
    for written in (text.upper(), "".join(text.upper().split())):  # banks wrap their lines
        if found := {
            file + (end[2] or ""): file
            for end in IDENTIFIER_END.finditer(written)
            for file in files.get(end[1], ())
            if written.endswith(file, 0, end.start() + 7)
        }:
            return found
    return {}


class Group:
    """Debits that a bank may credit in one sum."""

    def __init__(self, debits: Iterable[Debit] = ()) -> None:
        self.debits = {debit.item: debit for debit in debits}
        self.total = sum(debit.amount for debit in self.debits.values())

    def add(self, debit: Debit) -> None:
        self.debits[debit.item] = debit
        self.total += debit.amount

    def remove(self, debit: Debit) -> None:
        self.total -= self.debits.pop(debit.item).amount

    @property
    def first(self) -> Debit:
        return next(iter(self.debits.values()))


class Way(NamedTuple):
    """A group's sum, less the returns and fees that the bank has kept back."""

    difference: int
    group: Group
    rejects: list[Debit]
    fees: list[Part]


class OpenItems:
    """What waits on a bank journal's outstanding account."""

    def __init__(self, debits: Iterable[Debit], returns: Iterable[Returned]) -> None:
        self.debits = {debit.item: debit for debit in debits}
        self.returns = dict(enumerate(returns))
        self.return_of = {name: key for key, one in self.returns.items() for name in one.names}
        self.named = {debit.name: debit for debit in self.debits.values() if debit.name}
        self.groups: dict[Any, Group] = defaultdict(Group)
        self.singles: dict[Any, dict[int, Debit]] = defaultdict(dict)
        for debit in self.debits.values():
            for key in self._group_keys(debit):
                self.groups[key].add(debit)
            for key in self._single_keys(debit):
                self.singles[key][debit.item] = debit

    @staticmethod
    def _group_keys(debit: Debit) -> list[Any]:
        return [(debit.batch, debit.day, debit.block), (debit.batch, debit.day), (debit.batch,)]

    @staticmethod
    def _single_keys(debit: Debit) -> set[Any]:
        return {
            (debit.amount, party) for party in (None, debit.mandate, debit.account, debit.customer)
        }

    def take(self, parts: list[Part]) -> None:
        """These are settled, and no other line can have them."""
        items = {item for part in parts for item in (part.item, part.offset) if item}
        for debit in [self.debits.pop(item) for item in items & self.debits.keys()]:
            items.remove(debit.item)
            self.named.pop(debit.name, None)
            for key in self._group_keys(debit):
                self.groups[key].remove(debit)
            for key in self._single_keys(debit):
                del self.singles[key][debit.item]
        for key, one in self.returns.items() if items else ():
            principal = None if one.principal and one.principal.item in items else one.principal
            fees = tuple(fee for fee in one.fees if fee.item not in items)
            self.returns[key] = one._replace(principal=principal, fees=fees)

    def decide(self, line: Line) -> Match | None:
        return self._decide_credit(line) if line.amount > 0 else self._decide_debit(line)

    def nearest(self, line: Line, batch: int, day: date | None) -> Match | None:
        """For a person who has chosen the batch, and perhaps its collection date."""
        if line.amount < 0:
            own = [one for one in self.returns.values() if one.batch == batch]
            quoted = [one for one in own if one.names & line.debits]
            return self._best_returns(line, [quoted] if quoted else self._sets_of_returns(own))[0]
        listed = [self.named[name] for name in line.debits if name in self.named]
        groups = [Group(listed), *self._sums(), *self._singles(line)]
        ways = [
            self._best_way(line, group)
            for group in groups
            if group.debits and group.first.batch == batch and self._is_of_day(group, day)
        ]
        return self._match(min(ways, key=lambda way: abs(way.difference))) if ways else None

    @staticmethod
    def _is_of_day(group: Group, day: date | None) -> bool:
        return not day or all(debit.day == day for debit in group.debits.values())

    def lone_rejects(self, match: Match) -> list[Part]:
        """Debits refused before their collection date appear on no statement line. When they
        are all that `match` leaves of that date, each is set off against its own return."""
        left = self.groups[match.batch, match.day]
        if len(left.debits) > len(self.returns):
            return []
        rejects = [one for one in self._rejects(left) if self._returned(one).day <= one.day]
        return self._offsets(rejects) if len(rejects) == len(left.debits) else []

    # Credits

    def _returned(self, debit: Debit) -> Returned:
        return self.returns[self.return_of[debit.name]]

    def _rejects(self, group: Group) -> list[Debit]:
        """Those of the group whose return is open too, the earliest first."""
        if len(group.debits) < len(self.return_of):
            debits = [debit for debit in group.debits.values() if debit.name in self.return_of]
        else:
            named = (self.named.get(name) for name in self.return_of)
            debits = [debit for debit in named if debit and debit.item in group.debits]
        rejects = [debit for debit in debits if self._returned(debit).principal]
        return sorted(rejects, key=lambda debit: (self._returned(debit).day, debit.item))

    def _offsets(self, rejects: list[Debit]) -> list[Part]:
        principals = [self._returned(debit).principal for debit in rejects]
        return [
            Part(one.item, 0, by and by.item) for one, by in zip(rejects, principals, strict=True)
        ]

    def _best_way(self, line: Line, group: Group) -> Way:
        rejects = self._rejects(group)
        choices = [rejects[:count] for count in range(len(rejects) + 1)]
        stated = [Part(None, -line.fee)] if line.fee else []
        ways = []
        for some in [*choices, *([one] for one in rejects[1:])]:
            net = group.total - sum(debit.amount for debit in some)
            booked = list(dict.fromkeys(fee for one in some for fee in self._returned(one).fees))
            for fees in ([], booked, stated, booked + stated):
                way = Way(line.amount - net - sum(fee.amount for fee in fees), group, some, fees)
                if not way.difference:
                    return way
                ways.append(way)
        return min(ways, key=lambda way: abs(way.difference))

    def _match(self, way: Way, is_sure: bool = False) -> Match:
        rejected = {debit.item for debit in way.rejects}
        paid = [
            Part(item, one.amount) for item, one in way.group.debits.items() if item not in rejected
        ]
        first = way.group.first
        parts = way.fees + self._offsets(way.rejects) + paid
        return Match(parts, first.batch, first.day, way.difference, is_sure)

    def _sums(self) -> list[Group]:
        """Each block, each day of a batch and each batch, once even where they are the same."""
        groups = (group for group in self.groups.values() if group.debits)
        return list({(group.first.item, len(group.debits)): group for group in groups}.values())

    def _singles(self, line: Line) -> list[Group]:
        """The debits of the line's amount, and of its payer where it names one."""
        amounts = {line.amount, line.amount + line.fee}
        keys = [(amount, party) for amount in amounts for party in line.parties or [None]]
        found = {item: one for key in keys for item, one in self.singles.get(key, {}).items()}
        return [Group([debit]) for debit in found.values()]

    def _ways(self, line: Line, groups: Iterable[Group]) -> list[Way]:
        distinct = {(group.first.item, len(group.debits)): group for group in groups}
        ways = [self._best_way(line, group) for group in distinct.values()]
        return sorted(
            ways, key=lambda way: (abs(way.difference), abs(way.group.first.day - line.day))
        )

    def _decide_credit(self, line: Line) -> Match | None:
        if line.batch:
            return self._decide_quoted(line)
        is_marked = line.kind == "collection"
        groups = self._sums() + (self._singles(line) if is_marked else [])
        ways = self._ways(line, (one for one in groups if self._is_near(one.first.day, line.day)))
        if not ways or line.kind == "transfer":
            return None
        best, fitting = ways[0], sum(not way.difference for way in ways)
        if not is_marked and abs(best.difference) > (0 if line.parties else LIKELY * line.amount):
            return None
        return self._match(best, is_marked and fitting == 1 and not line.is_foreign)

    def _decide_quoted(self, line: Line) -> Match | None:
        listed = [self.named[name] for name in line.debits if name in self.named]
        ways = self._ways(line, [Group(listed)] if listed else [])
        if ways and not ways[0].difference:
            # A customer who pays a returned debit by transfer may quote its id.
            is_repaid = line.kind == "transfer" and any(
                one.name in self.return_of for one in listed
            )
            return self._match(ways[0], not is_repaid)
        if len(listed) == len(line.debits):
            blocks = {name for name in line.groups if re.search(r"-[0-9]{6}[CB][RFO]$", name)}
            sums = [group for key, group in self.groups.items() if group.debits and len(key) == 3]
            if blocks:
                chosen = [group for group in sums if group.first.block in blocks]
                both = (
                    [one for group in chosen for one in group.debits.values()] if chosen[1:] else []
                )
                groups = chosen + ([Group(both)] if both else [])
            else:
                groups = [group for group in self._sums() if group.first.file in line.groups]
            singles = [
                group
                for group in ([] if listed else self._singles(line))
                if group.first.block in blocks or (not blocks and group.first.file in line.groups)
            ]
            ways += self._ways(
                line, groups + (singles if line.parties or len(singles) == 1 else [])
            )
        if not ways:
            return None
        best = min(ways, key=lambda way: abs(way.difference))
        return self._match(best, not best.difference)

    @staticmethod
    def _is_near(due: date, day: date) -> bool:
        return target.add_open_days(due, -1) <= day <= target.add_open_days(due, PATIENCE)

    # Debits

    @staticmethod
    def _sets_of_returns(returns: list[Returned]) -> Iterator[list[Returned]]:
        """Each alone, and those of one day together."""
        by_day = defaultdict(list)
        for one in returns:
            by_day[one.day].append(one)
            yield [one]
        yield from (some for some in by_day.values() if some[1:])

    @staticmethod
    def _best_returns(line: Line, sets: Iterable[list[Returned]]) -> tuple[Match | None, int]:
        """The nearest set, with or without its fees or those alone; and how many sets fit."""
        matches = []
        for some in sets:
            principals = [one.principal for one in some if one.principal]
            fees = [fee for one in some for fee in one.fees]
            ways = [
                Match(parts, some[0].batch, some[0].day, line.amount - sum(p.amount for p in parts))
                for parts in (principals + fees, principals, fees)
                if parts
            ]
            matches += sorted(ways, key=lambda match: abs(match.difference))[:1]
        best = min(matches, key=lambda match: abs(match.difference), default=None)
        return best, sum(not match.difference for match in matches)

    def _decide_debit(self, line: Line) -> Match | None:
        keys = dict.fromkeys(self.return_of[name] for name in line.debits if name in self.return_of)
        if keys:
            match, fitting = self._best_returns(line, [[self.returns[key] for key in keys]])
            return match and match._replace(is_sure=bool(fitting))
        if line.batch and line.debits:  # its return has not been booked yet
            return None
        near = [
            one for one in self.returns.values() if abs(one.day - line.day) <= timedelta(days=10)
        ]
        of_party = [one for one in near if one.parties & line.parties]
        match, fitting = self._best_returns(line, self._sets_of_returns(of_party or near))
        is_marked = line.kind == "return"
        if not match or line.kind == "transfer" or not (fitting or is_marked):
            return None
        is_other = line.is_foreign or (not of_party and bool(line.parties))
        return match._replace(is_sure=is_marked and fitting == 1 and not is_other)
