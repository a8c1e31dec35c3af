from datetime import date
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from odoo.addons.giscedata_extra_lines.rules.terms import (
    BALANCE,
    Charge,
    Entry,
    Term,
    quantity_and_price,
)

START, MIDDLE, END = date(2027, 1, 1), date(2027, 6, 1), date(2027, 12, 31)


def charge(subtotal, terms, *entries):
    subtotal = Decimal(subtotal)
    price = (subtotal / terms).quantize(Decimal("0.01"), ROUND_HALF_UP)
    posted = [Entry(number, Decimal(amount), posted=True) for number, amount in entries]
    return Charge(subtotal, terms, price, START, END, entries=posted)


def bill_all(of):
    return [term.amount for term in iter(lambda: of.take(MIDDLE), None)]


@pytest.mark.parametrize(
    ("subtotal", "terms", "billed"),
    [
        ("90", 3, "30 30 30"),
        ("3.13", 3, "1.04 1.04 1.05"),
        ("-3.13", 3, "-1.04 -1.04 -1.05"),
        ("200", 3, "66.67 66.67 66.66"),
        ("-60", 3, "-20 -20 -20"),
        ("9.04", 1, "9.04"),
        ("0.02", 5, "0.02"),
        ("0.05", 9, "0.01 0.01 0.01 0.01 0.01"),
        ("0.004", 1, ""),
        ("0", 2, ""),
    ],
)
def test_terms(subtotal, terms, billed):
    assert bill_all(charge(subtotal, terms)) == [Decimal(text) for text in billed.split()]


@pytest.mark.parametrize(
    ("on", "term"),
    [
        (date(2026, 12, 31), None),
        (START, Term(1, 30)),
        (date(2027, 12, 30), Term(1, 30)),
        (END, Term(1, 120, early_end=True)),
        (date(2028, 1, 1), Term(1, 120, early_end=True)),
    ],
)
def test_window(on, term):
    assert charge(120, 4).next_term(on) == term


@pytest.mark.parametrize(
    ("entries", "term"),
    [
        ([(1, 70)], Term(2, 20)),
        ([(1, 10), (2, 30)], Term(3, 50)),
        ([(2, 30)], Term(1, 30)),
        ([(1, 30), (1, -30)], Term(1, 30)),
        ([(1, 30), (1, -10)], Term(2, 30)),
        ([(1, 30), (2, 30), (3, 30), (2, -10)], Term(BALANCE, 10)),
        ([(1, 100)], Term(BALANCE, -10)),
    ],
)
def test_after_corrections(entries, term):
    assert charge(90, 3, *entries).next_term(MIDDLE) == term


def test_an_excess_waits_for_a_draft_credit_note():
    twice = charge(90, 1, (1, 90), (1, 90))
    twice.entries.append(Entry(1, Decimal(-90), reversal=True))
    assert twice.next_term(MIDDLE) is None


@pytest.mark.parametrize(
    ("amount", "quantity", "expected"),
    [("30", "4", ("4", "7.5")), ("1.04", "3", ("1", "1.04")), ("2.25", "1.125", ("1", "2.25"))],
)
def test_quantity_and_price(amount, quantity, expected):
    found = quantity_and_price(Decimal(amount), Decimal(quantity), 2)
    assert found == tuple(map(Decimal, expected))


@given(st.integers(-(10**7), 10**7), st.integers(1, 40))
def test_the_terms_add_up_and_none_goes_the_other_way(cents, terms):
    subtotal = Decimal(cents) / 100
    billed = bill_all(charge(subtotal, terms))
    assert sum(billed) == subtotal
    assert len(billed) <= terms
    assert all(amount * subtotal > 0 for amount in billed)
