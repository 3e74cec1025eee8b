"""Removes what the workflow made."""

from arboreal.pipeline.cleaning import clean

print(f"Removed {clean()} files.")
