import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from odoo import api, models
from odoo.tools import LazyTranslate

from odoo.addons.base_import.models.base_import import ImportValidationError

from ...rules.faults import Fault, Refusal
from ...rules.grid import Grid, Limits, is_blank
from ...rules.spelling import Numbers, is_empty, read_text, without_percent
from ...rules.table import plain, recognise
from ...rules.times import Times
from ...rules.timetable import to_local

_lt = LazyTranslate(__name__)

LIMITS = Limits(rows=1_000_000, megabytes=100, unpacked_megabytes=500)
NUMBERS, TIMES = ("float", "monetary"), ("date", "datetime")
TEXTS, MAX_CELL = ("char", "text", "many2one"), 2**17
PERCENTAGES = ("discount", "tax", "tax2", "index_fixed_share", "index_cap")
ENCODINGS = {"cp1252": "windows-1252", "utf-8-sig": "utf-8"}  # as the screen names them
# Its options have other names than those of our own dialogs.
QUESTIONS = {
    "which_order": _lt(
        "Nothing tells day from month in “%(value)s”. "
        "Type the “Date Format”, such as DD/MM/YYYY, or write dates as 2027-04-03."
    ),
    "which_mark": _lt(
        "Nothing tells whether “%(value)s” has decimals or thousands. "
        "Write it without a thousands separator, or with a fourth decimal."
    ),
}


class Cell(str):
    """The text that Odoo's import wants, with the value that the sheet holds."""

    __slots__ = ("value",)
    value: Any


class Cells(list[Any]):
    """A row that knows its number in the file, and the decimal mark of last resort."""

    number = 0
    usual_mark: str | None = None


def _for_odoo(value: Any) -> Any:
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) and value.time() == time() else value
    cell = Cell(read_text(value))
    cell.value = value
    return cell


class BaseImport(models.TransientModel):
    """Files for a model with `_careful_import` go through our reader. Others stay Odoo's."""

    _inherit = "base_import.import"

    def _is_careful(self) -> bool:
        return getattr(self.env.get(self.res_model or ""), "_careful_import", False)

    # Cells

    def _read_csv(self, options: dict[str, Any]) -> Any:
        return self._read_carefully(options) if self._is_careful() else super()._read_csv(options)

    def _read_xlsx(self, options: dict[str, Any]) -> Any:
        return self._read_carefully(options) if self._is_careful() else super()._read_xlsx(options)

    def _read_carefully(self, options: dict[str, Any]) -> tuple[int, list[Cells]]:
        try:
            rows = list(self._rows_of(self._open_grid(options), options.get("has_headers")))
        except Refusal as refusal:
            raise ImportValidationError(self.env["file.reader"]._explain(refusal)) from refusal
        if options.get("has_headers") and len(rows) < 2:
            raise ImportValidationError(self.env["file.reader"]._explain(Refusal("nothing")))
        return len(rows), rows

    def _open_grid(self, options: dict[str, Any]) -> Grid:
        grid = Grid(self.file or b"", LIMITS, options.get("encoding"))
        if not grid.delimiter:
            sheets = {sheet.title: sheet for sheet in grid.ways}
            grid.way = sheets.get(options.get("sheet"), grid.way)
            options.update(sheets=list(sheets), sheet=grid.way.title)
            return grid
        grid.quote = (options.get("quoting") or '"')[0]
        grid.ways = [options["separator"]] if options.get("separator") else grid.ways
        grid.take_likeliest_way()
        options.update(separator=grid.way, encoding=ENCODINGS.get(grid.encoding, grid.encoding))
        return grid

    def _rows_of(self, grid: Grid, has_headers: bool | None) -> Iterator[Cells]:
        """Above the headings, a row with a single cell is a title."""
        first = grid.first_rows()
        wide = [row for row in first if sum(not is_empty(cell) for cell in row[1]) > 1]
        start, top = ((has_headers and wide) or first or [(0, [])])[0]
        grid.width = len(top)
        for number, found in grid.rows():
            if number < start or is_blank(found):
                continue
            if not is_blank(found[grid.width :]):
                reader = self.env["file.reader"]
                raise ImportValidationError(reader._in_row(number, reader._explain(Fault("cells"))))
            cells = Cells([*map(_for_odoo, found), *[""] * grid.width][: grid.width])
            cells.number, cells.usual_mark = number, grid.usual_mark
            yield cells

    # Headings

    @api.model
    def _extract_header_types(self, preview_values: list[Any], options: dict[str, Any]) -> Any:
        """Odoo guesses formats from ten rows, and the guess comes back as if it were chosen."""
        own = dict(options) if self._is_careful() else options
        return super()._extract_header_types(preview_values, own)

    def _get_mapping_suggestion(
        self, header: str, fields_tree: Any, header_types: Any, mapping_fields: Any
    ) -> dict[str, Any]:
        found = super()._get_mapping_suggestion(header, fields_tree, header_types, mapping_fields)
        if (
            not (self._is_careful() and fields_tree)
            or found.get("distance", 0 if found else 1) <= 0
        ):
            return found
        reader, model = self.env["file.reader"], self.env[fields_tree[-1]["model_name"]]
        known = {
            spelling: field.name
            for one in reversed(fields_tree)
            if (field := model._fields.get(one["name"])) and field.name != "id"
            for spelling in (plain(field.name), *reader._spellings(field))
        }
        if name := recognise(header.strip(), known)[0]:
            return {"field_path": [name], "distance": 0}
        return {} if "(" in header or "[" in header else found  # in a unit that is not understood

    # Values

    @api.model
    def _convert_import_data(self, fields: Sequence[Any], options: dict[str, Any]) -> Any:
        if not self._is_careful():
            return super()._convert_import_data(fields, options)
        # The whole file settles how its values are spelled, also when it is imported in batches.
        data, paths = super()._convert_import_data(fields, options | {"skip": 0})
        rows = self._read_file(options)[1][bool(options.get("has_headers")) :]
        rows = [
            row
            for row in rows
            if any(cell for cell, path in zip(row, fields, strict=False) if path)
        ]
        targets = {place: self._field_at(path) for place, path in enumerate(paths)}
        readers = self._value_readers(
            data, targets, options, rows and getattr(rows[0], "usual_mark", None)
        )
        converted = []
        for index, (cells, row) in enumerate(zip(data, rows, strict=True)):
            own = [str(cell) if isinstance(cell, Cell) else cell for cell in cells]
            for place, read in readers.items():
                try:
                    value = getattr(cells[place], "value", cells[place])
                    own[place] = "" if is_empty(value) else read(value)
                except Fault as fault:
                    number = getattr(row, "number", index + 2)
                    raise self._refusal(fault, number, paths[place]) from fault
            converted.append(own)
        return converted[options.get("skip") :], paths

    def _field_at(self, path: str) -> Any:
        model, field = self.res_model, None
        for name in path.split("/"):
            field = model and self.env[model]._fields.get(name)
            model = field and field.comodel_name
        return field

    def _value_readers(
        self, data: list[list[Any]], targets: dict[int, Any], options: dict[str, Any], usual: Any
    ) -> dict[int, Any]:
        def column(types: Sequence[str]) -> Any:
            places = [place for place, field in targets.items() if field and field.type in types]
            texts = (row[place] for row in data for place in places)
            return [without_percent(text) for text in texts if not isinstance(text, Cell)]

        # The screen proposes a point and a comma to everyone, so only other choices say anything.
        marks = options.get("float_decimal_separator"), options.get("float_thousand_separator")
        mark = "," if marks[0] == "," else "." if marks[0] and marks[1] not in (",", None) else None
        numbers = Numbers(lambda: column(NUMBERS), mark, usual or None)
        chosen = options.get("date_format") or options.get("datetime_format") or ""
        order = "".join(re.findall("%([dmy])", chosen))  # a year of four digits shows by itself
        zone = ZoneInfo(self.env.context.get("tz") or self.env.user.tz or "UTC")
        times = Times(
            lambda: column(TIMES), zone, {"dm": "dmy", "md": "mdy"}.get(order, order) or None
        )
        by_type = {
            "date": lambda value: str(times.day(value)),
            "datetime": lambda value: str(to_local(times.parse(value), zone)),
            **dict.fromkeys(NUMBERS, numbers.parse),
            **dict.fromkeys(TEXTS, lambda value: read_text(value, MAX_CELL)),
        }
        return {
            place: (lambda value: numbers.parse(without_percent(value)))
            if field.name in PERCENTAGES
            else by_type[field.type]
            for place, field in targets.items()
            if field and field.type in by_type
        }

    def _refusal(self, fault: Fault, number: int, path: str) -> ImportValidationError:
        reader = self.env["file.reader"]
        if question := QUESTIONS.get(fault.code):
            text = self.env._(question)
            text = reader._in_row(number, text % fault.details)
        else:
            fault.details["row"] = number
            text = reader._explain(fault)
            text = text if isinstance(fault, Refusal) else reader._in_row(number, text)
        return ImportValidationError(text, field=path)

    @api.model
    def _parse_float_from_data(self, *args: Any) -> None:
        if not self._is_careful():
            super()._parse_float_from_data(*args)

    def _parse_date_from_data(self, *args: Any) -> None:
        if not self._is_careful():
            super()._parse_date_from_data(*args)
