"""What may stand in a SEPA file."""

import re
import unicodedata
from typing import Any

from unidecode import unidecode

NAME_LENGTH = 70
FOREIGN = re.compile(r"[^a-zA-Z0-9/?:().,'+ -]")
# Where the transliteration gives a sign that SEPA does not have, and a close one exists.
CLOSEST = {"&": "+", "@": "(at)", '"': "'", "`": "'", ";": ",", "!": ".", "[": "(", "]": ")"}
LETTERS = {"Ə": "E", "ə": "e", "Ә": "A", "ә": "a"}
# The first letters of IBANs, not the countries of their holders.
# fmt: off
EEA = frozenset({
    "AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "ES", "FI", "FR", "GR", "HR", "HU", "IE",
    "IS", "IT", "LI", "LT", "LU", "LV", "MT", "NL", "NO", "PL", "PT", "RO", "SE", "SI", "SK",
})
# fmt: on
SEPA = EEA | {"AD", "AL", "CH", "GB", "GI", "MC", "MD", "ME", "MK", "RS", "SM", "VA"}


def _character(character: str) -> str:
    if character.isspace():
        return " "
    latin = LETTERS.get(character) or unidecode(character)
    if character.isalnum():
        return FOREIGN.sub("?", latin) if latin.strip() else "?"
    return FOREIGN.sub(lambda sign: CLOSEST.get(sign[0], "-"), latin)


def to_sepa(text: str) -> str:
    """The text in SEPA's Latin set. A letter with no Latin form leaves a question mark."""
    if FOREIGN.search(text):
        text = "".join(map(_character, unicodedata.normalize("NFC", text)))
    return " ".join(text.split()) or "?"


def identifier(text: str) -> str:
    """Letters, digits and hyphens: what every bank hands back unchanged."""
    return "-".join(re.findall(r"[A-Z0-9]+", to_sepa(text).upper()))


def compact(text: str) -> str:
    """A creditor identifier or an IBAN, without the spaces and signs that people type into it."""
    return re.sub(r"[^A-Z0-9]", "", text.upper())


def compacted(values: dict[str, Any], *names: str) -> dict[str, Any]:
    return values | {name: compact(values[name]) for name in names if values.get(name)}


def tidy_identifiers(values: dict[str, Any]) -> dict[str, Any]:
    """For the values of a company or a payment method. Some countries' initiators have dashes."""
    values = compacted(values, "sepa_creditor_identifier")
    if initiator := values.get("initiating_party_identifier"):
        values["initiating_party_identifier"] = "".join(initiator.split())
    return values


def is_reference(text: str) -> bool:
    """Whether a file can hold it as it is: SEPA's set, a slash only between other characters."""
    return text == to_sepa(text) and not re.search(r"^/|/$|//", text)


def masked(iban: str) -> str:
    return f"{iban[:2]}** **** {iban[-4:]}"
