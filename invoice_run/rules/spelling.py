"""Numbers and text as people write them. What a value leaves open, its column settles."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from .faults import Fault, Refusal

Column = Callable[[], Iterable[object]]

GROUPING = re.compile(r"(?<=[0-9])[\s'\u2019](?=[0-9]{3}(?![0-9]))")
CURRENCY_SIGNS = "€$£"
SIGNS = f" \u00a0\u202f{CURRENCY_SIGNS}"
MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-"))
PLAIN = {mark: re.compile(rf"-?[0-9]{{1,12}}(\{mark}[0-9]{{1,20}})?") for mark in ".,"}
WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?=\{mark}?[0-9])([0-9]*|[1-9][0-9]{{0,2}}(\{other}[0-9]{{3}})+)"
        rf"(\{mark}[0-9]{{0,20}})?([eE][+-]?[0-9]{{1,2}})?"
    )
    for mark, other in (".,", ",.")
}
MAX_NUMBER = 1e12
MAX_TEXT = 2000


class Percent(NamedTuple):
    """No number, except in a column of percentages."""

    value: float

    def __str__(self) -> str:
        return f"{self.value:g}%"


def is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def read_text(value: Any, limit: int = MAX_TEXT) -> str | None:
    if value is None:
        return None
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value).strip()
    if len(text) > limit:
        raise Fault("long", value=text, limit=limit)
    if not (text.isascii() and text.isprintable()):
        if "\0" in text or text.encode(errors="ignore").decode() != text:
            raise Fault("characters")
        text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))
    return text or None


def _marks(text: str) -> list[str]:
    """The decimal marks with which the text is a number."""
    return [mark for mark in ".," if WRITTEN[mark].fullmatch(text)]


def _bare(text: str) -> str:
    text = text.strip().translate(MINUS_SIGNS)
    if text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    text = text.strip(SIGNS)
    if text.startswith("-"):
        text = f"-{text[1:].lstrip(SIGNS)}"
    text = GROUPING.sub("", text)
    return f"-{text[:-1]}" if text.endswith("-") else text


class Numbers:
    """`usual` is the mark of last resort, for a file in which no number tells."""

    def __init__(self, column: Column, mark: str | None = None, usual: str | None = None) -> None:
        self.column, self.mark, self.usual = column, mark, usual
        self.signs: set[str] = set()  # the currency signs that were met

    def parse(self, value: object) -> str:
        """The number as PostgreSQL reads it, with no digit lost."""
        if isinstance(value, str):
            if PLAIN[self.mark or "."].fullmatch(value) and (self.mark or "." not in value):
                return value.replace(",", ".")
            text = self._spelled(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            text = f"{value:.15g}" if abs(value) < MAX_NUMBER else "inf"
        else:
            raise Fault("number", value=value)
        if not abs(float(text)) < MAX_NUMBER:
            raise Fault("number", value=value)
        return text

    def _spelled(self, value: str) -> str:
        text = _bare(value)
        if not (marks := _marks(text)):
            raise Fault("number", value=value)
        self.signs.update(sign for sign in CURRENCY_SIGNS if sign in value)
        if "." not in text and "," not in text:
            return text
        self.mark = self.mark or self._settle(value)
        if self.mark not in marks:
            raise Fault("mark", value=value, mark=self.mark)
        return text.replace("," if self.mark == "." else ".", "").replace(",", ".")

    def _settle(self, value: str) -> str:
        seen: set[str] = set()
        for other in self.column():
            if isinstance(other, str) and (marks := _marks(_bare(other))):
                if len(marks) == 1:
                    return marks[0]
                seen.update(mark for mark in ".," if mark in other)
        # A comma-separated file may well hold decimal commas, in quotes.
        if not self.usual or seen - {self.usual}:
            raise Refusal("which_mark", value=value)
        return self.usual


def without_percent(value: Any) -> Any:
    """For a column of percentages."""
    if isinstance(value, Percent):
        return value.value
    return value.strip().removesuffix("%") if isinstance(value, str) else value
