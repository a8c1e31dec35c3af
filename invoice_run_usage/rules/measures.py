"""Durations, and the identifiers of lines and meters."""

import re
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from typing import Any

from odoo.addons.invoice_run.rules.faults import Fault
from odoo.addons.invoice_run.rules.spelling import Numbers

from .table import cell_text

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3600}
# With two parts, 05:30 could be hours or minutes.
CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:[.,]\d{1,9})?)", re.ASCII)


@dataclass(frozen=True)
class Durations:
    """Reads seconds or hh:mm:ss, rounds up to `step` seconds, and gives that in `unit`."""

    numbers: Numbers
    unit: str
    step: int = 0

    def parse(self, value: Any) -> str:
        if clock := CLOCK.fullmatch(text := cell_text(value)):
            seconds = (
                int(clock[1]) * 3600 + int(clock[2]) * 60 + Decimal(clock[3].replace(",", "."))
            )
        elif ":" in text:
            raise Fault("duration", value=value)
        else:
            seconds = Decimal(self.numbers.parse(value))
        if self.step:
            steps = (abs(seconds) / self.step).to_integral_value(ROUND_CEILING)
            seconds = (steps * self.step).copy_sign(seconds)
        return f"{float(seconds) / SECONDS_IN[self.unit]:.15g}"


def identifier_key(value: Any) -> str:
    """+33 6 12-34 and 003361234 are one number, also after a sheet has dropped its zeros."""
    key = re.sub(r"[\s./()-]", "", cell_text(value)).casefold()
    return key.lstrip("+0") or key if re.fullmatch(r"\+?\d+", key) else key
