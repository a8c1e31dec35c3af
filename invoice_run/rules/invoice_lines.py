"""How an amount is written on an invoice line, which keeps few decimals of its quantity."""

from decimal import ROUND_HALF_UP, Decimal


def exact(number: float) -> Decimal:
    """The number as it was typed, without the noise of binary fractions."""
    return Decimal(f"{number:.15g}")


def rounded_quantity(quantity: Decimal, digits: int) -> Decimal:
    return quantity.quantize(Decimal(10) ** -digits, ROUND_HALF_UP)


def quantity_and_price(
    amount: Decimal, quantity: Decimal, digits: int, price_digits: int | None = None
) -> tuple[Decimal, Decimal]:
    """A quantity of at most `digits` decimals, and the unit price that makes it `amount`.

    The quantity is kept where it fits, and where a price of `price_digits` decimals, if given,
    comes to exactly the amount. Otherwise the line is one unit: 0.125 at 80 becomes 1 at 10.
    """
    if quantity and rounded_quantity(quantity, digits) == quantity:
        price = amount / quantity
        if price_digits is None or round(price, price_digits) * quantity == amount:
            return quantity, price
    return Decimal(1), amount
