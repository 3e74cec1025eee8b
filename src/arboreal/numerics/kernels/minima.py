"""Decides Eqs. 34 and 35 for many samples, and declines to where rounding could mislead."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled, inlined

REJECTED, ACCEPTED, UNSETTLED = range(3)
SMALLEST_SHARE = 1e-70  # a product of four still fits float64
# The largest relative error in m* that is accepted. The error in ε(m*) is of second order in it.
M_STAR_ERROR = 1e-7
JUST_ABOVE_ONE = 1.0 + 2.0**-52


@compiled
def decide(
    shares: np.ndarray,
    slope: np.ndarray,
    rounding: float,
    log_alpha: float,
    exponent_error: float,
    verdicts: np.ndarray,
    m_stars: np.ndarray,
    exponents: np.ndarray,
) -> int:
    """Give each sample a verdict. The accepted ones' results are packed; return their count.

    `slope` holds a, b, c of `Slope`, then their sizes; rounding × size bounds each one's error.
    """
    count = shares.shape[1]
    # The first two loops use masks in place of branches, which random data would mispredict.
    for i in range(count):
        in_range = True
        for k in range(8):
            in_range &= shares[k, i] > SMALLEST_SHARE
        a, c = slope[0, i], slope[2, i]
        rejected = (a < -rounding * slope[3, i]) | (c > rounding * slope[5, i])
        surely_rises = a * M_STAR_ERROR > rounding * slope[3, i]
        surely_falls = -c * M_STAR_ERROR > rounding * slope[5, i]
        verdict = ACCEPTED if in_range & surely_rises & surely_falls else UNSETTLED
        verdicts[i] = REJECTED if in_range & rejected else verdict

    candidates = np.empty(count + 1, np.uint32)
    found = 0
    for i in range(count):
        candidates[found] = i
        # Unless this sample is accepted, the next one takes its place.
        found += 1 if verdicts[i] == ACCEPTED else 0

    accepted = 0
    for i in candidates[:found]:
        a, b, c = slope[0, i], slope[1, i], slope[2, i]
        # Scaling keeps the discriminant from underflowing.
        scale = 1.0 / (abs(b) + np.sqrt(a) * np.sqrt(-c))
        root = np.sqrt((b * scale) ** 2 - (a * scale) * (c * scale)) / scale
        # Of the two forms of the positive root, take the one that does not cancel.
        numerator = -c if b > 0 else root - b
        denominator = b + root if b > 0 else a
        m = numerator / denominator
        correct = (shares[0, i] * m + shares[1, i]) / (shares[2, i] * m + shares[3, i])
        incorrect = (shares[4, i] * m + shares[5, i]) / (shares[6, i] * m + shares[7, i])
        exponent = 1.0 + np.log(correct / incorrect) / log_alpha
        # Exponents pile up at whole numbers, where the optimal range begins and ends.
        whole = np.rint(exponent)
        side_is_sure = whole == 1.0 or abs(exponent - whole) > exponent_error
        root_is_sure = root * M_STAR_ERROR > rounding * slope[4, i]
        if root_is_sure and side_is_sure:
            m_stars[accepted] = m
            # The minimum lies below ε(1) = ε_eq, even where rounding hides by how much.
            exponents[accepted] = max(exponent, JUST_ABOVE_ONE)
            accepted += 1
        else:
            verdicts[i] = UNSETTLED
    return accepted


@inlined
def _gain(plain: float, barred: float) -> float:
    """An overlined share over its twin, or NaN if either is too small to trust."""
    usable = (plain > SMALLEST_SHARE**2) & (barred > SMALLEST_SHARE**2)
    return barred / (plain if usable else np.nan)


@compiled
def mark_outside(shares: np.ndarray, limit: float, marks: np.ndarray) -> None:
    """Mark the samples where the gains of P or Q and of R or S differ by more than `limit`."""
    for i in range(np.uint64(len(marks))):
        p = _gain(shares[0, i], shares[4, i])
        q = _gain(shares[1, i], shares[5, i])
        r = _gain(shares[2, i], shares[6, i])
        s = _gain(shares[3, i], shares[7, i])
        total = 0.0
        for k in range(8):
            total += shares[k, i]
        high = (p > limit * r) | (p > limit * s) | (q > limit * r) | (q > limit * s)
        low = (r > limit * p) | (s > limit * p) | (r > limit * q) | (s > limit * q)
        marks[i] = high | low | (not np.isfinite(total))


@compiled
def best_limits(shares: np.ndarray, terms: np.ndarray, gains: np.ndarray) -> None:
    """ε_eq / ε at the lower limit, or NaN. `terms` are those of `leading_terms`."""
    a, b = terms[0, 0], terms[0, 1]
    c, d = terms[1, 0], terms[1, 1]
    for i in range(np.uint64(len(gains))):
        at_zero = _gain(shares[b, i], shares[b + 4, i]) / _gain(shares[a, i], shares[a + 4, i])
        at_infinity = _gain(shares[d, i], shares[d + 4, i]) / _gain(shares[c, i], shares[c + 4, i])
        larger = at_zero if at_zero > at_infinity else at_infinity
        gains[i] = larger if np.isfinite(at_zero + at_infinity) else np.nan
