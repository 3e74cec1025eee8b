"""Lets a traced calculation say, for each sample, whether float64 was enough."""

from functools import reduce
from typing import Any

from arboreal.numerics.precision import Number

# If rates, pivots and weights lie within this factor of 1, nothing that underflows can matter.
RANGE = 1e70


class Watch:
    def __init__(self) -> None:
        self._positive: list[Number] = []
        self._margins: list[Number] = []

    def in_range(self, *values: Number) -> None:
        self._positive += values

    def keeps(self, difference: Number, size: Number, share: float) -> None:
        """A difference must be at least this share of the size of its terms."""
        self._margins.append(abs(difference) / (size * share))

    def verdict(self, one: Any, results: list[Number]) -> Number:
        """At least 1 if all is well and the results are finite; otherwise less, or NaN."""
        largest = sum(self._positive, one)
        least = reduce(type(one).min, self._positive, one)
        margin = reduce(type(one).min, self._margins, (least * RANGE).min(RANGE / largest))
        everything = sum([*results, *self._margins], largest)
        return margin + (everything - everything)
