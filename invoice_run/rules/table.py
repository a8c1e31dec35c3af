"""The rows of a file under their headings."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from .faults import Refusal
from .grid import Grid, Limits, is_blank

UNIT = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\s*\*?")
# A column in such a unit would be read a hundred or a thousand times too high or too low,
# or be taxed twice.
SCALED = re.compile(r"c[eéè]nt|\bcts?\b|\b[ck] ?[€$£]|¢|pence|000|mill|keur|\bincl|\bttc\b", re.I)


def plain(heading: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", heading.lower()))


def recognise(heading: str, known: Mapping[str, str]) -> tuple[str | None, str]:
    """The column that a heading names, and its unit. The keys of `known` are `plain`."""
    if (found := UNIT.fullmatch(heading)) and plain(found[1]) in known:
        if SCALED.search(found[2]):
            return None, ""
        if not plain(found[2]) or plain(heading) not in known:
            return known[plain(found[1])], found[2].strip()
    return known.get(plain(heading)), ""


class HeadedTable(Grid):
    """A subclass says which columns it needs. `names` has the column of each place, if any."""

    def __init__(
        self, data: bytes, limits: Limits, known: Mapping[str, str], encoding: str | None = None
    ) -> None:
        super().__init__(data, limits, encoding)
        self.known, self.header_row = known, 0
        self.names: list[str | None] = []
        self.headings: list[str] = []
        self.units: dict[str | None, str] = {}
        self._choose_way()

    @property
    def ignored(self) -> list[str]:
        return [h for h, name in zip(self.headings, self.names, strict=True) if h and not name]

    def _missing(self, names: Sequence[str | None]) -> list[str]:
        raise NotImplementedError

    def _recognise(self, heading: str) -> tuple[str | None, str]:
        return recognise(heading, self.known)

    def _choose_way(self) -> None:
        missing = []
        for way in self.ways:
            self.way = way
            missing.append(self._find_header())
            if self.delimiter and not missing[-1]:
                return
        fitting = [way for way, lacks in zip(self.ways, missing, strict=True) if not lacks]
        if len(fitting) > 1:
            raise Refusal("sheets", names=[sheet.title for sheet in fitting])
        if not fitting:
            raise Refusal("header", missing=min(missing, key=len))
        self.way = fitting[0]
        self._find_header()

    def _find_header(self) -> list[str]:
        """Take the first row that has the required columns; else say which ones it lacks."""
        nearest = self._missing([])
        for number, cells in self.first_rows():
            headings = [str(cell or "").strip() for cell in cells]
            found = list(map(self._recognise, headings))
            names = [name for name, _unit in found]
            if not (missing := self._missing(names)):
                self.header_row, self.width = number, len(names)
                self.names, self.headings, self.units = names, headings, dict(found)
                self._refuse_twins()
                return []
            nearest = min(nearest, missing, key=len)
        return nearest

    def _refuse_twins(self) -> None:
        for name in filter(None, self.names):
            twins = [h for h, own in zip(self.headings, self.names, strict=True) if own == name]
            if len(twins) > 1:
                raise Refusal("twins", names=twins)

    def body(self) -> Iterator[tuple[int, list[Any]]]:
        """The rows that hold something. One that does not fit under the header has no cells."""
        width, last = self.width, self.limits.rows + self.header_row
        for number, found in islice(self.rows(), self.header_row, None):
            cells = list(found)
            if len(cells) != width:
                if not is_blank(cells[width:]):
                    yield number, []
                    continue
                cells = (cells + [None] * width)[:width]
            if not (isinstance(cells[0], str) and cells[0].strip()) and is_blank(cells):
                continue
            if number > last:
                raise Refusal("rows", limit=self.limits.rows)
            yield number, cells
