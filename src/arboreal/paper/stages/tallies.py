"""A shard's counts and best sets: all that the summaries need of it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

# A mapping from names to columns, or a record array.
Columns = Any

PAPERS_THRESHOLD = 1.4
MOST_BEST_SETS = 100_000
BEST_COLUMNS = ("sample", "m_star", "exponent")


def tally(
    samples: int,
    sifted: Mapping[str, Columns],
    edges: Sequence[float],
    proximal: int,
    published: Sequence[Sequence[float]] | None,
) -> dict[str, Any]:
    """A bin holds the exponents above its lower edge, up to and including its upper edge."""
    exponents = sifted["accepted"]["exponent"]
    tail = exponents[exponents > min(edges[0], PAPERS_THRESHOLD, proximal - 1)]
    dropped = sifted["rejected"]["exponent"]
    dropped = dropped[dropped > least_counted(edges, proximal)]
    above, rejected = ([int(np.count_nonzero(x > edge)) for edge in edges] for x in (tail, dropped))
    return {
        "samples": samples,
        "accepted": len(exponents),
        "above_threshold": above[0],
        "above_1.4": int(np.count_nonzero(tail > PAPERS_THRESHOLD)),
        "optimal": int(np.count_nonzero(tail > proximal - 1)),
        "bins": (-np.diff(above)).tolist(),
        "published_bins": in_bars(exponents, published or []),
        "close_calls": int(sifted["flags"]["close_call"].sum()),
        "outside_bounds": int(sifted["flags"]["outside_bounds"].sum()),
        "rejected_above_threshold": rejected[0],
        "rejected_optimal": int(np.count_nonzero(dropped > proximal - 1)),
        "rejected_bins": (-np.diff(rejected)).tolist(),
        "rejected_best_exponent": float(dropped.max()) if len(dropped) else None,
    }


def in_bars(exponents: np.ndarray, bars: Sequence[Sequence[float]]) -> list[int]:
    return [int(np.count_nonzero((exponents > bar[0]) & (exponents <= bar[1]))) for bar in bars]


def least_counted(edges: Sequence[float], proximal: int) -> float:
    """A rejected set matters only if its exponent is above this."""
    return min(edges[0], proximal - 1)


def added(tallies: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    best = "rejected_best_exponent"
    sums = {k: np.sum([t[k] for t in tallies], axis=0).tolist() for k in tallies[0] if k != best}
    return sums | {best: max(filter(None, (t[best] for t in tallies)), default=None)}


def best_sets(parts: Sequence[Columns], proximal: int, most: int = MOST_BEST_SETS) -> Columns:
    """The optimal sets, best first; or the best one if none is optimal."""
    sets = {name: np.concatenate([part[name] for part in parts]) for name in BEST_COLUMNS}
    exponents = sets["exponent"]
    kept = np.flatnonzero((exponents > proximal - 1) | (exponents == exponents.max(initial=0)))
    order = kept[np.lexsort((sets["sample"][kept], -exponents[kept]))][:most]
    return {name: column[order] for name, column in sets.items()}


def count_error(count: int, samples: int) -> float:
    """The binomial standard error of a count."""
    return math.sqrt(count * (1 - count / samples))
