from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from ..rules.prices import exact_price


def test_the_shortest_price_that_gives_the_amount():
    assert exact_price(Decimal("432.10"), Decimal(123456)) == (Decimal("0.0035"), 1)
    assert exact_price(Decimal("1.23"), Decimal(10**7)) == (Decimal("0.000123"), 1000)


@given(st.decimals(0, 10**7, places=2), st.decimals(Decimal("0.001"), 10**12, places=3))
def test_any_amount_is_reached_with_six_decimals(amount, quantity):
    price, base = exact_price(amount, quantity)
    assert abs(quantity * price / base - amount) <= Decimal("0.005")
    assert price == round(price, 6)
