"""The whole calculation behind Fig. 3B, in memory."""

from arboreal.discrimination.accepted import Accepted
from arboreal.discrimination.arguments import require_alpha
from arboreal.discrimination.batch_elimination import Eliminator
from arboreal.discrimination.filtering import Filter
from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing
from arboreal.errors import require_whole_number


def screen(
    wing: Wing,
    samples: int,
    *,
    alpha: float = 10.0,
    exponent_range: tuple[float, float] = (-3.0, 3.0),
    seed: int = 1,
) -> Accepted:
    """Draw equilibrium rates, and return the sets for which ε(m) has an interior minimum."""
    alpha = require_alpha(alpha)
    samples = require_whole_number(samples, "samples")
    sampler = Sampler(wing, require_whole_number(seed, "seed"), exponent_range)
    eliminator = Eliminator(wing, alpha, exponent_range)
    sieve = Filter(eliminator)
    for first, rates in sampler.batches(0, samples):
        sieve.add(first, rates, eliminator(rates))
    return sieve.finish()
