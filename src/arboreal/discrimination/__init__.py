"""Generalised Hopfield discrimination on butterfly graphs."""
