"""Forwards to batch_elimination.py."""

from arboreal.discrimination.batch_elimination import Eliminator  # noqa: F401
