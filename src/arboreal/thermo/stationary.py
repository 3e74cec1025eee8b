"""The steady state of the master equation (Eqs. 3 and 4)."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from arboreal.graph import Graph, Vertex
from arboreal.graph.connectivity import closed_classes
from arboreal.graph.formatting import format_values
from arboreal.graph.rows import Rows, to_frame
from arboreal.numerics.kernels import wide
from arboreal.numerics.precision import decimal_digits
from arboreal.thermo.fluxes import Flux, net_fluxes
from arboreal.trees.absorption import Absorption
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
        return to_frame(
            {"vertex": [*self.probabilities]} | {k: [*v.values()] for k, v in columns.items()},
            "vertex",
        )

    def __repr__(self) -> str:
        return f"SteadyState({format_values(self.probabilities)})"


def steady_state(graph: Graph, start: Vertex | None = None) -> SteadyState:
    """Solve the master equation by elimination, with every probability accurate to about 1e-14."""
    weights = steady_weights(graph) if start is None else _weights_from(graph, graph.number(start))
    mantissas, exponents = weights.T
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


def _weights_from(graph: Graph, start: int) -> np.ndarray:
    """Each closed class's own steady state, times the chance of ending in it."""
    classes, weights = closed_classes(graph), wide.from_floats(np.zeros(len(graph)))
    ends = np.concatenate(classes)
    with decimal_digits(40):
        arrived = {start: Decimal(1)}
        if start not in ends:
            route, mass = Absorption(graph, np.array([start]), ends), weights.copy()
            mass[start] = wide.ONE
            arrived = dict(
                zip(
                    ends.tolist(),
                    route.arrivals(route.occupancies(mass, 1)[0], ends.tolist()),
                    strict=True,
                )
            )
        for members in classes:
            if chance := sum(arrived.get(i, 0) for i in members.tolist()):
                own = (
                    steady_weights(graph.restricted(members))
                    if len(members) > 1
                    else np.array([wide.ONE])
                )
                weights[members] = wide.times(own, wide.from_decimal(chance / wide.total(own)))
    return weights
