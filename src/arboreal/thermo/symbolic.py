"""The steady state as polynomials in named rates (Eqs. 3 and 4)."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.building import from_rates
from arboreal.graph.connectivity import closed_class
from arboreal.graph.expressions import Expression
from arboreal.graph.formatting import shorten
from arboreal.graph.notation import PRODUCT, as_latex, as_sympy, as_text
from arboreal.graph.rows import to_frame
from arboreal.trees.enumeration import require_listable, tree_batches

MOST_FACTORS = 2_000_000
# A subscript of letters and digits cannot be confused with the underscores around it.
PLAIN = re.compile(r"[A-Za-z0-9]+")


@dataclass(frozen=True)
class Polynomial:
    """Maps each product of rates (sorted, as text) to the number of trees that give it."""

    terms: dict[tuple[str, ...], int]
    _factors: Mapping[str, Expression] = field(default_factory=dict, compare=False)
    _symbols: Mapping[str, Any] = field(default_factory=dict, compare=False)

    def __str__(self) -> str:
        return self._written("*", {})

    def __repr__(self) -> str:
        return f"Polynomial({shorten(str(self))})"

    def latex(self) -> str:
        return self._written(" ", {k: as_latex(v, PRODUCT) for k, v in self._factors.items()})

    def to_sympy(self) -> Any:
        try:
            import sympy
        except ImportError:
            raise ArborealError("to_sympy needs SymPy; install it with pip install sympy") from None
        rates = {k: as_sympy(v, dict(self._symbols)) for k, v in self._factors.items()}
        return sympy.Add(*(sympy.Mul(n, *map(rates.get, term)) for term, n in self.terms.items()))

    def _written(self, times: str, spelling: dict[str, str]) -> str:
        products = (
            [str(n)] * (n > 1 or not term) + [spelling.get(name, name) for name in term]
            for term, n in self.terms.items()
        )
        return " + ".join(map(times.join, products)) or "0"


@dataclass(frozen=True)
class SymbolicSteadyState:
    """A vertex's probability is its polynomial over the `total` of them all.

    `symbols` has the rate from each vertex to each neighbour: a sum, if transitions are parallel.
    """

    weights: dict[Vertex, Polynomial]
    symbols: dict[Edge, str]
    subscripts: dict[Vertex, str]

    @property
    def total(self) -> Polynomial:
        terms: Counter[tuple[str, ...]] = Counter()
        for weight in self.weights.values():
            terms.update(weight.terms)
        return replace(weight, terms=dict(terms))

    def to_pandas(self) -> Any:
        return to_frame(
            {"vertex": [*self.weights], "weight": [*map(str, self.weights.values())]}, "vertex"
        )

    def __repr__(self) -> str:
        return (
            f"<SymbolicSteadyState of {len(self.weights)} vertices and {len(self.symbols)} rates>"
        )


def symbolic_steady_state(graph: Graph) -> SymbolicSteadyState:
    """ρ of Eq. 3 for each vertex."""
    written: Sequence[Expression | None] = [
        Expression("name", (name,)) if name else None
        for name in graph.rate_names or [None] * len(graph.sources)
    ]
    scheme = graph.scheme
    if scheme:
        graph, written = scheme.structure, [f if f.names() else None for f in scheme.formulas]
    recurrent, labels = closed_class(graph), _subscripts(graph)
    rates: dict[Edge, Expression] = {}
    for edge, rate in zip(graph.edges, _named_rates(graph, written, labels), strict=True):
        rates[edge] = Expression("+", (rates[edge], rate)) if edge in rates else rate
    symbols = {edge: as_text(rate, PRODUCT) for edge, rate in rates.items()}
    factors = {symbols[edge]: rate for edge, rate in rates.items()}
    nothing = Polynomial({}, factors, scheme.symbols if scheme else {})

    room = MOST_FACTORS // max(1, len(recurrent) - 1)
    instead = f"formulas hold at most {MOST_FACTORS:,} factors, so solve this graph numerically"
    if len(recurrent) > room:
        raise TooLargeError(f"there are {len(recurrent):,} vertices; {instead}")
    # Transient states only multiply every polynomial by a common factor.
    inner = from_rates(((edge, 1.0) for edge in rates), graph.vertices).restricted(recurrent)
    table = np.empty((len(inner), len(inner)), object)
    table[inner.sources, inner.targets] = [symbols[edge] for edge in inner.edges]
    if (inner.reverse >= 0).all():
        require_listable(inner, None, room // len(inner), instead)
    weights = dict.fromkeys(graph.vertices, nothing)
    for root, vertex in enumerate(inner.vertices):
        room -= require_listable(inner, vertex, room, instead)
        others = np.delete(np.arange(len(inner)), root)
        rows = (row for b in tree_batches(inner, vertex) for row in table[others, b[:, others]])
        weights[vertex] = replace(nothing, terms=dict(Counter(tuple(sorted(row)) for row in rows)))
    return SymbolicSteadyState(weights, symbols, dict(zip(graph.vertices, labels, strict=True)))


def _subscripts(graph: Graph) -> list[str]:
    labels = [str(v) for v in graph.vertices]
    return labels if all(map(PLAIN.fullmatch, labels)) else [f"v{i + 1}" for i in range(len(graph))]


def _named_rates(
    graph: Graph, written: Sequence[Expression | None], labels: Sequence[str]
) -> Iterator[Expression]:
    taken, prefix = {name for rate in written if rate for name in rate.names()}, "k"
    while any(name.startswith(prefix + "_") for name in taken):
        prefix += "k"
    for k, (rate, (i, j)) in enumerate(zip(written, graph.pairs, strict=True)):
        name = f"{prefix}_{labels[i]}_{labels[j]}"
        if graph.routes is not None and graph.routes[k]:
            route = str(graph.name(k))
            name += f"_{route}" if PLAIN.fullmatch(route) else f"_r_{graph.routes[k]}"
        yield rate or Expression("name", (name,))
