"""Counts of accepted sets, by shard and in total."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

PAPERS_THRESHOLD = 1.4


def tally(exponents: np.ndarray, edges: Sequence[float], proximal: int) -> dict[str, Any]:
    """A bin holds the exponents above its lower edge, up to and including its upper edge."""
    above = np.array([np.count_nonzero(exponents > edge) for edge in edges])
    return {
        "accepted": len(exponents),
        "above_threshold": int(above[0]),
        "above_1.4": int(np.count_nonzero(exponents > PAPERS_THRESHOLD)),
        "optimal": int(np.count_nonzero(exponents > proximal - 1)),
        "bins": (-np.diff(above)).tolist(),
    }


def best_first(sets: np.ndarray, most: int) -> np.ndarray:
    return sets[np.lexsort((sets["sample"], -sets["exponent"]))[:most]]


def count_error(count: int, samples: int) -> float:
    """The binomial standard error of a count."""
    return math.sqrt(count * (1 - count / samples))
