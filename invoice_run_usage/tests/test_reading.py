import io
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ..rules import table
from ..rules.faults import Fault, Refusal
from ..rules.spelling import Numbers, Times
from ..rules.table import Table

MADRID = ZoneInfo("Europe/Madrid")
HEADER = "client,time,product,quantity,description\n"


def numbers(*values, **options):
    reader = Numbers(lambda: values, **options)
    return [Decimal(reader.parse(value)) for value in values]


def times(*values, **options):
    reader = Times(lambda: values, MADRID, **options)
    return [str(reader.parse(value)) for value in values]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["1.234", "0.004"], ["1.234", "0.004"]),
        (["1.234", "0,004"], ["1234", "0.004"]),
        (["1,234", "1,234,567", "2.5-"], ["1234", "1234567", "-2.5"]),
        (["1 234,5", " 7 ", "−2", "(3)", "0,12 €"], ["1234.5", "7", "-2", "-3", "0.12"]),
        (["1'234.5", ".5", "4E-03", "+2", 0.1, 3], ["1234.5", "0.5", "0.004", "2", "0.1", "3"]),
    ],
)
def test_numbers(written, meant):
    assert numbers(*written) == list(map(Decimal, meant))


@pytest.mark.parametrize(
    "value", ["", "x", "1,2,3", "NaN", "1e99", float("nan"), True, "٣", "1_0", "12 5", "10%"]
)
def test_what_is_no_number(value):
    with pytest.raises(Fault, match="number"):
        numbers(value)


def test_an_open_decimal_mark_is_asked_for_and_two_are_refused():
    with pytest.raises(Refusal, match="which_mark"):
        numbers("1.234", "5")
    assert numbers("1.234", mark=",") == [1234]
    with pytest.raises(Fault, match="'mark'"):
        numbers("1.5", "1,5")


@pytest.mark.parametrize(
    "written",
    [
        "2027-04-13 14:05:00",
        " 2027-04-13T12:05:00.250Z ",
        "2027-04-13 13:05 +01:00",
        "2027/4/13 14:05",
        "13/04/2027 14:05",
        "13.04.27 14h05",
        "4/13/2027 2:05 PM",
        "13-Apr-2027 12:05:00 UTC",
        "April 13, 2027 at 2:05 p.m.",
        "Tue, 13 Apr 2027 12:05:00 GMT",
        "13 avril 2027 14:05",
        "13 de abril de 2027, 14:05",
        datetime(2027, 4, 13, 14, 4, 59, 999999),
    ],
)
def test_times(written):
    assert times(written) == ["2027-04-13 12:05:00"]


@pytest.mark.parametrize("value", ["", "soon", "31/02/2027", "14/13/2027", "0001-01-01", 46000])
def test_what_is_no_time(value):
    with pytest.raises(Fault, match="'time'"):
        times(value)


def test_the_column_or_the_option_tells_day_from_month():
    assert times("03/04/2027 12:00", "04/13/2027")[0] == "2027-03-04 11:00:00"
    assert times("03/04/2027 12:00", order="dmy") == ["2027-04-03 10:00:00"]
    with pytest.raises(Refusal, match="which_order"):
        times("03/04/2027", "2027-04-13")
    with pytest.raises(Fault, match="'time'"):
        times("13/04/2027", "04/13/2027")


@given(st.binary(max_size=60) | st.text(max_size=60).map(lambda t: (HEADER + t).encode()))
def test_any_bytes_are_read_or_refused(data):
    try:
        rows = list(Table(data))
    except Refusal:
        return
    assert all(len(cells) in (0, len(table.COLUMNS)) for _number, cells in rows)


def test_date_and_time_may_be_two_columns():
    [(number, cells)] = Table(b"Date;Time;Client;Product;Qty\n13/04/2027;14:05;A;B;1")
    assert (number, times(cells[2])) == (2, ["2027-04-13 12:05:00"])


def two_sheets():
    book, output = openpyxl.Workbook(), io.BytesIO()
    for sheet in (book.active, book.create_sheet()):
        sheet.append(HEADER.split(","))
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b"", "header"),
        (b"client,time,product\n", "header"),
        (b"client,customer,time,product,quantity\n", "twins"),
        (b"PK\x03\x04 cut short", "format"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "format"),
        (HEADER.encode() + b"\x81\n", "encoding"),
        (f"{HEADER}Hôtel,".encode() + b"\xe9\n", "encoding"),
        (HEADER.encode() + b'A,2027-01-01,B,1,"open\nA,2027-01-02,B,1,next\n', "quotes"),
        (HEADER.encode() + b"\n" * 5_100_000, "rows"),
        (two_sheets(), "sheets"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refused_files(data, code):
    with pytest.raises(Refusal) as raised:
        list(Table(data))
    assert raised.value.code == code


@pytest.mark.parametrize("limit", ["MAX_MEGABYTES", "MAX_UNPACKED_MEGABYTES"])
def test_limits_of_size(monkeypatch, limit):
    monkeypatch.setattr(table, limit, 0.001)
    with pytest.raises(Refusal, match="size"):
        Table(two_sheets())
