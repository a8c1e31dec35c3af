"""A file of usage as numbered rows of known columns."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import timedelta
from operator import itemgetter
from typing import Any, NamedTuple

from odoo.addons.invoice_run.rules.faults import Refusal
from odoo.addons.invoice_run.rules.grid import Limits, Row
from odoo.addons.invoice_run.rules.spelling import is_empty
from odoo.addons.invoice_run.rules.table import HeadedTable, plain

MAX_ROWS = 5_000_000
MAX_MEGABYTES = 500
MAX_UNPACKED_MEGABYTES = 1000

COLUMNS = (
    "client",
    "subscription",
    "time",
    "product",
    "quantity",
    "price",
    "description",
    "reference",
    "identifier",
)
# Beside the screens' labels, as `plain` writes them.
HEADINGS = {
    "client": "client customer partner clientref customerref clientid customerid clientcode "
    "customercode clientname customername clientreference customerreference cliente kunde",
    "subscription": "subscription abonnement suscripcion",
    "time": "time timestamp datetime dateandtime hour heure hora zeit",
    "date": "date day fecha data datum",
    "product": "product productcode productref service article produit producto produkt",
    "quantity": "quantity qty quantite cantidad menge",
    "price": "price unitprice priceunit prix prixunitaire precio preu preis",
    "description": "description label libelle descripcion beschreibung",
    "reference": "reference ref externalreference externalref externalid referencia referenz",
    "identifier": "identifier",
}
COLUMN_OF = {heading: column for column, all_ in HEADINGS.items() for heading in all_.split()}
# Under these exact headings, a column holds database ids.
ID_HEADINGS = {"partner_id": "client", "subscription_id": "subscription", "product_id": "product"}
STAND_INS = {
    "client": ("subscription", "identifier"),
    "time": ("date",),
    "product": (),
    "quantity": (),
}
JOINED = ("description", "reference")  # a format may take these from several columns


def limits() -> Limits:
    return Limits(MAX_ROWS, MAX_MEGABYTES, MAX_UNPACKED_MEGABYTES)


def lacking(names: Collection[str | None]) -> list[str]:
    return [
        name for name, others in STAND_INS.items() if not any(n in names for n in (name, *others))
    ]


def cell_text(cell: Any) -> str:
    """A sheet gives 24:00 as one day, and 12 as 12.0."""
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return (
        ""
        if cell is None
        else str(cell).strip().removesuffix(".0" if isinstance(cell, float) else "")
    )


class Table(HeadedTable):
    """Its cells come in the order of COLUMNS. `given` are the columns that it need not have."""

    sees_formats = False
    skipped = 0

    def __init__(
        self,
        data: bytes,
        encoding: str | None = None,
        labels: Mapping[str, str] | None = None,
        given: Collection[str] = (),
    ) -> None:
        self.given = given
        super().__init__(data, limits(), {**(labels or {}), **COLUMN_OF}, encoding)
        if "time" not in self.names:
            self.names[self.names.index("date")] = "time"
            self.units["time"] = self.units.get("date", "")

    @property
    def id_columns(self) -> set[str]:
        return {ID_HEADINGS[h.lower()] for h in self.headings if h.lower() in ID_HEADINGS}

    def _recognise(self, heading: str) -> tuple[str | None, str]:
        return (
            (name, "")
            if (name := ID_HEADINGS.get(heading.lower()))
            else super()._recognise(heading)
        )

    def _missing(self, names: Sequence[str | None]) -> list[str]:
        return lacking([*names, *self.given])

    def __iter__(self) -> Iterator[Row]:
        """A row that does not fit under the header comes with no cells."""
        names = self.names
        pick = itemgetter(*(names.index(name) if name in names else -1 for name in COLUMNS))
        time, day = names.index("time"), names.index("date") if "date" in names else None
        for number, cells in self.body():
            if cells and day is not None:
                cells[time] = (
                    f"{cell_text(cells[day]).removesuffix(' 00:00:00')} {cell_text(cells[time])}"
                )
            yield number, pick([*cells, None]) if cells else ()


class Place(NamedTuple):
    """What a format says of one column. `skip` is "empty", "in" or "not_in"."""

    position: int  # from 0
    heading: str
    name: str | None
    skip: str | None = None
    values: frozenset[str] = frozenset()

    def skips(self, cell: Any) -> bool:
        if self.skip == "empty":
            return is_empty(cell)
        return (cell_text(cell).casefold() in self.values) == (self.skip == "in")


class MappedTable(Table):
    """With a header, its columns are found by their headings, and else by their positions."""

    names: list[str | None]

    def __init__(
        self, data: bytes, encoding: str | None, places: Sequence[Place], has_header: bool
    ) -> None:
        self.places, self.has_header = list(places), has_header
        super().__init__(data, encoding)

    @property
    def ignored(self) -> list[str]:
        return []

    @property
    def id_columns(self) -> set[str]:
        return set()

    def _recognise(self, heading: str) -> tuple[str | None, str]:
        return (plain(heading) or heading) if heading else None, ""

    def _missing(self, names: Sequence[str | None]) -> list[str]:
        return [
            place.heading for place in self.places if self._recognise(place.heading)[0] not in names
        ]

    def _refuse_twins(self) -> None:
        for place in self.places:
            if self.names.count(self._recognise(place.heading)[0]) > 1:
                raise Refusal("twins", names=[place.heading] * 2)

    def _choose_way(self) -> None:
        if self.has_header:
            super()._choose_way()
            self.places = [
                p._replace(position=self.names.index(self._recognise(p.heading)[0]))
                for p in self.places
            ]
        else:
            self.take_likeliest_way()
            widths = [len(cells) for _number, cells in self.first_rows()]
            self.width = max(widths, default=0)
            if self.width < (needed := max(place.position for place in self.places) + 1):
                raise Refusal("narrow", count=self.width, needed=needed)
            if self.delimiter:  # a wider row has a separator in a cell, and its columns are shifted
                self.width = min(width for width in widths if width >= needed)
        self.names = [None] * self.width
        for place in self.places:
            self.names[place.position] = place.name or self.names[place.position]

    def body(self) -> Iterator[tuple[int, list[Any]]]:
        rules, last = (
            [place for place in self.places if place.skip],
            max(p.position for p in self.places),
        )
        joined = [[p for p, own in enumerate(self.names) if own == name] for name in JOINED]
        joined, skipped = [places for places in joined if len(places) > 1], 0
        for number, cells in super().body():
            if cells and self.delimiter and not self.has_header and cells[last] is None:
                raise Refusal("cut", row=number)
            if cells and any(rule.skips(cells[rule.position]) for rule in rules):
                skipped += 1
                continue
            for places in joined if cells else ():
                cells[places[0]] = " ".join(filter(None, (cell_text(cells[p]) for p in places)))
            yield number, cells
        self.skipped = skipped
