"""The entries of a camt file: what each says of direct debits, and which are known."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from lxml.etree import _Element as Element  # type: ignore[import-untyped, unused-ignore]

from odoo.addons.monthly_invoice_sepa.rules import answers
from odoo.addons.monthly_invoice_sepa.rules.bank_xml import Refused, parse
from odoo.addons.monthly_invoice_sepa.rules.elements import (
    amount_at,
    code_at,
    currency_at,
    day_at,
    joined_at,
    reference_at,
    text_at,
)

# German banks' own codes for collected debits, single or in a sum, as in NDDT+192+9002.
GERMAN_COLLECTION = re.compile(r"(N[A-Z]{3}\+)?(171|174|192|196)(\+|$)")
# For lines that come by other means: what banks put in the type of a transaction.
RETURN_WORDS = re.compile(r"UPDD|RETURN|RUCKLAST|RÜCKLAST|RUECKLAST|DEVOL|IMPAY|IMPAG|REJET|STORN")
COLLECTION_WORDS = re.compile(
    r"IDDT|\bSDD\b|DIRECT.?DEBIT|LASTSCHRIFT|PR[EÉ]L[EÈ]VEMENT|PRLV|REMESA|ADEUDO|REBUT|INCASSO"
)


@dataclass
class Clues:
    """What the bank says of an entry, or of one transaction in it. All texts are in capitals."""

    kind: str = ""  # "collection", "return" or "transfer", by the bank's own marks
    fee: float = 0  # kept back from a credit
    groups: list[str] = field(default_factory=list)  # identifiers of files and blocks
    debits: list[str] = field(default_factory=list)  # end-to-end ids
    mandates: list[str] = field(default_factory=list)
    accounts: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)

    @classmethod
    def of_all(cls, parts: Iterable["Clues"]) -> "Clues":
        parts = list(parts)
        lists: dict[str, Any] = {
            one.name: sorted({value for part in parts for value in getattr(part, one.name)})
            for one in fields(cls)[2:]
        }
        kind = next((part.kind for part in parts if part.kind), "")
        return cls(kind, max((part.fee for part in parts), default=0), **lists)


@dataclass
class Entry:
    message: str  # "Stmt", "Rpt" or "Ntfctn"; empty for a line that came by other means
    day: date
    amount: Decimal
    reference: str  # the bank's own
    clues: Clues
    parts: list[Clues] = field(default_factory=list)
    element: Element = None

    def may_be(self, other: "Entry") -> bool:
        """For two of the same day and amount: whether nothing tells them apart."""
        shared = {
            name: bool(set(own) & set(others))
            for name in ("groups", "debits", "mandates", "accounts", "texts")
            if (own := getattr(self.clues, name)) and (others := getattr(other.clues, name))
        }
        has_same_text = shared.pop("texts", True)
        is_named = shared.get("debits") or shared.get("groups")
        if not all(shared.values()):
            return False
        if self.reference and other.reference:  # some banks number each kind of file apart
            return self.reference == other.reference or bool(
                is_named and self.message != other.message
            )
        is_same_kind = len({self.clues.kind, other.clues.kind} - {""}) < 2
        return (has_same_text and is_same_kind) or bool(is_named)


class Quoted(NamedTuple):
    """Our own identifiers that a line quotes, the most telling first."""

    debits: set[str]
    blocks: set[str]
    files: set[str]

    @classmethod
    def of(cls, found: dict[str, str]) -> "Quoted":
        """From identifiers, each with its file's."""
        debits = {name for name, file in found.items() if name[len(file) + 1 :].isdecimal()}
        files = set(found.values())
        return cls(debits, found.keys() - debits - files, files)

    def differs_from(self, other: "Quoted") -> bool:
        return any(
            own and others and own.isdisjoint(others)
            for own, others in zip(self, other, strict=True)
        )


@dataclass
class Statement:
    element: Element
    account: str
    currency: str
    entries: list[Entry]


def kind_of_type(transaction_type: str, amount: float) -> str:
    """The kind of a line that has only a type, such as "PMNT-IDDT-ESDD" or "Direct debit"."""
    words = transaction_type.upper()
    if amount < 0:
        return "return" if RETURN_WORDS.search(words) else ""
    return "collection" if COLLECTION_WORDS.search(words) and "RDDT" not in words else ""


def read(data: bytes) -> list[Statement]:
    statements = []
    for message in parse(data).iter(*answers.STATEMENTS):
        tag, created = answers.STATEMENTS[message.tag], day_at(message, "GrpHdr/CreDtTm")
        statements += [
            Statement(
                element,
                text_at(element, "Acct/Id/IBAN", "Acct/Id/Othr/Id"),
                code_at(element, "Acct/Ccy") or currency_at(element, "Bal/Amt", "Ntry/Amt"),
                [
                    _entry(one, tag, created)
                    for one in element.iterfind("Ntry")
                    if answers.is_booked(one)
                ],
            )
            for element in message.iterfind(tag)
        ]
    return statements


def _entry(entry: Element, message: str, created: date | None) -> Entry:
    amount, side = amount_at(entry, "Amt"), code_at(entry, "CdtDbtInd")
    day = day_at(entry, "BookgDt/Dt", "BookgDt/DtTm", "ValDt/Dt", "ValDt/DtTm") or created
    if amount is None or not day or side not in ("DBIT", "CRDT"):
        missing = "Amt" if amount is None else "CdtDbtInd" if day else "BookgDt"
        raise Refused("incomplete", f"Ntry/{missing}")
    parts = [_clues(item, entry) for item in entry.iterfind("NtryDtls/TxDtls")]
    own = _clues(entry, entry)
    for batch in entry.iterfind("NtryDtls/Btch"):
        own.groups += _references(batch, "PmtInfId", "MsgId")
    clues = Clues.of_all([*parts, own])
    clues.fee = own.fee or sum(part.fee for part in parts)
    reference = reference_at(entry, "AcctSvcrRef")
    return Entry(
        message, day, -amount if side == "DBIT" else amount, reference, clues, parts, entry
    )


def _references(element: Element, *paths: str) -> list[str]:
    return [found.upper() for path in paths if (found := reference_at(element, path))]


def _clues(item: Element, entry: Element) -> Clues:
    family, _kind, own = answers.transaction_codes(item, entry)
    kind = "transfer" if family in answers.TRANSFERS else ""
    if answers.is_return(item, entry):
        kind = "return"
    elif not answers.takes_money(item, entry) and (
        family == answers.ISSUED_DEBITS or GERMAN_COLLECTION.match(own)
    ):
        kind = "collection"
    text = joined_at(item, "RmtInf/Ustrd").upper()
    pays = answers.takes_money(item, entry) and kind != "return"
    return Clues(
        kind,
        float(answers.charges(item)[0]),
        _references(item, "Refs/PmtInfId", "Refs/MsgId"),
        _references(item, "Refs/EndToEndId") or _references(item, "Refs/InstrId"),
        _references(item, "Refs/MndtId"),
        _references(item, f"RltdPties/{'Cdtr' if pays else 'Dbtr'}Acct/Id/IBAN"),
        [text] if text else [],
    )


def recognise(new: Sequence[Entry], old: Sequence[Entry]) -> dict[int, int | None]:
    """For each new entry that is already there, by position: the old one, if it is a single one.

    An old entry stands for one new entry only, so two payments that look alike stay two.
    """
    free = dict(enumerate(old))
    index: dict[Any, list[int]] = defaultdict(list)
    for position, entry in free.items():
        sorts = ("any", "named" if entry.clues.debits else "unnamed")
        for mark in (*_marks(entry), *sorts, *((sort, entry.clues.kind) for sort in sorts)):
            index[entry.day, entry.amount, mark].append(position)
    found: dict[int, int | None] = {}
    for likeness in ("identifier", "kind", "amount"):
        for position, entry in enumerate(new):
            if position in found:
                continue
            sort = "unnamed" if entry.clues.debits else "any"
            marks: list[Any] = _marks(entry)
            if likeness != "identifier":
                marks = [(sort, entry.clues.kind) if likeness == "kind" else sort]
            others = (one for mark in marks for one in index[entry.day, entry.amount, mark])
            same = next((one for one in others if one in free and entry.may_be(free[one])), None)
            if same is not None:
                found[position] = same
                del free[same]
    left = {position: entry for position, entry in enumerate(new) if position not in found}
    return found | dict.fromkeys(_summed_differently(left, free.values()))


def _marks(entry: Entry) -> list[tuple[str, str]]:
    own = [("reference", entry.reference)] if entry.reference else []
    return own + [("debit", name) for name in entry.clues.debits]


def _summed_differently(new: dict[int, Entry], old: Iterable[Entry]) -> list[int]:
    """A statement may give one sum for the day's debits, and a notification an entry for each."""
    totals: dict[Any, dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    counts: dict[Any, int] = defaultdict(int)
    for entry in old:
        totals[entry.day, entry.clues.kind][entry.message] += entry.amount
        counts[entry.day, entry.clues.kind] += 1
    groups = defaultdict(list)
    for position, entry in new.items():
        if entry.clues.kind in ("collection", "return"):
            groups[entry.day, entry.clues.kind].append(position)
    return [
        position
        for key, positions in groups.items()
        if len(positions) != counts[key]
        and any(
            total == sum(new[one].amount for one in positions)
            and message != new[positions[0]].message
            for message, total in totals[key].items()
        )
        for position in positions
    ]
