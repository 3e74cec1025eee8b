"""First passage: how long it takes to reach a target, and which target comes first."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from arboreal.errors import ArborealError
from arboreal.graph import Graph, Vertex
from arboreal.graph.connectivity import closed_classes
from arboreal.graph.formatting import format_names, format_values
from arboreal.graph.rows import to_frame
from arboreal.numerics.kernels import wide
from arboreal.numerics.precision import decimal_digits
from arboreal.trees.absorption import Absorption
from arboreal.trees.sums import steady_weights


@dataclass(frozen=True)
class Passage:
    """`splitting` has each target's chance of being first, and `never` the chance that none comes.

    `mean_time` and `variance` are given that one comes, and `mean_times` given which. They are
    None if it cannot, and infinite if they are beyond float64. `starts` has each start's weight.
    """

    mean_time: float | None
    variance: float | None
    splitting: dict[Vertex, float]
    mean_times: dict[Vertex, float | None]
    never: float
    is_certain: bool
    starts: dict[Vertex, float]

    def to_pandas(self) -> Any:
        columns = {"chance": [*self.splitting.values()], "mean_time": [*self.mean_times.values()]}
        return to_frame({"target": [*self.splitting], **columns}, "target")

    def __repr__(self) -> str:
        never = "" if self.is_certain else f", never={self.never:.4g}"
        return (
            f"Passage(mean_time={self.mean_time}, splitting={format_values(self.splitting)}{never})"
        )


def passage(graph: Graph, start: Any, targets: Any) -> Passage:
    """The time to first reach any of the targets, with no subtraction but for the variance."""
    starts, ends = graph.numbers(start), graph.numbers(targets)
    mass = _weights(graph, starts, start if isinstance(start, Mapping) else None)
    route = Absorption(graph, np.flatnonzero(mass[:, 0]), np.array(ends))
    with decimal_digits(40):
        total = wide.total(mass)
        # Each pass through the graph gives the next moment of the time of arrival.
        first, second, third = route.occupancies(mass, 3)
        chances, times, squares = (route.arrivals(stay, ends) for stay in (first, second, third))
        reached = sum(chances, Decimal(0))
        mean = sum(times) / reached if reached else None
        names = [graph.vertices[end] for end in ends]
        whole = reached if route.is_certain else total
        return Passage(
            None if mean is None else float(mean),
            None if mean is None else float(2 * sum(squares) / reached - mean**2),
            {name: float(chance / whole) for name, chance in zip(names, chances, strict=True)},
            {v: float(t / c) if c else None for v, t, c in zip(names, times, chances, strict=True)},
            float(route.lost(mass, first) / total),
            route.is_certain,
            {graph.vertices[i]: float(wide.to_decimal(*mass[i]) / total) for i in starts},
        )


def _weights(graph: Graph, starts: list[int], given: Mapping[Vertex, float] | None) -> np.ndarray:
    weights = np.zeros(len(graph))
    weights[starts] = 1 if given is None else list(given.values())
    if not (weights.any() and weights.min() >= 0 and weights.max() < math.inf):
        raise ArborealError("the weights of the starts must be finite, not negative, and not all 0")
    mass = wide.from_floats(weights)
    if given is None and len(starts) > 1:
        classes = closed_classes(graph)
        if len(classes) > 1 or not np.isin(starts, classes[0]).any():
            raise ArborealError(
                f"several starts are weighted by the steady state, which gives no weights to "
                f"{format_names([graph.vertices[i] for i in starts])}; take one at a "
                "time, or in Python "
                "map each to a weight"
            )
        mass[starts] = steady_weights(graph)[starts]
    return mass
