"""A CSV or XLSX file as numbered rows of cells."""

import codecs
import csv
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import openpyxl  # type: ignore[import-untyped]

from .faults import Refusal
from .spelling import Percent

MAX_COLUMNS = 200
HEADER_WITHIN = 50
DELIMITERS = ",;\t|"
# Python 3.10's csv refuses a NUL. No decoded text holds this character, so it can stand in.
FOR_NUL = "\ud800"

Row = tuple[int, Sequence[Any]]
UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]")
# In Windows-1252 these are signs inside a word, or words of accents alone: another code page.
NOT_WESTERN = re.compile(
    rb"[A-Za-z][\x82-\x89\x8b\x8e\x98\x9f\xa1-\xa6\xb1\xb3\xb9\xbf][a-z]|[\xc0-\xff]{4}"
)
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


class Limits(NamedTuple):
    rows: int
    megabytes: float
    unpacked_megabytes: float


def _encoding(data: bytes, chosen: str | None) -> str:
    """What the file marks, else what was chosen, else UTF-8 if it fits, else Windows-1252."""
    for mark, name in MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if chosen:
        return chosen
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), 2**20):
            decoder.decode(data[start : start + 2**20])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        if UTF8_LETTER.search(data):
            return "utf-8"  # damaged: refused when it is read, rather than garbled
        if NOT_WESTERN.search(data, 0, 2**22):
            raise Refusal("encoding", encoding="UTF-8, Windows-1252") from error
        return "cp1252"
    return "utf-8"


def is_blank(cells: Sequence[Any]) -> bool:
    return all(cell is None or not str(cell).strip() for cell in cells)


def _as_shown(cell: Any) -> Any:
    """A sheet keeps 10% as 0.1."""
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or ""):
        return Percent(cell.value * 100)
    return cell.value


class Grid:
    """It can be read in several `ways`: with each delimiter, or sheet by sheet."""

    sees_formats = True  # without, a large workbook is read faster

    def __init__(self, data: bytes, limits: Limits, encoding: str | None = None) -> None:
        if len(data) > limits.megabytes * 10**6:
            raise Refusal("size", limit=limits.megabytes)
        if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
            raise Refusal("format")
        self.data, self.limits, self.width, self.quote = data, limits, 0, '"'
        self.ways: list[Any] = list(DELIMITERS)
        if data.startswith(b"PK\x03\x04"):
            self.ways = self._sheets()
        elif max(data.count(b"\n"), data.count(b"\r")) > limits.rows + HEADER_WITHIN:
            raise Refusal("rows", limit=limits.rows)
        else:
            self.encoding = _encoding(data, encoding)
        self.way = self.ways[0]

    @property
    def delimiter(self) -> str:
        return self.way if isinstance(self.way, str) else ""

    @property
    def usual_mark(self) -> str | None:
        return "." if self.delimiter == "," else None

    def _sheets(self) -> list[Any]:
        try:
            with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > self.limits.unpacked_megabytes * 10**6:
                raise Refusal("size", limit=self.limits.unpacked_megabytes)
            book = openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, data_only=True)
            return [book.worksheets[0], *book.worksheets[1:]]
        except Refusal:
            raise
        except Exception as error:  # a damaged workbook fails in many ways
            raise Refusal("format") from error

    def first_rows(self) -> list[Row]:
        """Those of the first rows that hold something, however damaged the rest is."""
        rows = islice(self.rows(strict=False), HEADER_WITHIN)
        return [(number, cells[:MAX_COLUMNS]) for number, cells in rows if not is_blank(cells)]

    def take_likeliest_way(self) -> None:
        """For a file whose headings are unknown: the most rows of one width, and the widest."""

        def fit(way: Any) -> tuple[int, int]:
            self.way = way
            widths = Counter(len(cells) for _number, cells in self.first_rows() if len(cells) > 1)
            if not self.delimiter:
                return bool(widths), 0
            return max(((count, width) for width, count in widths.items()), default=(0, 0))

        self.way = max(self.ways, key=fit)

    def rows(self, strict: bool = True) -> Iterator[Row]:
        return self._text_rows(strict) if self.delimiter else self._sheet_rows()

    def _text_rows(self, strict: bool) -> Iterator[Row]:
        errors = "strict" if strict else "replace"
        text = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, errors, newline="")
        has_nul = b"\0" in self.data
        lines = (line.replace("\0", FOR_NUL) for line in text) if has_nul else text
        reader = csv.reader(lines, delimiter=self.way, quotechar=self.quote, skipinitialspace=True)
        number = line = 0
        try:
            for number, cells in enumerate(reader, 1):
                if reader.line_num > line + 1 and strict and self._swallows_rows(cells):
                    raise Refusal("quotes", row=number)
                line = reader.line_num
                yield number, [cell.replace(FOR_NUL, "\0") for cell in cells] if has_nul else cells
        except UnicodeError as error:
            raise Refusal("encoding", encoding=self.encoding) from error
        except csv.Error as error:
            if strict:
                raise Refusal("quotes", row=number + 1) from error

    def _swallows_rows(self, cells: list[str]) -> bool:
        """Whether a cell of several lines holds whole rows, as after a quote left open."""
        lines = (line for cell in cells for line in cell.splitlines()[1:])
        return any(line.count(self.way) >= self.width - 1 > 0 for line in lines)

    def _sheet_rows(self) -> Iterator[Row]:
        self.way.reset_dimensions()  # some programs write wrong ones
        try:
            rows = self.way.iter_rows(values_only=not self.sees_formats)
            if self.sees_formats:
                rows = (list(map(_as_shown, row)) for row in rows)
            yield from enumerate(rows, 1)
        except Exception as error:
            raise Refusal("format") from error
