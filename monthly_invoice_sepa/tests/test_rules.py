import unicodedata
from datetime import date, datetime, timedelta

import holidays
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ..rules import target, text

LONG_AGO = date(2020, 1, 1)


@pytest.mark.parametrize(
    ("due", "collected"),
    [
        ("2026-12-25", "2026-12-28"),
        ("2027-01-01", "2027-01-04"),
        ("2027-03-26", "2027-03-30"),
        ("2028-05-01", "2028-05-02"),
        ("2027-07-14", "2027-07-14"),
    ],
)
def test_the_first_target_day(due, collected):
    dates = target.collection_dates(date.fromisoformat(due), LONG_AGO, LONG_AGO, 14)
    assert dates == (date.fromisoformat(collected), False)


def test_the_closing_days_are_those_of_an_independent_calendar():
    closed = holidays.financial_holidays("XECB", years=range(2002, 2100))
    century = map(
        date.fromordinal, range(date(2002, 1, 1).toordinal(), date(2100, 1, 1).toordinal())
    )
    weekdays = [day for day in century if day.weekday() < 5]
    assert [day for day in weekdays if target.is_open(day) == (day in closed)] == []


@pytest.mark.parametrize(
    ("now", "lead", "earliest"),
    [
        ("2027-03-24 11:29", 1, "2027-03-25"),
        ("2027-03-24 11:30", 1, "2027-03-30"),
        ("2027-03-27 08:00", 1, "2027-03-31"),
        ("2027-03-24 08:00", 0, "2027-03-24"),
        ("2027-03-24 08:00", 3, "2027-03-31"),
    ],
)
def test_lead_time_and_cut_off(now, lead, earliest):
    assert str(target.earliest_collection(datetime.fromisoformat(now), lead, 11.5)) == earliest


days = st.dates(date(2026, 12, 1), date(2027, 5, 31))


@given(days, days, days, st.integers(0, 30))
def test_the_collection_date_is_the_first_that_meets_every_bound(due, earliest, told, notice):
    day = target.collection_dates(due, earliest, told, notice).collection
    bound = max(due, earliest, told + timedelta(notice))
    assert day >= bound
    between = [bound + timedelta(n) for n in range((day - bound).days + 1)]
    assert [other for other in between if target.is_open(other)] == [day]


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("Bäckerei Groß & Co", "Backerei Gross + Co"),
        ("Ba\u0308cker\u00a0\n Œuvre", "Backer OEuvre"),
        ("Ελένη Ψαρρά", "Elene Psarra"),
        ("Məmmədov", "Memmedov"),
        ("L’Atelier «Łódź»", "L'Atelier --Lodz--"),
        ("A\U00030000B", "A?B"),
        ("😀", "?"),
    ],
)
def test_names(name, written):
    assert text.to_sepa(name) == written


@given(st.text())
def test_no_letter_is_dropped(name):
    written = text.to_sepa(name)
    assert written
    assert not text.FOREIGN.search(written)
    letters = [c for c in unicodedata.normalize("NFC", name) if c.isalnum()]
    assert len(written.replace(" ", "")) >= len(letters)
