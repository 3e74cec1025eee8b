"""Stage 5: what Eqs. 34 and 35 make of a run of consecutive parameter sets."""

from collections.abc import Iterable

import numpy as np

from arboreal.discrimination.asymptotes import LimitingExponents
from arboreal.discrimination.batch_elimination import Eliminator
from arboreal.discrimination.filtering import Filter, breaks_bounds
from arboreal.discrimination.wing import Wing
from arboreal.paper.stages.runs import Run
from arboreal.paper.stages.tallies import Columns


def sift(
    wing: Wing,
    run: Run,
    error: float,
    first: int,
    batches: Iterable[tuple[np.ndarray, np.ndarray]],
    floor: float = 0,
) -> dict[str, Columns]:
    """The accepted sets, the flagged ones, and the rejected ones with an exponent above `floor`.

    A batch is rates, and shares good to `error`.
    """
    sieve = Filter(Eliminator(wing, run.alpha, run.exponent_range), error)
    limits = LimitingExponents(wing, run.alpha, error)
    proximal = len(wing.proximal)
    outside_bounds = []
    # For each batch, the samples whose ε as m → 0 or ∞ has an exponent above the floor.
    low_limits = []
    start = first
    for rates, shares in batches:
        sieve.add(start, rates, shares)
        is_outside = breaks_bounds(shares, run.alpha, proximal, error)
        outside_bounds.append(start + np.flatnonzero(is_outside))
        positions, exponents = limits.above(floor, rates, shares)
        low_limits.append((start + positions, exponents))
        start += rates.shape[1]
    accepted = sieve.finish()

    is_rejected = np.ones(start - first, bool)
    is_rejected[accepted.sample - first] = False
    # Written so that a NaN counts as outside too.
    outside_bounds.append(accepted.sample[~(accepted.exponent < proximal)])
    return {
        "accepted": accepted._asdict(),
        "rejected": _rejected_among(low_limits, is_rejected, first),
        "flags": _flags(np.concatenate(sieve.close_calls), np.concatenate(outside_bounds)),
    }


def _rejected_among(
    batches: Iterable[tuple[np.ndarray, np.ndarray]], is_rejected: np.ndarray, first: int
) -> Columns:
    """Each batch is samples and their exponents; `is_rejected` starts at the sample `first`."""
    kept_samples = []
    kept_exponents = []
    for samples, exponents in batches:
        kept = is_rejected[samples - first]
        kept_samples.append(samples[kept])
        kept_exponents.append(exponents[kept])
    return {"sample": np.concatenate(kept_samples), "exponent": np.concatenate(kept_exponents)}


def _flags(close_calls: np.ndarray, outside_bounds: np.ndarray) -> Columns:
    flagged = np.union1d(close_calls, outside_bounds)
    return {
        "sample": flagged,
        "close_call": np.isin(flagged, close_calls),
        "outside_bounds": np.isin(flagged, outside_bounds),
    }
