"""Hill's cycle fluxes: how often each cycle is completed, each way round, in the steady state.

A cycle's flux is the product of its rates, times the sum over the forests rooted on it, over the
sum of all the trees.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from itertools import accumulate
from operator import itemgetter, mul
from typing import Any, NamedTuple

import numpy as np

from arboreal.graph import Graph, Vertex
from arboreal.graph.blocks import cyclic_blocks
from arboreal.graph.connectivity import closed_class
from arboreal.graph.rows import Rows
from arboreal.kinetics.circuits import MOST_CYCLES, Circuit, circuits_of, circuits_through
from arboreal.numerics.elimination import (
    add_parallel_rates,
    eliminate,
    is_cheap_to_eliminate,
    steady_odds,
)
from arboreal.numerics.kernels import wide
from arboreal.numerics.precision import Number, decimal_digits
from arboreal.numerics.tracing import trace
from arboreal.numerics.watching import Watch
from arboreal.progress import tracked
from arboreal.thermo.cycles import RATE_ROUNDING
from arboreal.trees.sums import Elimination, steady_weights

MOST_TRACED_VERTICES, MOST_TRACED_CYCLES = 16, 200


class CycleFlux(NamedTuple):
    """`net` is `forward` less `backward`, and `affinity` is the logarithm of their ratio.

    `names` has the name, or None, of the transition that leaves each of the `vertices`.
    """

    vertices: tuple[Vertex, ...]
    forward: float
    backward: float
    net: float
    affinity: float
    names: tuple[str | None, ...]


class CycleFluxes(Rows[CycleFlux]):
    @property
    def entropy_production(self) -> float:
        """Of these cycles. It is infinite if one that runs only one way carries flux."""
        return math.fsum(cycle.net * cycle.affinity for cycle in self if cycle.net)


def cycle_fluxes(graph: Graph, cycle: Sequence[Vertex] | None = None) -> CycleFluxes:
    """Every cycle's fluxes, largest net flux first, each in the direction of its net flux."""
    if cycle is None:
        plan = _plan_for(_Structure(graph))
    else:
        plan = _Plan(graph, circuits_through(graph, [graph.number(v) for v in cycle] or [0]), False)
    rows = []
    flows = plan.traced(graph.rates) or plan.in_decimals(graph)
    for k, (circuit, labels, opposite) in enumerate(plan.labels):
        forward, backward = flows[2 * k], flows[2 * k + 1]
        if (
            0 < backward < math.inf
            and 0.01 < abs(affinity := math.log(forward / backward or 1)) < 700
        ):
            net = forward - backward
        else:
            net, affinity = _near_balance(graph, circuit, forward, backward)
        if affinity < 0 and cycle is None:
            rows.append(CycleFlux(opposite[0], backward, forward, -net, -affinity, opposite[1]))
        else:
            rows.append(CycleFlux(labels[0], forward, backward, net, affinity, labels[1]))
    return CycleFluxes(sorted(rows, key=itemgetter(3, 1), reverse=True))


def _near_balance(
    graph: Graph, circuit: Circuit, forward: float, backward: float
) -> tuple[float, float]:
    """The net flux and affinity from the rates, where subtracting fluxes would lose them."""
    back = graph.reverse[list(circuit)]
    if back.min() < 0:
        return forward, math.inf
    with decimal_digits(50):
        there, again = (
            math.prod(graph.with_edges(np.array(way)).decimal_rates(), start=Decimal(1))
            for way in (circuit, back)
        )
        excess = there / again - 1
        if abs(excess) <= len(circuit) * RATE_ROUNDING:
            return 0.0, 0.0
        if abs(excess) < 0.5:
            return backward * float(excess), math.log1p(excess)
        return forward - backward, float((there / again).ln())


class _Plan:
    """All that depends on the graph's structure alone."""

    def __init__(self, graph: Graph, circuits: list[Circuit], is_traced: bool) -> None:
        self._shape, self._circuits = graph.structure, circuits
        self._reverse, self._program = graph.reverse.tolist(), None
        self.labels = [
            (c, self._named(c), self._named([self._reverse[k] for k in c[::-1]])) for c in circuits
        ]
        self._blocks = [edges for _, edges in cyclic_blocks(self._shape)]
        if is_traced:
            self._program = trace(self._watched, len(graph.sources), 1)

    def _named(self, circuit: Sequence[int]) -> tuple[tuple, tuple]:
        """Starting from the vertex that comes first in the graph."""
        first = int(np.argmin(self._shape.sources[list(circuit)]))
        turned = [*circuit[first:], *circuit[:first]]
        return tuple(self._shape.edges[k][0] for k in turned), tuple(map(self._shape.name, turned))

    def traced(self, rates: np.ndarray) -> list[float] | None:
        if self._program:
            *flows, verdict = self._program(rates[:, None])[:, 0].tolist()
            return flows if verdict >= 1 else None
        return None

    def in_decimals(self, graph: Graph) -> list[float]:
        weights = steady_weights(graph)
        with decimal_digits(30):
            total, rates = wide.total(weights), graph.decimal_rates()
            flows = self._flows(
                rates, lambda i: wide.to_decimal(*weights[i]) / total, _forest_sum, math.prod
            )
            return list(map(float, flows))

    def _watched(self, rates: list[Number], one: Number) -> list[Number]:
        watch, by_pair = Watch(), add_parallel_rates(self._shape.pairs, rates)
        steps = eliminate(by_pair, {0})
        odds = steady_odds(by_pair, 0, steps)
        total = sum(odds.values())
        watch.in_range(*rates, *(step.pivot for step in steps), *odds.values())

        def product(factors: Sequence[Number]) -> Number:
            watch.in_range(*factors, *accumulate(factors, mul))
            return math.prod(factors)

        def forests(block: dict, roots: frozenset[int]) -> Number:
            return product([step.pivot for step in eliminate(block, roots)])

        flows = list(self._flows(rates, lambda i: odds[i] / total, forests, product))
        return [*flows, watch.verdict(one, flows)]

    def _flows(
        self,
        rates: list[Number],
        probability: Callable[[int], Number],
        forests: Callable[..., Number],
        product: Callable[..., Number],
    ) -> Iterator[Number]:
        """Forward and backward in turn. Only a cycle's own block matters, apart from its weight."""
        pairs = self._shape.pairs
        block_of = {k: number for number, edges in enumerate(self._blocks) for k in edges}

        @cache
        def block_rates(block: int) -> dict:
            edges = self._blocks[block]
            return add_parallel_rates((pairs[k] for k in edges), (rates[k] for k in edges))

        @cache
        def forest_sum(block: int, roots: frozenset[int]) -> Number:
            return forests(block_rates(block), roots)

        for circuit in tracked(self._circuits, "cycles"):
            block = block_of[circuit[0]]
            anchor = pairs[self._blocks[block][0]][0]
            weight = probability(anchor)
            if weight:
                on_cycle = forest_sum(block, frozenset(pairs[k][0] for k in circuit))
                weight = weight * on_cycle / forest_sum(block, frozenset([anchor]))
            for way in (circuit, [self._reverse[k] for k in circuit]):
                yield weight * product([rates[k] for k in way]) if min(way) >= 0 else 0


def _forest_sum(rates: dict[tuple[int, int], Decimal], roots: frozenset[int]) -> Decimal:
    if len(rates) < 400 or is_cheap_to_eliminate(rates, 4000):
        return math.prod((step.pivot for step in eliminate(rates, roots)), start=Decimal(1))
    merged = np.array([[-1 if v in roots else v for v in edge] for edge in rates])
    vertices, ends = np.unique(merged, return_inverse=True)
    sources, targets = ends.reshape(-1, 2).T.astype(np.int32)
    return Elimination(
        len(vertices), sources, targets, np.array([*rates.values()], float), 0
    ).tree_sum()


@dataclass(eq=False)
class _Structure:
    """A graph that equals any other with the same transitions, whatever their rates."""

    graph: Graph

    def __post_init__(self) -> None:
        g = self.graph
        routes = None if g.routes is None else g.routes.tobytes()
        self._key = (g.vertices, g.names, g.sources.tobytes(), g.targets.tobytes(), routes)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: Any) -> bool:
        return bool(self._key == other._key)


@lru_cache(maxsize=8)
def _plan_for(structure: _Structure) -> _Plan:
    shape, circuits = structure.graph.structure, list[Circuit]()
    recurrent = closed_class(shape)
    occupied = np.flatnonzero(np.isin(shape.sources, recurrent))
    for block, edges in cyclic_blocks(shape.with_edges(occupied)):
        numbers = occupied[edges].tolist()
        found = circuits_of(block, MOST_CYCLES - len(circuits))
        circuits += [tuple(numbers[k] for k in circuit) for circuit in found]
    is_small = (
        len(recurrent) == len(shape) <= MOST_TRACED_VERTICES
        and 0 < len(circuits) <= MOST_TRACED_CYCLES
    )
    return _Plan(shape, circuits, is_small)
