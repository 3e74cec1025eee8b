"""Recognises the wing that was picked to match the paper, so that results can say so."""

from arboreal.discrimination.wing import Wing

_PAIRS = "12 13 14 23 25 26 27 35 36 46 47 56"
STAND_IN = Wing("1", "7", ("5", "6"), tuple((pair[0], pair[1]) for pair in _PAIRS.split()))


def is_stand_in(wing: Wing) -> bool:
    """The same roles, and the same rates drawn."""
    return _essence(wing) == _essence(STAND_IN)


def _essence(wing: Wing) -> tuple:
    return wing.reference, wing.exit, wing.energetic, set(wing.free_edges)
