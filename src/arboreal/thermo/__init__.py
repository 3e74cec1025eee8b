"""Steady states and their thermodynamics."""
