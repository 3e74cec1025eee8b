"""The whole calculation behind Fig. 3B, in memory."""

from arboreal.discrimination.bulk import Eliminator
from arboreal.discrimination.filtering import Accepted, Filter
from arboreal.discrimination.limits import require_alpha
from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing


def screen(
    wing: Wing,
    samples: int,
    *,
    alpha: float = 10.0,
    exponent_range: tuple[float, float] = (-3.0, 3.0),
    seed: int = 1,
) -> Accepted:
    """Draw equilibrium rates, and return the sets for which ε(m) has an interior minimum.

    The result has the arrays `sample`, `m_star` and `exponent` (ln ε / ln ε_eq), and is the
    same as the workflow's for the same arguments.
    """
    require_alpha(alpha)
    sampler = Sampler(wing, seed, exponent_range)
    eliminator = Eliminator(wing, float(alpha), exponent_range)
    sieve = Filter(eliminator)
    for first, rates in sampler.batches(0, int(samples)):
        sieve.add(first, rates, eliminator(rates))
    return sieve.finish()
