"""Forwards to best_exponent.py."""

from arboreal.discrimination.best_exponent import BestExponent, best_exponent  # noqa: F401
