"""The steady state of the master equation (Eqs. 3 and 4)."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from arboreal.graph import Graph, Vertex
from arboreal.graph.rows import Rows, brief, frame
from arboreal.thermo.fluxes import Flux, net_fluxes
from arboreal.trees.sums import steady_weights


@dataclass(frozen=True, eq=False)
class SteadyState:
    """Probabilities by vertex. A transient state has 0 and a logarithm of -inf.

    A probability below float64's range is 0 too, but its natural logarithm is right.
    """

    probabilities: dict[Vertex, float]
    log_probabilities: dict[Vertex, float]
    _graph: Graph = field(repr=False)
    _wide: np.ndarray = field(repr=False)

    @cached_property
    def fluxes(self) -> Rows[Flux]:
        """The net flux through each transition, in the direction first given."""
        return net_fluxes(self._graph, self._wide)

    @property
    def entropy_production(self) -> float:
        """In k_B per unit time. It is infinite if a one-way edge carries flux."""
        return sum(flux.entropy_production for flux in self.fluxes) + 0.0

    def to_pandas(self) -> Any:
        """The probabilities. `fluxes` has a `to_pandas` of its own."""
        columns = {"probability": self.probabilities, "log_probability": self.log_probabilities}
        return frame(
            {"vertex": [*self.probabilities]} | {k: [*v.values()] for k, v in columns.items()},
            "vertex",
        )

    def __repr__(self) -> str:
        return f"SteadyState({brief(self.probabilities)})"


def steady_state(graph: Graph) -> SteadyState:
    """Solve the master equation by elimination, with every probability accurate to about 1e-14.

    Parameters
    ----------
    graph : anything that `as_graph` takes

    >>> from arboreal import as_graph
    >>> steady_state(as_graph([("open", "shut", 3), ("shut", "open", 1)])).probabilities
    {'open': 0.25, 'shut': 0.75}
    """
    mantissas, exponents = steady_weights(graph).T
    exponents = np.where(mantissas > 0, exponents - exponents.max(), 0).astype(np.int64)
    relative = np.ldexp(mantissas, exponents)
    mantissas = mantissas / math.fsum(relative)
    with np.errstate(divide="ignore"):
        logs = np.log(mantissas) + exponents * math.log(2)
    likeliest = int(relative.argmax())
    logs[likeliest] = 0.0 - math.log1p(math.fsum(np.delete(relative, likeliest)) / relative.max())
    return SteadyState(
        dict(zip(graph.vertices, np.ldexp(mantissas, exponents).tolist(), strict=True)),
        dict(zip(graph.vertices, logs.tolist(), strict=True)),
        graph,
        np.column_stack([mantissas, exponents]),
    )
