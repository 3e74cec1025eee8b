"""Recognises the wing that was picked to match the paper, so that results can say so."""

from arboreal.discrimination.wing import Wing

STAND_IN = Wing(
    reference=1,
    exit=7,
    energetic=(5, 6),
    edges=[
        (1, 2), (1, 3), (1, 4), (2, 3), (2, 5), (2, 6),
        (2, 7), (3, 5), (3, 6), (4, 6), (4, 7), (5, 6),
    ],
)  # fmt: skip


def is_stand_in(wing: Wing) -> bool:
    """The same roles, and the same rates drawn."""
    return (
        wing.reference == STAND_IN.reference
        and wing.exit == STAND_IN.exit
        and wing.energetic == STAND_IN.energetic
        and set(wing.free_edges) == set(STAND_IN.free_edges)
    )
