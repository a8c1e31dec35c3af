"""Which customer a row of a sheet means."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from .faults import Fault

KEYS = ("ref", "vat", "email")
VAT_TAIL = 7  # with or without the country's letters, a tax ID ends alike


def bare_vat(text: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", text.upper())


@dataclass(eq=False)
class Customer:
    name: str = ""
    ref: str = ""
    vat: str = ""
    email: str = ""
    id: int = 0  # 0 for one that is only in the sheet
    company: int = 0  # the id of its commercial entity
    active: bool = True
    entry: Any = None
    told: "Customer | None" = None  # what the sheet has said of it

    def key(self, name: str) -> str:
        value = getattr(self, name)
        return bare_vat(value)[-VAT_TAIL:] if name == "vat" else " ".join(value.lower().split())

    def shares(self, other: "Customer", name: str) -> bool:
        if name != "vat":
            return self.key(name) == other.key(name)
        short, long = sorted((bare_vat(self.vat), bare_vat(other.vat)), key=len)
        return short == long or (long[:2].isalpha() and long[2:] == short)

    def contradicts(self, other: "Customer", *names: str) -> bool:
        return any(self.key(n) and other.key(n) and not self.shares(other, n) for n in names)

    def label(self) -> str:
        return self.name or self.ref or self.vat or self.email


class Customers:
    def __init__(self) -> None:
        self.index: dict[tuple[str, str], set[Customer]] = defaultdict(set)

    def add(self, customer: Customer) -> None:
        for name in filter(customer.key, ("name", *KEYS)):
            self.index[name, customer.key(name)].add(customer)

    def learn(self, one: Customer, row: Customer) -> None:
        """What a row adds to a customer finds it in later rows, and they must agree with it."""
        if one.told and one.told.contradicts(row, "ref", "vat"):
            raise Fault("one_customer", value=one.label())
        one.told = one.told or Customer()
        for name in filter(row.key, KEYS):
            setattr(one.told, name, getattr(one.told, name) or getattr(row, name))
            self.index[name, row.key(name)].add(one)

    def having(self, wanted: Customer, name: str) -> set[Customer]:
        return {
            one
            for one in self.index.get((name, wanted.key(name)), ())
            if one.shares(wanted, name) or (one.told and one.told.shares(wanted, name))
        }

    def find(self, wanted: Customer) -> Customer | None:
        """Two customers with other references may well share a tax ID or an address."""
        matches = [
            {one for one in self.having(wanted, name) if not one.contradicts(wanted, *KEYS[:rank])}
            for rank, name in enumerate(KEYS)
        ]
        if not any(map(wanted.key, KEYS)):
            matches = [self._called(wanted.name)]
        if not (matches := [found for found in matches if found]):
            return None
        found = set.intersection(*matches)
        found = {one for one in found if one.active} or found
        if len({one.company or one for one in found}) == 1:  # a company and its contacts
            found = {one for one in found if one.id == one.company} or found
        if len(found) != 1:
            names = sorted({one.label() for one in set.union(*matches)})
            raise Fault("customers", names=names[:5])
        [one] = found
        if one.contradicts(wanted, "vat") or (
            not one.id and any(map(wanted.key, KEYS)) and one.contradicts(wanted, "name")
        ):
            raise Fault("other_customer", value=one.label())
        return one

    def _called(self, text: str) -> set[Customer]:
        """A sheet with one column for the customer may have anything in it."""
        for name in (*KEYS, "name"):
            if found := self.having(Customer(**{name: text}), name):  # type: ignore[arg-type]
                return {one for one in found if not any(map(one.key, KEYS))} or found
        return set()
