from datetime import date
from zoneinfo import ZoneInfo

import pytest

from ...rules.faults import Fault, Refusal
from ...rules.grid import Grid, Limits
from ...rules.spelling import Numbers
from ...rules.table import recognise
from ...rules.times import Times


def times(*values, zone="UTC", **options):
    reader = Times(lambda: values, ZoneInfo(zone), **options)
    return [str(reader.parse(value))[5:16] for value in values]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["2027-12-31 22:00-23:00"], ["12-31 22:00"]),
        (["31/12/2027 23:00 \u2013 24:00"], ["12-31 23:00"]),
        (["2027-12-31 23:00-00:00"], ["12-31 23:00"]),
        (["2027-12-31 22:00:00-23:00:00"], ["12-31 22:00"]),
        (["2027-12-31 03:00-04:00", "2027-12-31 14:00-15:00"], ["12-31 03:00", "12-31 14:00"]),
        (["2027-12-31 03-04", "2027-12-31 04-05"], ["12-31 03:00", "12-31 04:00"]),
        (["2027-12-31 03:00-04:00", "2027-12-31 09:00-04:00"], ["12-31 07:00", "12-31 13:00"]),
        (["2027-12-31 03:00:00-04:00"], ["12-31 07:00"]),
        (["2027-12-31T03:00-04:00"], ["12-31 07:00"]),
        (["20271231T0300+0530"], ["12-30 21:30"]),
        (["2027-12-30 24:00"], ["12-31 00:00"]),
        (["2027-12-31 1", "2027-12-31 24"], ["12-31 00:00", "12-31 23:00"]),
        (["2027-12-31 0", "2027-12-31 23"], ["12-31 00:00", "12-31 23:00"]),
        (["1800000000", 1800000000, "1800000000123", "1800000000.5"], ["01-15 08:00"] * 4),
        (["13 d'abril de 2027", "13 de març del 2027"], ["04-13 00:00", "03-13 00:00"]),
    ],
)
def test_slots_zones_and_hours(written, meant):
    assert times(*written) == meant


def test_hours_that_name_their_end():
    written = [
        "2027-10-31 1",
        "2027-10-31 25",
        "2027-03-28 24",
        "2027-06-30 24:00",
        "2027-06-30 01:00",
    ]
    assert times(*written, zone="Europe/Madrid", hours_end=True) == [
        *("10-30 22:00", "10-31 22:00", "03-28 21:00", "06-30 21:00", "06-29 22:00")
    ]


@pytest.mark.parametrize(
    "value",
    [
        "2027-04-13/14",
        "2027-04-13+02:00",
        "2027-04-13 10:00:00-23:00",
        "2027-04-13 10:00+19:00",
        "2027-04-13 14:05 AM",
        "2027-04-13 24:30",
        "2027-04-13 25",
        "2027-04-13 22:00-29:00",
        "before 13 Apr 2027",
        "Mon, 13 Apr 2027",
        "2027-04-13" + " " * 100 + "14:05",
        "2027041314",
    ],
)
def test_what_is_not_understood_whole_is_no_time(value):
    with pytest.raises(Fault, match="'time'"):
        times(value)


def test_what_can_be_read_in_two_ways_is_asked():
    with pytest.raises(Refusal, match="which_clock"):
        times("2027-12-31 03:00-04:00")
    days = [f"27-04-{day}" for day in range(11, 16)]
    with pytest.raises(Refusal, match="which_order"):
        times(*days)
    assert times(*days, order="ymd")[0] == "04-11 00:00"
    with pytest.raises(Refusal, match="which_mark"):
        Numbers(lambda: ["1,250"], usual=".").parse("1,250")


def test_days():
    read = Times(list, ZoneInfo("Europe/Paris"), "dmy").day
    assert list(map(read, ["01/03/98", "2027-01-31T23:00:00Z", "2027-01-31 24:00"])) == [
        *(date(1998, 3, 1), date(2027, 2, 1), date(2027, 1, 31))
    ]


def test_a_heading_may_have_a_unit_that_does_not_scale_it():
    headings = ["Price (EUR)", "price [€/min]", "Price (cents)", "Price (c€)", "Price (per 1000)"]
    assert [recognise(one, {"price": "p"})[0] for one in headings] == ["p", "p", None, None, None]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Réparation", "mac_roman"),
        ("Réparation", "cp850"),
        ("Wrocław", "cp1250"),
        ("Москва", "cp1251"),
    ],
)
def test_another_code_page_is_not_taken_for_the_western_one(text, encoding):
    data, limits = f"a;b\n{text};1".encode(encoding), Limits(10, 1, 1)
    with pytest.raises(Refusal, match="encoding"):
        Grid(data, limits)
    assert Grid(data, limits, encoding).first_rows()[1][1] == [f"{text};1"]
