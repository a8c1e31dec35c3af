"""What a period's usage costs under a tariff."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from typing import Any, NamedTuple

from odoo.addons.invoice_run.rules.invoice_lines import exact

ZERO = Decimal(0)
INCLUDED, MINIMUM = "included", "minimum"


class PastLastTierError(ValueError):
    pass


class Tier(NamedTuple):
    up_to: Decimal  # 0 for no limit; for packages, their size
    price: Decimal
    fee: Decimal


class Measure(NamedTuple):
    """Of some records: their sum, their maximum, and the time, id and quantity of the last."""

    sum: float
    max: float
    last: list[float]

    @classmethod
    def of(cls, measures: Iterable["Measure"]) -> "Measure":
        sums, peaks, lasts = zip(*measures, strict=True)
        return cls(float(sum(map(exact, sums))), max(peaks), max(lasts))

    def quantity(self, aggregation: str) -> Decimal:
        return exact(self.last[-1] if aggregation == "last" else getattr(self, aggregation))


@dataclass(frozen=True)
class Tariff:
    mode: str
    included: Decimal
    tiers: list[Tier]

    @classmethod
    def of(cls, terms: dict[str, Any]) -> "Tariff":
        tiers = [Tier(*map(exact, tier)) for tier in terms["tiers"]]
        tiers.sort(key=lambda tier: (not tier.up_to, tier.up_to))
        return cls(terms["mode"], exact(terms["included"]), tiers)

    def parts(self, quantity: Decimal) -> dict[str, Decimal]:
        """How much there is of each part: "included", "tier 0", "fee 0" and so on."""
        quantity = max(quantity, ZERO)
        parts, rest = {INCLUDED: min(quantity, self.included)}, quantity - self.included
        below = ZERO
        for place, tier in enumerate(self.tiers if rest > 0 else ()):
            is_last = self.mode == "package" or not tier.up_to or rest <= tier.up_to
            if self.mode == "package":
                share = (rest / tier.up_to).to_integral_value(ROUND_CEILING)
            elif self.mode == "volume":
                share = rest if is_last else ZERO
            else:
                share = (rest if is_last else tier.up_to) - below
            parts |= {f"tier {place}": share, f"fee {place}": Decimal(bool(share and tier.fee))}
            if is_last:
                break
            below = tier.up_to
        else:
            if rest > 0:
                raise PastLastTierError
        return {key: share for key, share in parts.items() if share}

    def price(self, key: str) -> Decimal:
        if key == INCLUDED:
            return ZERO
        kind, place = key.split()
        return self.tiers[int(place)].price if kind == "tier" else self.tiers[int(place)].fee

    def amount(self, quantity: Decimal) -> Decimal:
        return sum((share * self.price(key) for key, share in self.parts(quantity).items()), ZERO)
