"""The old home of `parse_observable`."""

from arboreal.graph.observables import parse_observable as observable

__all__ = ["observable"]
