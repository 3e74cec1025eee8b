"""The steady-state probabilities (Eqs. 3 and 4)."""

from collections.abc import Sequence

import numpy as np

from arboreal.engines.engine import Engine, Numbers, once_per_engine
from arboreal.engines.vectors import DictVector, Vector
from arboreal.graph.connectivity import closed_class, closed_classes
from arboreal.numerics.estimates import ONE, ZERO, Estimate
from arboreal.quantities.passage import FirstPassage


def odds(engine: Engine, members: Numbers, edges: Sequence[int] | None = None) -> Vector:
    """Each member's probability over the first's, in a set of states that all lead to each other.

    It is the time spent at that member for each unit of time spent at the first. So it is the
    occupancy, until the process returns, of all that flows out of the first.
    """
    first = int(members[0])
    others = engine.eliminate(members[1:], edges)
    return others.occupancy(engine.rates_from(first, edges)).with_one_at(first)


@once_per_engine
def probabilities(engine: Engine) -> Vector:
    """For a graph with one closed class. The states outside it get nothing."""
    return _within_class(engine, closed_class(engine.graph))


@once_per_engine
def probabilities_from(engine: Engine, start: int) -> Vector:
    """Each closed class's own steady state, times the chance of ending in it."""
    classes = closed_classes(engine.graph)
    if len(classes) == 1:
        return probabilities(engine)
    for members in classes:
        if start in members:
            return _within_class(engine, members)

    passage = FirstPassage(engine, DictVector.of({start: ONE}), np.concatenate(classes).tolist())
    entries: dict[int, Estimate] = {}
    for members in classes:
        chance = sum((passage.arrivals[vertex] for vertex in members.tolist()), ZERO)
        if not chance.is_exactly_zero:
            within = _within_class(engine, members)
            entries |= {vertex: chance * within[vertex] for vertex in members.tolist()}
    return DictVector.of(entries)


def _within_class(engine: Engine, members: np.ndarray) -> Vector:
    weights = odds(engine, members)
    return weights.divided_by(weights.total())
