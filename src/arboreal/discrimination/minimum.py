"""The minimum of ε(m) for one parameter set, at whatever precision settles it."""

import math
import random
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from arboreal.discrimination import network
from arboreal.discrimination.formula import Coefficients, Slope, error_ratio_at, m_star, slope
from arboreal.discrimination.wing import Wing
from arboreal.numerics.precision import Number, decimal_digits, to_decimal

FLAT = "ε does not depend on m"
SPARE_DIGITS = 20


class Minimum(NamedTuple):
    m_star: Decimal
    error_ratio: Decimal
    exponent: float


def find_minimum(wing: Wing, free_rates: Sequence[Number], alpha: Number) -> Minimum | str:
    """The interior minimum, or the reason why there is none."""
    if reason := structural_obstacle(wing):
        return reason
    for precision in (60, 240, 960):
        with decimal_digits(precision):
            rates, factor = [to_decimal(rate) for rate in free_rates], to_decimal(alpha)
            shares = network.shares(wing, network.conductances(wing, rates), factor)
            noise = Decimal(10) ** (SPARE_DIGITS - precision)
            derivative = slope(shares)
            if abs(derivative.a) <= noise * derivative.a_size:
                continue
            if abs(derivative.c) <= noise * derivative.c_size:
                continue
            if reason := _obstacle(derivative):
                return reason
            found = _minimum(shares, derivative, factor)
            whole = round(found.exponent)
            if whole == 1 or abs(found.error_ratio * factor**whole - 1) > noise:
                return found
    exact = [Fraction(rate) for rate in free_rates]
    shares = network.shares(wing, network.conductances(wing, exact), Fraction(alpha))
    with decimal_digits(960):
        rounded = Coefficients(*map(to_decimal, shares))
        return _obstacle(slope(shares)) or _minimum(rounded, slope(shares), to_decimal(alpha))


@lru_cache(maxsize=64)
def structural_obstacle(wing: Wing) -> str | None:
    """Why no rates at all can give this wing an interior minimum, if Eq. 34 or 35 is a tie.

    A polynomial that vanishes to 180 digits at random 60-digit arguments is taken to be zero.
    """
    generator = random.Random(0)
    with decimal_digits(200):
        alpha, *values = (
            Decimal(generator.randrange(10**60, 2 * 10**60)) / 10**60
            for _ in range(len(wing.edges) + 1)
        )
        derivative = slope(network.shares(wing, values, alpha))
        a, b, c = (abs(derivative[k]) * 10**180 <= derivative[k + 3] for k in range(3))
    if a and b and c:
        return FLAT
    return "ε is monotonic in m on this wing, whatever the rates" if a or c else None


def _obstacle(derivative: Slope) -> str | None:
    if not any(derivative[:3]):
        return FLAT
    if not derivative.falls_at_zero:
        return "ε does not fall at m = 0 (Eq. 34 fails)"
    if not derivative.rises_at_infinity:
        return "ε falls towards its limit at large m and never rises (Eq. 35 fails)"
    return None


def _minimum(shares: Coefficients, derivative: Slope, alpha: Decimal) -> Minimum:
    m = m_star(derivative)
    ratio = error_ratio_at(shares, alpha, m)
    return Minimum(m, ratio, exponent_of(ratio, alpha))


def exponent_of(ratio: Number, alpha: Number) -> float:
    """ln ε / ln ε_eq, rounded so that it stays on its own side of every whole number."""
    with decimal_digits(30):
        exponent = float(-(+to_decimal(ratio)).ln() / to_decimal(alpha).ln())
    whole = round(exponent)
    if abs(exponent - whole) < 1e-12 and (excess := ratio * alpha**whole - 1):
        side = -math.inf if excess > 0 else math.inf
        return (min if excess > 0 else max)(exponent, math.nextafter(whole, side))
    return exponent
