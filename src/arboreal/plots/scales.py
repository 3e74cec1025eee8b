"""Which scale suits the values along an axis: linear, logarithmic, or logarithmic but for 0."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.scale import SymmetricalLogTransform
from matplotlib.ticker import Locator, NullLocator

# Values are wide if the largest is this many times the least.
WIDE = 30
# They crowd near 0 if half of them are within this share of the largest.
CROWDED = 0.1
# An observable that reaches 0 or changes sign is on a linear scale unless it is this wide.
VERY_WIDE = 1000
# Scans are good to this relative error, so less variation is only rounding.
NOISE = 1e-9
# The gap between 0 and the first decade is this share of the decades, and at least one of them.
GAP_SHARE = 1 / 8
MOST_TICKS = 7


class Scale(NamedTuple):
    """`kind` is matplotlib's name. A "symlog" scale is linear within `threshold` of 0."""

    kind: str
    threshold: float = 1.0
    gap: float = 1.0

    def apply(self, axes: Axes, axis: str) -> None:
        """`axis` is "x" or "y"."""
        set_scale = axes.set_xscale if axis == "x" else axes.set_yscale
        if self.kind != "symlog":
            set_scale(self.kind)
            return
        set_scale("symlog", linthresh=self.threshold, linscale=self.gap)
        ticks = axes.xaxis if axis == "x" else axes.yaxis
        ticks.set_major_locator(_DecadesAndZero(self))
        ticks.set_minor_locator(NullLocator())

    def to_page(self, values: np.ndarray) -> np.ndarray:
        """Positions along the axis, in some unit."""
        if self.kind == "symlog":
            return self._transform().transform(values)
        return np.log(values) if self.kind == "log" else values

    def from_page(self, positions: np.ndarray) -> np.ndarray:
        if self.kind == "symlog":
            return self._transform().inverted().transform(positions)
        return np.exp(positions) if self.kind == "log" else positions

    def _transform(self) -> SymmetricalLogTransform:
        return SymmetricalLogTransform(10, self.threshold, self.gap)


class _DecadesAndZero(Locator):
    """Ticks at 0 and at a few powers of ten. matplotlib's own crowd together around 0."""

    def __init__(self, scale: Scale) -> None:
        self._first = round(np.log10(scale.threshold))

    def __call__(self) -> list[float]:
        assert self.axis is not None
        lowest, highest = sorted(self.axis.get_view_interval())
        below = self._exponents_up_to(-lowest)
        above = self._exponents_up_to(highest)
        stride = max(1, math.ceil((len(below) + len(above)) / MOST_TICKS))
        negative = [-(10.0**exponent) for exponent in below[::stride]]
        positive = [10.0**exponent for exponent in above[::stride]]
        return sorted([*negative, 0.0, *positive])

    def _exponents_up_to(self, size: float) -> range:
        if size <= 0:
            return range(0)
        return range(self._first, math.floor(math.log10(size)) + 1)


LINEAR = Scale("linear")
LOG = Scale("log")


def scale_for_parameter(values: np.ndarray) -> Scale:
    """Linear for even steps. Otherwise logarithmic for values that span decades, with 0 or not."""
    values = _distinct(values)
    if _is_evenly_spaced(values) or not _is_wider_than(values, WIDE):
        return LINEAR
    if values[0] > 0:
        return LOG
    return _around_zero(values, _sizes(values).min()) if _crowds_near_zero(values) else LINEAR


def scale_for_observable(values: np.ndarray) -> Scale:
    """As for a parameter, but a curve's passing near 0 is no reason to magnify that part."""
    values = _distinct(values)
    if _is_evenly_spaced(values) or not _is_wider_than(values, WIDE):
        return LINEAR
    lowest, highest = values[0], values[-1]
    if lowest > 0:
        return LOG
    if lowest < 0 < highest:
        # The smaller side of 0 would be lost on a linear scale only if it is much the smaller.
        smaller, larger = sorted([-lowest, highest])
        is_lost = larger > VERY_WIDE * smaller and smaller > NOISE * larger
        return _around_zero(values, smaller) if is_lost else LINEAR
    if _is_wider_than(values, VERY_WIDE) and _crowds_near_zero(values):
        return _around_zero(values, _sizes(values).min())
    return LINEAR


def relative_spread(values: np.ndarray) -> float:
    """The range of some finite values over their size; 0 if they differ by rounding alone."""
    size = np.abs(values).max()
    if np.ptp(values) <= NOISE * size:
        return 0.0
    return float(np.ptp(values) / size)


def range_around(constant: float) -> tuple[float, float]:
    """Limits within which a constant looks like one, and 0 is in view."""
    if constant == 0:
        return -1, 1
    return min(0, 2 * constant), max(0, 2 * constant)


def _distinct(values: np.ndarray) -> np.ndarray:
    return np.unique(values[np.isfinite(values)])


def _sizes(values: np.ndarray) -> np.ndarray:
    return np.abs(values[values != 0])


def _is_evenly_spaced(values: np.ndarray) -> bool:
    """Two values have one step, which says nothing of their spacing."""
    steps = np.diff(values)
    return len(steps) > 1 and np.allclose(steps, steps[0], atol=0)


def _is_wider_than(values: np.ndarray, ratio: float) -> bool:
    sizes = _sizes(values)
    return len(sizes) > 1 and sizes.max() / ratio > sizes.min()


def _crowds_near_zero(values: np.ndarray) -> bool:
    sizes = np.abs(values)
    is_near = sizes <= CROWDED * sizes.max()
    return bool(is_near.mean() >= 1 / 2)


def _around_zero(values: np.ndarray, least: float) -> Scale:
    """Logarithmic from the power of ten at or below `least`."""
    first = math.floor(math.log10(least))
    decades = math.log10(np.abs(values).max()) - first
    return Scale("symlog", 10.0**first, max(1, GAP_SHARE * decades))
