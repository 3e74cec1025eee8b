"""Forwards to arguments.py."""

from arboreal.discrimination.arguments import require_alpha, require_range  # noqa: F401
