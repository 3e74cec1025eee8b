"""The best exponent that a wing's structure allows. docs/atlas.md has the theorem."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from arboreal.discrimination.arguments import require_alpha
from arboreal.discrimination.certificate import certifies
from arboreal.discrimination.comb import Comb, bypass_of, bypass_scales, comb_scales, largest_comb
from arboreal.discrimination.wing import Wing
from arboreal.discrimination.witness import Witness, witness_of
from arboreal.errors import TooLargeError

MOST_WITNESS_EDGES = 300
# Each step in the scale of a witness's conductances exceeds α^teeth by this many decades.
SEPARATION = 5


@dataclass(frozen=True)
class BestExponent:
    """Proved bounds on the supremum of ln ε / ln ε_eq, over all rates and drives.

    They are equal unless the wing has too many paths to search, and then `upper_bound` is K.
    `comb` is the largest found. `bypass` is the path that lifts a one-tooth comb to 2, if any.
    `witness` has rates that come near `lower_bound`; it is None past 300 edges. `certified`
    says whether `upper_bound` is confirmed without the theorem: by Eq. 19, or on a small wing by a
    check in integers.
    """

    lower_bound: int
    upper_bound: int
    comb: Comb | None
    bypass: tuple[str, ...] | None
    certified: bool
    witness: Witness | None = field(repr=False)
    _wing: Wing = field(repr=False)


def best_exponent(wing: Wing, *, alpha: float = 10.0) -> BestExponent:
    """How far one energetic edge can lower the error ratio of a wing."""
    alpha = require_alpha(alpha)
    comb, complete = largest_comb(wing)
    teeth = len(comb.teeth) if comb else 0
    bypass = bypass_of(wing, comb) if comb and teeth == 1 else None
    lower = 2 if bypass else max(1, teeth)
    upper, certified = lower if complete else len(wing.proximal), False
    with suppress(TooLargeError):
        certified = certifies(wing, upper)
    powers = [0] * (len(wing.edges) + 1)
    if comb and lower > 1:
        powers = bypass_scales(wing, comb, bypass) if bypass else comb_scales(wing, comb)
    witness = _witness(wing, powers, alpha) if len(wing.edges) <= MOST_WITNESS_EDGES else None
    return BestExponent(lower, upper, comb, bypass, certified, witness, wing)


def _witness(wing: Wing, powers: list[int], alpha: float) -> Witness:
    largest = max(1, *map(abs, powers))
    decades = math.ceil(largest * math.log10(alpha) - math.log10(math.log(alpha))) + SEPARATION
    step = min(decades, 300 // largest)
    *conductances, m = (Fraction(10**step) ** power for power in powers)
    rates = {edge: conductances[k // 2] for k, edge in enumerate(wing.graph.edges)}
    return witness_of(wing, rates, alpha, m)
