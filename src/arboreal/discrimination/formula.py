"""The error ratio as a function of m (Eq. 18) and its minimum (Eqs. 34 and 35)."""

import math
from decimal import Decimal
from typing import NamedTuple

from arboreal.numerics.precision import Number, to_decimal


class Coefficients(NamedTuple):
    """The eight coefficients of Eq. 30. A factor common to one wing's four cancels in Eq. 18."""

    P: Number
    Q: Number
    R: Number
    S: Number
    P_bar: Number
    Q_bar: Number
    R_bar: Number
    S_bar: Number


class Slope(NamedTuple):
    """dε/dm has the sign of a m² + 2 b m + c.

    Eq. 34 is c < 0 and Eq. 35 is a > 0, with their denominators cleared. Each of a, b and c is
    a difference, and its size is the sum of the same two terms.
    """

    a: Number
    b: Number
    c: Number
    a_size: Number
    b_size: Number
    c_size: Number

    @property
    def falls_at_zero(self) -> bool:
        """Eq. 34."""
        return bool(self.c < 0)

    @property
    def rises_at_infinity(self) -> bool:
        """Eq. 35."""
        return bool(self.a > 0)


def error_ratio_at(k: Coefficients, alpha: Number, m: Number) -> Number:
    """Eq. 18, in the arithmetic of its arguments."""
    incorrect = (k.P_bar * m + k.Q_bar) / (k.R_bar * m + k.S_bar)
    correct = (k.P * m + k.Q) / (k.R * m + k.S)
    return incorrect / correct / alpha


def leading_terms(k: Coefficients) -> list[tuple[int, int]]:
    """Which of P and Q, and which of R and S, prevail as m → 0 and as m → ∞. Some may be zero."""
    return [(1 if k.Q else 0, 3 if k.S else 2), (0 if k.P else 1, 2 if k.R else 3)]


def limiting_ratios(k: Coefficients, alpha: Number) -> list[Number]:
    """Eq. 18 as m → 0 and as m → ∞."""
    return [k[i + 4] * k[j] / (k[i] * k[j + 4] * alpha) for i, j in leading_terms(k)]


def slope(k: Coefficients) -> Slope:
    top = (k.P_bar * k.R, k.P_bar * k.S + k.Q_bar * k.R, k.Q_bar * k.S)
    bottom = (k.P * k.R_bar, k.P * k.S_bar + k.Q * k.R_bar, k.Q * k.S_bar)
    terms = [(top[i] * bottom[j], top[j] * bottom[i]) for i, j in ((0, 1), (0, 2), (1, 2))]
    return Slope(*(x - y for x, y in terms), *(x + y for x, y in terms))


def m_star(derivative: Slope) -> Decimal:
    """The positive root where Eqs. 34 and 35 hold: the paper's m*, with no cancellation."""
    a, b, c = map(to_decimal, derivative[:3])
    root = (b * b - a * c).sqrt()
    return -c / (b + root) if b > 0 else (root - b) / a


def drives_around(m: float, points: int = 240) -> list[float]:
    """Values of m, evenly spaced in the logarithm, that show a curve from 1 to past this m."""
    centre = math.log10(m)
    low = max(-300, math.floor(min(0, 2 * centre)) - 4)
    high = min(300, math.ceil(max(0, 2 * centre)) + 4)
    return [float(f"{10 ** (low + (high - low) * k / points):.6g}") for k in range(points + 1)]
