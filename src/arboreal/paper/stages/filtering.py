"""Stage 5: what Eqs. 34 and 35 make of a run of consecutive parameter sets."""

from collections.abc import Iterable

import numpy as np

from arboreal.discrimination.asymptotes import Limits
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
    limits = Limits(wing, run.alpha, error)
    proximal, start, outside, falling = len(wing.proximal), first, [], []
    for rates, shares in batches:
        sieve.add(first, rates, shares)
        outside.append(first + np.flatnonzero(breaks_bounds(shares, run.alpha, proximal, error)))
        positions, exponents = limits.above(floor, rates, shares)
        falling.append((first + positions, exponents))
        first += rates.shape[1]
    accepted = sieve.finish()
    is_rejected = np.ones(first - start, bool)
    is_rejected[accepted.sample - start] = False
    for k, (samples, exponents) in enumerate(falling):
        kept = is_rejected[samples - start]
        falling[k] = samples[kept], exponents[kept]
    rejected = map(np.concatenate, zip(*falling, strict=True))
    outside.append(accepted.sample[~(accepted.exponent < proximal)])
    flags = {
        "close_call": np.concatenate(sieve.close_calls),
        "outside_bounds": np.concatenate(outside),
    }
    flagged = np.union1d(*flags.values())
    marks = {name: np.isin(flagged, samples) for name, samples in flags.items()}
    return {
        "accepted": accepted._asdict(),
        "rejected": dict(zip(("sample", "exponent"), rejected, strict=True)),
        "flags": {"sample": flagged, **marks},
    }
