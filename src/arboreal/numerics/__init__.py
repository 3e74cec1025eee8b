"""Elimination, tracing and the compiled kernels."""
