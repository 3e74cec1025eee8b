"""Forwards to minimum.py."""

from arboreal.discrimination.minimum import (  # noqa: F401
    FLAT,
    Minimum,
    exponent_of,
    find_minimum,
    structural_obstacle,
)
