"""The steady state as polynomials in named rates (Eqs. 3 and 4)."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph import Edge, Graph, Vertex
from arboreal.trees.enumeration import require_listable, tree_batches
from arboreal.trees.sums import closed_class

MOST_FACTORS = 2_000_000
# A subscript of letters and digits cannot be confused with the underscores around it.
PLAIN = re.compile(r"[A-Za-z0-9]+")


@dataclass(frozen=True)
class Polynomial:
    """Maps each product of rate names (sorted) to the number of trees that give it."""

    terms: dict[tuple[str, ...], int]

    def __str__(self) -> str:
        return self._written("*", {})

    def latex(self) -> str:
        return self._written(" ", {name: _latex_name(name) for name in self._names()})

    def to_sympy(self) -> Any:
        try:
            import sympy
        except ImportError:
            raise ArborealError("to_sympy needs SymPy; install it with pip install sympy") from None
        symbols = {name: sympy.Symbol(name, positive=True) for name in self._names()}
        return sympy.Add(*(sympy.Mul(n, *map(symbols.get, term)) for term, n in self.terms.items()))

    def _names(self) -> set[str]:
        return {name for term in self.terms for name in term}

    def _written(self, times: str, spelling: dict[str, str]) -> str:
        products = (
            [str(n)] * (n > 1 or not term) + [spelling.get(name, name) for name in term]
            for term, n in self.terms.items()
        )
        return " + ".join(map(times.join, products)) or "0"


@dataclass(frozen=True)
class SymbolicSteadyState:
    """A vertex's probability is its polynomial over the `total` of them all."""

    weights: dict[Vertex, Polynomial]
    symbols: dict[Edge, str]
    subscripts: dict[Vertex, str]

    @property
    def total(self) -> Polynomial:
        terms: Counter[tuple[str, ...]] = Counter()
        for weight in self.weights.values():
            terms.update(weight.terms)
        return Polynomial(dict(terms))


def symbolic_steady_state(graph: Graph) -> SymbolicSteadyState:
    """ρ of Eq. 3 for each vertex. A rate that the file does not name is k_source_target.

    >>> from arboreal import complete_graph
    >>> print(symbolic_steady_state(complete_graph(3)).weights["1"])
    k_2_1*k_3_1 + k_2_3*k_3_1 + k_2_1*k_3_2
    """
    recurrent = closed_class(graph)
    labels = _subscripts(graph)
    names = _rate_names(graph, labels)
    room = MOST_FACTORS // max(1, len(recurrent) - 1)
    instead = f"formulas hold at most {MOST_FACTORS:,} factors, so solve this graph numerically"
    if len(recurrent) > room:
        raise TooLargeError(f"there are {len(recurrent):,} vertices; {instead}")
    # Transient states only multiply every polynomial by a common factor.
    inner = graph.restricted(recurrent)
    symbols = dict(zip(graph.edges, names, strict=True))
    table = np.empty((len(inner), len(inner)), object)
    table[inner.sources, inner.targets] = [symbols[edge] for edge in inner.edges]
    if (inner.reverse >= 0).all():
        require_listable(inner, None, room // len(inner), instead)
    weights = dict.fromkeys(graph.vertices, Polynomial({}))
    for root, vertex in enumerate(inner.vertices):
        room -= require_listable(inner, vertex, room, instead)
        others = np.delete(np.arange(len(inner)), root)
        rows = (row for b in tree_batches(inner, vertex) for row in table[others, b[:, others]])
        weights[vertex] = Polynomial(dict(Counter(tuple(sorted(row)) for row in rows)))
    return SymbolicSteadyState(weights, symbols, dict(zip(graph.vertices, labels, strict=True)))


def _subscripts(graph: Graph) -> list[str]:
    labels = [str(v) for v in graph.vertices]
    return labels if all(map(PLAIN.fullmatch, labels)) else [f"v{i + 1}" for i in range(len(graph))]


def _rate_names(graph: Graph, labels: Sequence[str]) -> list[str]:
    given = graph.rate_names or [None] * len(graph.rates)
    prefix = "k"
    while any(name and name.startswith(prefix + "_") for name in given):
        prefix += "k"
    return [
        name or f"{prefix}_{labels[i]}_{labels[j]}"
        for name, (i, j) in zip(given, graph.pairs, strict=True)
    ]


def _latex_name(name: str) -> str:
    head, *subscripts = name.split("_")
    if not all(subscripts):
        return r"\mathit{" + name.replace("_", r"\_") + "}"
    head = head if len(head) == 1 else rf"\mathit{{{head}}}"
    return f"{head}_{{{','.join(subscripts)}}}" if subscripts else head
