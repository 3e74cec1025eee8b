"""Compiled loops. Each file stands alone, because numba caches code a file at a time."""
