"""What an observable can ask of a graph: p, flux, time, dwell and entropy_production.

`Quantities` knows what the questions mean. `Solved` answers them for one graph of any size, and
`Formulas` in any arithmetic, so that they can be traced.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from arboreal.errors import ArborealError
from arboreal.graph import Graph
from arboreal.graph.blocks import cyclic_blocks
from arboreal.graph.connectivity import closed_class
from arboreal.graph.expressions import FUNCTIONS, Expression
from arboreal.graph.formatting import format_names
from arboreal.graph.parsing import parse
from arboreal.kinetics.passage import passage
from arboreal.numerics.elimination import add_parallel_rates, eliminate, occupancy, steady_odds
from arboreal.numerics.kernels import wide
from arboreal.numerics.precision import Number
from arboreal.numerics.watching import Watch
from arboreal.thermo.fluxes import Flux
from arboreal.thermo.stationary import steady_state
from arboreal.trees.absorption import Absorption

OF_STATES = ("p", "flux", "time", "dwell", "entropy_production")
PRODUCTION = Expression("entropy_production", ())
# A net flux that is a smaller share of its one-way fluxes is left to `Solved`.
LEAST_NET = 1e-5


def observable(text: str) -> Expression:
    return parse(text, OF_STATES).replaced({"entropy_production": PRODUCTION})


class Quantities(ABC):
    """`shape` has every transition of the model, and `graph` those whose rate is not zero."""

    def __init__(self, shape: Graph, graph: Graph, rates: Sequence[Number], one: Number) -> None:
        self.shape, self.graph, self.rates, self.one = shape, graph, rates, one
        self.remarks: dict[str, None] = {}

    @abstractmethod
    def probability(self, vertex: int) -> Number: ...

    @abstractmethod
    def net(self, signs: dict[int, int]) -> Number:
        """The sum of sign times net flux, over transitions that are given by their first edges."""

    @abstractmethod
    def mean_time(self, start: int, ends: list[int]) -> Number: ...

    @abstractmethod
    def entropy_production(self) -> Number: ...

    def value(self, expression: Expression, parameters: Mapping[str, Number]) -> Number:
        asked: dict[str, Callable[..., Number]] = {name: getattr(self, name) for name in OF_STATES}
        return expression.value(
            parameters, lambda text: self.one * Decimal(text), FUNCTIONS | asked
        )

    def p(self, *states: str) -> Number:
        return sum(map(self.probability, self.graph.numbers(list(states))), 0 * self.one)

    def flux(self, *names: str) -> Number:
        forward, graph = flux_edges(self.shape, names), self.graph
        signs = {}
        for k, _ in graph.transitions:
            i, j, route = graph.routed_pairs[k]
            if sign := ((i, j, route) in forward) - ((j, i, route) in forward):
                signs[k] = sign
        return self.net(signs) if signs else 0 * self.one

    def time(self, start: str, *targets: str) -> Number:
        first, ends = self.graph.number(start), self.graph.numbers(list(targets))
        route = Absorption(self.graph, np.array([first]), np.array(ends))
        if not route.on_the_way.any():
            raise ArborealError(f"{format_names(targets)} cannot be reached from {start}")
        if not route.is_certain:
            self.remarks[
                f"{format_names(targets)} may never be reached from {start}; the time is "
                "given that it is"
            ] = None
        return self.mean_time(first, ends)

    def dwell(self, *states: str) -> Number:
        members = set(self.graph.numbers(list(states)))
        exits = [
            k for k, (i, j) in enumerate(self.graph.pairs) if i in members and j not in members
        ]
        if not np.isin(self.graph.sources[exits], closed_class(self.graph)).any():
            raise ArborealError(
                f"in the steady state there is no stay in {format_names(states)} that ends"
            )
        return self.p(*states) / sum(
            self.probability(self.graph.pairs[k][0]) * self.rates[k] for k in exits
        )


def flux_edges(shape: Graph, names: Sequence[str]) -> set[tuple[int, int, int]]:
    """(source, target, route) of each transition that flux(A, B) or flux(name) adds up."""
    if len(names) == 2:
        i, j = map(shape.number, names)
        found = {(i, j, route) for *pair, route in shape.routed_pairs if {*pair} == {i, j}}
        if not found:
            raise ArborealError(f"no transition joins {names[0]} and {names[1]}")
        return found
    named = [k for k, name in enumerate(shape.names or ()) if (name,) == tuple(names)]
    if not named:
        known = format_names(list(dict.fromkeys(filter(None, shape.names or ())))) or "none"
        raise ArborealError(
            f"flux takes two states or a transition's name (here: {known}), not "
            f"{format_names(names)}"
        )
    return {shape.routed_pairs[k] for k in named if shape.reverse[k] not in named[: named.index(k)]}


def require_meaningful(expression: Expression, shape: Graph) -> None:
    """Raises for what is wrong at every value of the parameters."""
    for node in expression.walk():
        names = [part.parts[0] for part in node.parts] if node.kind in OF_STATES else []
        if node.kind == "flux":
            flux_edges(shape, names)
        elif node.kind == "entropy_production" and names:
            raise ArborealError("entropy_production takes no arguments")
        elif node.kind == "time" and (len(names) < 2 or names[0] in names[1:]):
            raise ArborealError("time takes a start, and then one or more other states")
        elif node.kind in ("p", "dwell", "time"):
            shape.numbers(names)


class Solved(Quantities):
    def __init__(self, shape: Graph, graph: Graph) -> None:
        super().__init__(shape, graph, graph.decimal_rates(), Decimal(1))

    @cached_property
    def _state(self) -> Any:
        return steady_state(self.graph)

    @cached_property
    def _fluxes(self) -> dict[int, Flux]:
        return dict(zip((k for k, _ in self.graph.transitions), self._state.fluxes, strict=True))

    def probability(self, vertex: int) -> Decimal:
        return wide.to_decimal(*self._state._wide[vertex])

    def net(self, signs: dict[int, int]) -> Decimal:
        total = math.fsum(sign * self._fluxes[k].net for k, sign in signs.items())
        doubt = sum(self._fluxes[k].uncertainty for k in signs) if len(signs) > 1 else 0
        return Decimal(total if abs(total) > doubt else 0)

    def mean_time(self, start: int, ends: list[int]) -> Decimal:
        names = self.graph.vertices
        return Decimal(
            passage(self.graph, {names[start]: 1}, [names[i] for i in ends]).mean_time or 0
        )

    def entropy_production(self) -> Decimal:
        if (production := Decimal(self._state.entropy_production)).is_infinite():
            self.remarks[
                "a one-way transition carries flux, so the entropy production is infinite"
            ] = None
        return production


class Formulas(Quantities):
    def __init__(
        self,
        shape: Graph,
        graph: Graph,
        rates: Sequence[Number],
        one: Number,
        watch: Watch | None = None,
    ) -> None:
        super().__init__(shape, graph, rates, one)
        self.watch, self._by_pair = watch or Watch(), add_parallel_rates(graph.pairs, rates)
        self.watch.in_range(*rates)

    @cached_property
    def _probabilities(self) -> dict[int, Number]:
        root, *others = closed_class(self.graph).tolist()
        recurrent = {root, *others}
        rates = {edge: k for edge, k in self._by_pair.items() if edge[0] in recurrent}
        steps = eliminate(rates, {root})
        odds = steady_odds(rates, root, steps)
        self.watch.in_range(*(step.pivot for step in steps), *(odds[i] for i in others))
        scale = self.one / sum(odds.values())
        return {i: weight * scale for i, weight in odds.items()}

    @cached_property
    def _circulating(self) -> dict[int, tuple[Number, Number | None]]:
        """The one-way fluxes of each transition whose net flux is not 0 by the structure alone."""
        graph, cyclic = self.graph, {k for _, edges in cyclic_blocks(self.graph) for k in edges}
        flows = [self.probability(i) * k for (i, _), k in zip(graph.pairs, self.rates, strict=True)]
        live = (
            pair
            for pair in graph.transitions
            if pair[0] in cyclic and graph.pairs[pair[0]][0] in self._probabilities
        )
        return {k: (flows[k], flows[back] if back >= 0 else None) for k, back in live}

    def probability(self, vertex: int) -> Number:
        return self._probabilities.get(vertex, 0)

    def net(self, signs: dict[int, int]) -> Number:
        total = size = 0 * self.one
        for k in (live := sorted(signs.keys() & self._circulating.keys())):
            forward, backward = self._circulating[k]
            total = total + signs[k] * (forward - (backward or 0))
            size = size + forward + (backward or 0)
        if live:
            self.watch.keeps(total, size, LEAST_NET)
        return total

    def mean_time(self, start: int, ends: list[int]) -> Number:
        inner = Absorption(self.graph, np.array([start]), np.array(ends)).on_the_way
        rates = {edge: k for edge, k in self._by_pair.items() if inner[edge[0]]}
        steps = eliminate(rates, set(np.flatnonzero(~inner).tolist()))
        first = occupancy(steps, {start: self.one})
        second = occupancy(steps, first)
        self.watch.in_range(*(step.pivot for step in steps), *first.values(), *second.values())
        chance, time = (
            sum(stay[i] * k for (i, j), k in rates.items() if j in ends) for stay in (first, second)
        )
        return time / chance

    def entropy_production(self) -> Number:
        total = size = 0 * self.one
        for forward, backward in self._circulating.values():
            if backward is None:
                raise ArborealError(
                    "a one-way transition carries flux, so the entropy production is infinite"
                )
            force = (forward / backward).ln()
            total, size = (
                total + (forward - backward) * force,
                size + (forward + backward) * abs(force),
            )
        if self._circulating:
            self.watch.keeps(total, size, LEAST_NET)
        return total
