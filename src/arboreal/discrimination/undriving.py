"""Forwards to drive_removal.py."""

from arboreal.discrimination.drive_removal import Adjustment  # noqa: F401
