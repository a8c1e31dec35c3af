"""Quantity times price must give a line's amount, also for a million calls at 0.0035."""

from decimal import Decimal

CENT = Decimal("0.01")
FINEST = Decimal("0.000001")  # France's rules allow a price no more decimals


def fits(amount: Decimal, quantity: Decimal, price: Decimal, base: int = 1) -> bool:
    return abs(quantity * price / base - amount) <= CENT / 2


def exact_price(amount: Decimal, quantity: Decimal) -> tuple[Decimal, int]:
    """The shortest price that gives the amount, and the number of units that it is for."""
    base = 1
    while True:
        for places in range(2, 1 - int(FINEST.as_tuple().exponent)):
            price = round(amount * base / quantity, places)
            if fits(amount, quantity, price, base):
                return price, base
        base *= 10
