"""First passage from given starts, and stays in a set of states, rounded for the user."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from arboreal.engines.engine import Engine, marked
from arboreal.engines.solver import TOLERANCE, TOLERANCE_OF_A_DIFFERENCE, Promise, Solver
from arboreal.engines.vectors import DictVector, Vector
from arboreal.errors import ArborealError, note
from arboreal.graph import Graph, Vertex
from arboreal.graph.connectivity import closed_classes
from arboreal.graph.formatting import format_names, format_values
from arboreal.graph.rows import to_frame
from arboreal.numerics.estimates import Estimate
from arboreal.quantities.passage import FirstPassage, Journey
from arboreal.quantities.steady_state import probabilities

# Gives the mass on the starts, in an engine's arithmetic. Its total need not be 1.
StartingMass = Callable[[Engine], Vector]


@dataclass(frozen=True)
class Passage:
    """What `passage` returns. For a chain in steps, times are numbers of steps.

    Attributes
    ----------
    mean_time, variance : float or None
        Of the time to reach any target, given that one is reached. They are None if none can be,
        and infinite if they are beyond float64.
    splitting : dict
        Each target's chance of being the first that is reached.
    mean_times : dict
        The mean time given that each target is the first; or None, if it cannot be.
    never : float
        The chance that no target is ever reached.
    is_certain : bool
        Whether that chance is exactly 0, and not merely below float64.
    starts : dict
        Each start's weight. They add up to 1.
    caveat : str or None
        Says so if the graph is too large for these numbers to have their usual accuracy.
    in_steps : bool
        Whether the times are numbers of steps.
    """

    mean_time: float | None
    variance: float | None
    splitting: dict[Vertex, float]
    mean_times: dict[Vertex, float | None]
    never: float
    is_certain: bool
    starts: dict[Vertex, float]
    caveat: str | None = None
    in_steps: bool = False

    def to_pandas(self) -> Any:
        """A DataFrame with each target's chance and mean time."""
        columns = {
            "target": list(self.splitting),
            "chance": list(self.splitting.values()),
            "mean_time": list(self.mean_times.values()),
        }
        return to_frame(columns, "target")

    def __repr__(self) -> str:
        never = "" if self.is_certain else f", never={self.never:.4g}"
        splitting = format_values(self.splitting)
        return f"Passage(mean_time={self.mean_time}, splitting={splitting}{never})"


class _Estimates(NamedTuple):
    """The numbers of a `Passage`, by vertex number and before they are rounded."""

    mean_time: Estimate | None
    variance: Estimate | None
    splitting: dict[int, Estimate]
    mean_times: dict[int, Estimate]
    never: Estimate
    starts: Vector
    journey: Journey

    def promises(self) -> list[Promise]:
        sums = [*self.splitting.values(), *self.mean_times.values(), self.never]
        promises = [(number, TOLERANCE) for number in sums]
        if self.variance is not None:
            promises.append((self.variance, TOLERANCE_OF_A_DIFFERENCE))
        return promises


def passage(graph: Graph, start: Any, targets: Any) -> Passage:
    """`start` is a vertex, a list of them, or a mapping or pandas Series of weights."""
    starts, mass = starting_mass(graph, start)
    return solve_passage(graph, starts, mass, graph.numbers(targets))


def solve_passage(
    graph: Graph, starts: Sequence[int], mass: StartingMass, targets: Sequence[int]
) -> Passage:
    def estimates(engine: Engine) -> _Estimates:
        start = mass(engine)
        found = FirstPassage(engine, start, targets)
        possible = [end for end in targets if not found.arrivals[end].is_exactly_zero]
        return _Estimates(
            mean_time=found.mean_time() if possible else None,
            variance=found.variance() if possible else None,
            splitting={end: found.chance(end) for end in targets},
            mean_times={end: found.mean_time_to(end) for end in possible},
            never=found.chance_of_never(),
            starts=start.divided_by(start.total()),
            journey=found.journey,
        )

    solution = Solver(graph).solve(estimates, _Estimates.promises)
    caveat = solution.caveat("a chance, a time or the variance")
    if caveat:
        note(caveat)
    result = solution.result
    names = graph.vertices
    weights = result.starts.floats(len(graph))
    return Passage(
        mean_time=_rounded(result.mean_time),
        variance=_rounded(result.variance),
        splitting={names[end]: float(result.splitting[end]) for end in targets},
        mean_times={names[end]: _rounded(result.mean_times.get(end)) for end in targets},
        never=float(result.never),
        is_certain=result.journey.is_certain,
        starts={names[vertex]: float(weights[vertex]) for vertex in starts},
        caveat=caveat,
        in_steps=graph.in_steps,
    )


def starting_mass(graph: Graph, start: Any) -> tuple[list[int], StartingMass]:
    """The numbers of the starts, and their weights."""
    if hasattr(start, "items"):
        weights = _checked_weights(graph, start)
        return list(weights), lambda engine: DictVector.of(weights)

    starts = graph.numbers(start)
    if len(starts) == 1:
        return starts, lambda engine: DictVector({starts[0]: Decimal(1)})

    classes = closed_classes(graph)
    if len(classes) > 1 or not marked(len(graph), starts)[classes[0]].any():
        raise ArborealError(
            "several starts are weighted by the steady state, which gives no weights to "
            f"{format_names([graph.vertices[i] for i in starts])}; take one at a time, or in "
            "Python map each to a weight"
        )
    return starts, lambda engine: DictVector.of({i: probabilities(engine)[i] for i in starts})


def _checked_weights(graph: Graph, given: Any) -> dict[int, Estimate]:
    weights = {}
    for vertex, weight in given.items():
        number = graph.number(vertex)
        if number in weights:
            raise ArborealError(f"the start {vertex} has two weights; keep one")
        try:
            value = float(weight)
        except (TypeError, ValueError):
            value = math.nan
        if not 0 <= value < math.inf:
            raise ArborealError(
                f"the weights of the starts must be finite and not negative, but {vertex} has "
                f"{weight!r}"
            )
        weights[number] = Estimate.exact(repr(value))
    if not np.any([weight.value for weight in weights.values()]):
        raise ArborealError("the weights of the starts must not all be 0")
    return weights


def _rounded(number: Estimate | None) -> float | None:
    return None if number is None else float(number)
