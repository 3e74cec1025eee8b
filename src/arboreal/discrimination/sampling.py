"""Random equilibrium rates, as in the paper's Methods."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arboreal.discrimination.arguments import require_range
from arboreal.discrimination.wing import Wing
from arboreal.numerics.kernels import draws

LOG2_OF_10 = 3.321928094887362
# This many sets, with all that is computed from them, stay in the processor's cache.
BATCH = 8192


@dataclass(frozen=True)
class Sampler:
    """An endless numbered list of parameter sets: each free rate is 10^x, with x uniform.

    The float32 values are the parameters themselves, and all later arithmetic takes them as exact.
    """

    wing: Wing
    seed: int
    exponent_range: tuple[float, float]

    def __post_init__(self) -> None:
        require_range(self.exponent_range)

    @cached_property
    def _key(self) -> np.uint64:
        return np.random.SeedSequence(self.seed).generate_state(1, np.uint64)[0]

    def draw(self, start: int, stop: int) -> np.ndarray:
        """Sets start to stop - 1 as columns, with a row for each of wing.free_edges."""
        # The kernel takes logarithms to base 2, in fixed point.
        low, high = (round(x * LOG2_OF_10 * 2**draws.FRACTION_BITS) for x in self.exponent_range)
        rates = np.empty((len(self.wing.free_edges), stop - start), np.float32)
        draws.draw(self._key, start, low, high - low, rates)
        return rates

    def batches(self, start: int, stop: int) -> Iterator[tuple[int, np.ndarray]]:
        """The same sets a batch at a time, each batch with the number of its first set."""
        for first in range(start, stop, BATCH):
            yield first, self.draw(first, min(first + BATCH, stop))
