"""The `arboreal` command."""
