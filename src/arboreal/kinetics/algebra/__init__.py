"""Exact algebra on ratios of polynomials, in which every step is paid for from a budget."""
