"""Conductances and drives that approach the best and the worst exponent (docs/theorem.md).

A construction is a list of powers of a large number t: one for the conductance of each of
wing.edges, and last one for m. A high power contracts an edge, and a low one deletes it.
"""

from collections.abc import Sequence
from itertools import pairwise

from arboreal.discrimination.comb import Comb
from arboreal.discrimination.wing import Link, Wing

Powers = dict[frozenset[str], int]

# The constructions on a triangle use the powers -1, 0 and 1. These contract and delete.
CONTRACTED = 2
DELETED = -3


def towards_best(wing: Wing, comb: Comb) -> list[int]:
    """The comb becomes a fan, in which each of its k ≥ 2 teeth gives a factor of ε_eq."""
    k = len(comb.teeth)
    powers: Powers = {}
    for tooth in comb.teeth:
        _set_along(powers, (wing.reference, tooth[0]), 0)
        _set_along(powers, tooth, k)

    # The spine is contracted too, but for one weak link before each tooth after the first.
    _set_along(powers, comb.spine, k)
    feet = [comb.spine.index(tooth[-1]) for tooth in comb.teeth]
    weak_links = [comb.spine[foot - 1 : foot + 1] for foot in feet[1:]]

    if wing.reference in wing.energetic:
        for link in weak_links:
            _set_along(powers, link, -1)
        return _with_pump(wing, powers, (wing.reference, comb.spine[0]), leak=0, pump=k, others=-k)

    # The energetic edge itself is the weak link between the first two teeth.
    for link in weak_links[1:]:
        _set_along(powers, link, -1)
    _set_along(powers, (wing.reference, comb.teeth[0][0]), k)
    return _with_pump(wing, powers, (comb.spine[0], comb.spine[1]), leak=-1, pump=k - 1, others=-k)


def towards_worst(wing: Wing, comb: Comb) -> list[int]:
    """The exit fills through the second tooth, and is pumped empty back along the spine."""
    first_tooth, second_tooth = comb.teeth[:2]
    powers: Powers = {}
    _set_along(powers, (wing.reference, *first_tooth), CONTRACTED)
    _set_along(powers, comb.spine, CONTRACTED)
    _set_along(powers, second_tooth, CONTRACTED)
    _set_along(powers, (wing.reference, second_tooth[0]), 0)
    if wing.reference in wing.energetic:
        # This pump would itself grow with α, so the spine's first link limits the flow.
        _set_along(powers, comb.spine[:2], 1)
        return _with_pump(wing, powers, (comb.spine[0], wing.reference), leak=-1, pump=2)
    return _with_pump(wing, powers, (comb.spine[1], comb.spine[0]), leak=-1, pump=1)


def towards_best_by_bypass(wing: Wing, comb: Comb, bypass: Sequence[str]) -> list[int]:
    """The exception: the spine fills through a bottleneck, and is pumped out to the reference."""
    powers = _bottleneck(comb, bypass)
    return _with_pump(wing, powers, (comb.spine[0], wing.reference), leak=-1, pump=1)


def towards_worst_by_bypass(wing: Wing, comb: Comb, bypass: Sequence[str]) -> list[int]:
    """The same with the pump reversed: it fills the spine, which drains by the bottleneck."""
    powers = _bottleneck(comb, bypass)
    return _with_pump(wing, powers, (wing.reference, comb.spine[0]), leak=-1, pump=1)


def _bottleneck(comb: Comb, bypass: Sequence[str]) -> Powers:
    powers: Powers = {}
    _set_along(powers, comb.spine, CONTRACTED)
    _set_along(powers, bypass, CONTRACTED)
    _set_along(powers, bypass[:2], 0)
    return powers


def _set_along(powers: Powers, path: Sequence[str], power: int) -> None:
    for link in pairwise(path):
        powers[frozenset(link)] = power


def _with_pump(
    wing: Wing, powers: Powers, direction: Link, leak: int, pump: int, others: int = DELETED
) -> list[int]:
    """The whole list, with the energetic pair at t^pump in `direction` and t^leak against it."""
    if direction == wing.energetic:
        at_equilibrium = leak
        drive = pump - leak
    else:
        # The drive multiplies only z1 → z2, so it pumps the other way by being small.
        at_equilibrium = pump
        drive = leak - pump
    powers = powers | {frozenset(wing.energetic): at_equilibrium}
    return [*(powers.get(frozenset(edge), others) for edge in wing.edges), drive]
