"""A CSV or XLSX file as numbered rows of known columns."""

import codecs
import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any

import openpyxl  # type: ignore[import-untyped]

from .faults import Refusal

MAX_ROWS = 5_000_000
MAX_MEGABYTES = 500
MAX_UNPACKED_MEGABYTES = 1000
MAX_COLUMNS = 200
HEADER_WITHIN = 50
DELIMITERS = ",;\t|"
# Python 3.10's csv refuses a NUL. No decoded text holds this character, so it can stand in.
FOR_NUL = "\ud800"

Row = tuple[int, Sequence[Any]]
COLUMNS = (
    "client",
    "subscription",
    "time",
    "product",
    "quantity",
    "price",
    "description",
    "reference",
)
# Headings as `_plain` writes them.
HEADINGS = {
    "client": "client customer partner clientref customerref clientid customerid clientcode "
    "customercode clientname customername clientreference customerreference cliente kunde",
    "subscription": "subscription abonnement suscripcion",
    "time": "time timestamp datetime dateandtime heure hora zeit",
    "date": "date day fecha datum",
    "product": "product productcode productref service article produit producto produkt",
    "quantity": "quantity qty quantite cantidad menge",
    "price": "price unitprice priceunit prix prixunitaire precio preis",
    "description": "description label libelle descripcion beschreibung",
    "reference": "reference ref externalreference externalref externalid referencia referenz",
}
COLUMN_OF = {heading: column for column, all_ in HEADINGS.items() for heading in all_.split()}
# Under these exact headings, a column holds database ids.
ID_HEADINGS = {"partner_id": "client", "subscription_id": "subscription", "product_id": "product"}
UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]")
MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def _plain(heading: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", heading.lower()))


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
    except UnicodeDecodeError:
        # Damaged UTF-8 is refused when it is read, rather than garbled as a code page.
        return "utf-8" if UTF8_LETTER.search(data) else "cp1252"
    return "utf-8"


def _is_blank(cells: Sequence[Any]) -> bool:
    return all(cell is None or not str(cell).strip() for cell in cells)


class Table:
    """The rows under the header, with cells in the order of COLUMNS. It can be read again."""

    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        if len(data) > MAX_MEGABYTES * 10**6:
            raise Refusal("size", limit=MAX_MEGABYTES)
        if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x1f\x8b")):
            raise Refusal("format")
        self.data, self.delimiter = data, ""
        self.sheet: Any = None
        if data.startswith(b"PK\x03\x04"):
            self._open_workbook()
        else:
            self._open_text(encoding)

    def _open_text(self, encoding: str | None) -> None:
        if max(self.data.count(b"\n"), self.data.count(b"\r")) > MAX_ROWS + HEADER_WITHIN:
            raise Refusal("rows", limit=MAX_ROWS)
        self.encoding, nearest = _encoding(self.data, encoding), []
        for delimiter in DELIMITERS:
            self.delimiter = delimiter
            nearest.append(missing := self._find_header(self._text_rows(strict=False)))
            if not missing:
                return
        raise Refusal("header", missing=min(nearest, key=len))

    def _open_workbook(self) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
            if unpacked > MAX_UNPACKED_MEGABYTES * 10**6:
                raise Refusal("size", limit=MAX_UNPACKED_MEGABYTES)
            book = openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, data_only=True)
        except Refusal:
            raise
        except Exception as error:  # a damaged workbook fails in many ways
            raise Refusal("format") from error
        missing = {}
        for sheet in book.worksheets:
            self.sheet = sheet
            missing[sheet] = self._find_header(self._sheet_rows())
        fitting = [sheet for sheet in missing if not missing[sheet]]
        if len(fitting) > 1:
            raise Refusal("sheets", names=[sheet.title for sheet in fitting])
        if not fitting:
            raise Refusal("header", missing=min(missing.values(), key=len, default=[]))
        self.sheet = fitting[0]
        self._find_header(self._sheet_rows())

    def _text_rows(self, strict: bool = True) -> Iterator[Row]:
        errors = "strict" if strict else "replace"
        text = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, errors, newline="")
        has_nul = b"\0" in self.data
        lines = (line.replace("\0", FOR_NUL) for line in text) if has_nul else text
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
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
        return any(line.count(self.delimiter) >= len(self.names) - 1 for line in lines)

    def _sheet_rows(self) -> Iterator[Row]:
        self.sheet.reset_dimensions()  # some programs write wrong ones
        try:
            rows = self.sheet.iter_rows(values_only=True)
            yield from enumerate(rows, 1)
        except Exception as error:
            raise Refusal("format") from error

    def _find_header(self, rows: Iterator[Row]) -> list[str]:
        """Take the first row that has the required columns; else say which ones it lacks."""
        nearest = ["client", "time", "product", "quantity"]
        for number, cells in islice(rows, HEADER_WITHIN):
            headings = [str(cell or "").strip() for cell in cells[:MAX_COLUMNS]]
            names = [ID_HEADINGS.get(h.lower()) or COLUMN_OF.get(_plain(h)) for h in headings]
            stand_ins = {"client": "subscription", "time": "date"}
            missing = [
                name
                for name in ("client", "time", "product", "quantity")
                if name not in names and stand_ins.get(name, name) not in names
            ]
            if not missing:
                self._take_header(number, headings, names)
                return []
            nearest = min(nearest, missing, key=len)
        return nearest

    def _take_header(self, number: int, headings: list[str], names: list[str | None]) -> None:
        for name in filter(None, names):
            if names.count(name) > 1:
                twins = [h for h, other in zip(headings, names, strict=True) if other == name]
                raise Refusal("twins", names=twins)
        if "time" not in names:
            names[names.index("date")] = "time"
        self.header_row, self.names = number, names
        self.id_columns = {ID_HEADINGS[h.lower()] for h in headings if h.lower() in ID_HEADINGS}
        self.ignored = [h for h, name in zip(headings, names, strict=True) if h and not name]

    def __iter__(self) -> Iterator[Row]:
        """A row that does not fit under the header comes with no cells."""
        names, width = self.names, len(self.names)
        pick = itemgetter(*(names.index(name) if name in names else -1 for name in COLUMNS))
        time = names.index("time")
        day = names.index("date") if "date" in names else None
        rows = self._text_rows() if self.delimiter else self._sheet_rows()
        for number, found in islice(rows, self.header_row, None):
            cells = list(found)
            if len(cells) != width:
                if not _is_blank(cells[width:]):
                    yield number, ()
                    continue
                cells = (cells + [None] * width)[:width]
            if not (isinstance(cells[time], str) and cells[time].strip()) and _is_blank(cells):
                continue
            if number > MAX_ROWS + self.header_row:
                raise Refusal("rows", limit=MAX_ROWS)
            if day is not None:
                date = str(cells[day] or "").removesuffix(" 00:00:00")
                cells[time] = f"{date} {cells[time] or ''}"
            cells.append(None)
            yield number, pick(cells)
