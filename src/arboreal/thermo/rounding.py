"""How much of a cycle's affinity could come from rates that were rounded for print."""

import math
from collections.abc import Sequence
from decimal import Decimal

# With one digit the rates are taken to be exact, and with many nothing needs explaining.
PLAUSIBLE_DIGITS = range(2, 10)
USUAL_DIGITS = 3


def printed_digits(rates: Sequence[Decimal]) -> int | None:
    """How many digits each rate has at least, trailing zeros included; None if they look exact."""
    most = max(map(_digits, rates), default=0)
    return min(most, USUAL_DIGITS) if most in PLAUSIBLE_DIGITS else None


def rounding_slack(rates: Sequence[Decimal], digits: int) -> float:
    """The largest affinity that rounding these rates could give to a balanced cycle."""
    halves = (Decimal(5).scaleb(k.adjusted() - max(digits, _digits(k))) / k for k in rates)
    return math.fsum(-math.log1p(-float(half)) for half in halves)


def _digits(rate: Decimal) -> int:
    return len(rate.normalize().as_tuple().digits)
