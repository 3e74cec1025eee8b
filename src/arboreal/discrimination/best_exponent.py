"""The best and worst exponents that a wing allows. docs/theorem.md has the proofs."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from arboreal.discrimination import constructions
from arboreal.discrimination.arguments import require_alpha
from arboreal.discrimination.comb import Comb
from arboreal.discrimination.wing import Wing
from arboreal.discrimination.witness import Witness, witness_of
from arboreal.errors import note

# A witness is confirmed in fractions, which grow too long on a larger wing.
MOST_WITNESS_EDGES = 300
# Each step in the scale of a witness's conductances exceeds α^teeth by this many decades.
SEPARATION = 5
# A witness's rates must fit float64.
MOST_DECADES = 300
# A witness whose exponent is farther than this from its limit comes with a note.
NEAR_ENOUGH = 1e-3


@dataclass(frozen=True)
class BestExponent:
    """The range of ln ε / ln ε_eq on a wing, over all rates and drives.

    Attributes
    ----------
    lower_bound, upper_bound : int
        Proved bounds on the supremum, which is the best exponent. They are equal unless the wing
        has too many paths to search, and then `upper_bound` is K.
    comb : Comb or None
        The largest comb that was found.
    bypass : tuple of str, or None
        The path that lifts a one-tooth comb to exponent 2, if there is one.
    certified : bool
        Whether `upper_bound` is confirmed without the theorem: by Eq. 19, or on a small wing by
        a check in integers.
    witness : Witness or None
        Rates that come near `lower_bound`, or as near as float64 allows, with a `GuessWarning`.
        It is None past 300 edges, or if the search was cut short before it found a comb.
    wing : Wing
        The wing that was given.
    worst_exponent : int
        The infimum. It is 0 if the drive can change ε at all, and otherwise 1.
    worst_witness : Witness or None
        The same for `worst_exponent`.
    """

    lower_bound: int
    upper_bound: int
    comb: Comb | None
    bypass: tuple[str, ...] | None
    certified: bool
    witness: Witness | None = field(repr=False)
    wing: Wing = field(repr=False)
    worst_exponent: int
    worst_witness: Witness | None = field(repr=False)


def best_exponent(wing: Wing, *, alpha: float = 10.0) -> BestExponent:
    """How far one energetic edge can lower the error ratio of a wing, and how far raise it."""
    # These are slow to import, and the result class has no need of them.
    from arboreal.discrimination.certificate import certifies
    from arboreal.discrimination.comb_search import drive_matters, find_bypass, largest_comb

    alpha = require_alpha(alpha)
    comb, complete = largest_comb(wing)
    bypass = None
    if comb and len(comb.teeth) == 1:
        bypass = find_bypass(wing, comb)
    worst_exponent = 0 if drive_matters(wing) else 1

    to_best: list[int] | None
    to_worst: list[int] | None
    if comb and bypass:
        lower_bound = 2
        to_best = constructions.towards_best_by_bypass(wing, comb, bypass)
        to_worst = constructions.towards_worst_by_bypass(wing, comb, bypass)
    elif comb and len(comb.teeth) >= 2:
        lower_bound = len(comb.teeth)
        to_best = constructions.towards_best(wing, comb)
        to_worst = constructions.towards_worst(wing, comb)
    elif worst_exponent == 0:
        # The search was cut short, but by Lemma 8 a drive that matters can reach 2.
        lower_bound = 2
        to_best = to_worst = None
    else:
        # By Lemma 8 the drive does nothing, however far the search got. Any rates will do.
        lower_bound = 1
        complete = True
        to_best = to_worst = [0] * (len(wing.edges) + 1)

    upper_bound = lower_bound if complete else len(wing.proximal)
    return BestExponent(
        lower_bound=lower_bound,
        upper_bound=upper_bound,
        comb=comb,
        bypass=bypass,
        certified=certifies(wing, upper_bound),
        witness=_witness(wing, to_best, alpha, lower_bound),
        wing=wing,
        worst_exponent=worst_exponent,
        worst_witness=_witness(wing, to_worst, alpha, worst_exponent),
    )


def _witness(wing: Wing, powers: list[int] | None, alpha: float, limit: int) -> Witness | None:
    """A construction at a t that is large enough for its exponent to be near the limit."""
    if powers is None or len(wing.edges) > MOST_WITNESS_EDGES:
        return None
    largest = max(1, *map(abs, powers))
    # An error in ε is divided by ln α in the exponent, so α near 1 needs a larger t too.
    decades = math.ceil(largest * math.log10(alpha) - math.log10(math.log(alpha))) + SEPARATION
    t = Fraction(10 ** min(decades, MOST_DECADES // largest))
    *conductances, m = (t**power for power in powers)
    # With μ = 1 at every vertex, both rates of an edge are its conductance.
    rates = {}
    for (a, b), conductance in zip(wing.edges, conductances, strict=True):
        rates[a, b] = rates[b, a] = conductance
    witness = witness_of(wing, rates, alpha, m)
    if abs(witness.exponent - limit) > NEAR_ENOUGH:
        note(
            f"rates that come near the exponent {limit} do not fit float64, so the witness "
            f"reaches only {witness.exponent:.3f}"
        )
    return witness
