"""Eq. 8: the distribution of the entropy along a vertex's minimal path in a random tree."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from arboreal.errors import require_whole_number
from arboreal.graph import Graph, Vertex
from arboreal.graph.rows import Rows
from arboreal.graph.simplifying import canonical
from arboreal.numerics.elimination import (
    Rates,
    fewest_neighbours_first,
    is_cheap_to_eliminate,
    matrix_tree_sums,
)
from arboreal.numerics.precision import Number, decimal_digits, to_decimal
from arboreal.progress import tracked
from arboreal.thermo.crossings import crossing_weights
from arboreal.thermo.cycles import (
    TOLERANCE,
    UNIT,
    Entropies,
    Forest,
    edge_entropies,
    require_tolerance,
)
from arboreal.thermo.stationary import steady_state
from arboreal.trees.distribution import require_root, sampled_batches

SAMPLES = 10_000
MOST_PATH_STEPS = 1_000_000
MOST_OPERATIONS = 3e7
# Path entropies closer than 2^-40 are one value at any tolerance.
GRAIN = 40


class PathEntropy(NamedTuple):
    entropy: float
    probability: float
    standard_error: float


@dataclass(frozen=True)
class PathEntropies:
    """`log_ratio` is ln(u_root / u_vertex), from the master equation; `bounds` enclose it.

    `method` is "exact" (index 0 or 1), "enumerated" (a sum over minimal paths, also exact) or
    "sampled". A sample may miss rare entropies, so its `bounds` are only those that it saw.
    """

    entropies: Rows[PathEntropy]
    bounds: tuple[float, float]
    log_ratio: float
    method: str
    samples: int | None
    _ends: tuple[Vertex, Vertex] = field(repr=False, compare=False)

    def to_pandas(self) -> Any:
        return self.entropies.to_pandas()


def path_entropies(
    graph: Graph,
    vertex: Vertex,
    root: Vertex | None = None,
    *,
    tolerance: float = TOLERANCE,
    samples: int = SAMPLES,
    seed: int | None = 0,
) -> PathEntropies:
    """The distinct entropies of the minimal paths from `vertex` to `root`, with probabilities."""
    graph.require_reversible("a path entropy")
    require_tolerance(tolerance)
    graph.require_simple("a path entropy")
    samples = require_whole_number(samples, "samples", 2)
    start, end = graph.vertices[graph.number(vertex)], graph.vertices[require_root(graph, root)]
    between = _between(graph, graph.number(start), graph.number(end))
    with decimal_digits(40):
        # The tolerance is first used only to merge rows, and then, if it must be, to ignore cycles.
        for allowance in dict.fromkeys([min(tolerance, TOLERANCE), tolerance]):
            weights, method, doubt = _exact_weights(canonical(between), start, end, allowance)
            if weights:
                break
        drawn = None if weights else samples
        if not weights:
            ends = between.number(start), between.number(end)
            weights, method = _sampled_weights(between, *ends, samples, seed), "sampled"
        rows = _merged(weights, tolerance, drawn)
    logs, seen = steady_state(graph).log_probabilities, [s for s in weights if weights[s]]
    bounds = (_in_floats(min(seen) - doubt), _in_floats(max(seen) + doubt))
    return PathEntropies(rows, bounds, logs[end] - logs[start], method, drawn, (start, end))


def _in_floats(entropy: int) -> float:
    return round(entropy * UNIT, 20)


def _between(graph: Graph, start: int, root: int) -> Graph:
    """The part that minimal paths can visit; the rest adds only loops to a walk."""
    if start == root:
        return graph.restricted(np.array([root]))
    parts = nx.biconnected_components(nx.Graph([*graph.pairs, (start, root)]))
    return graph.restricted(np.array(sorted(next(p for p in parts if {start, root} <= p))))


def _exact_weights(
    graph: Graph, vertex: Vertex, end: Vertex, tolerance: float
) -> tuple[Mapping[int, Number] | None, str, int]:
    """The weights and their method; and how far the cycles that were ignored can move a path."""
    entropies, start, root = edge_entropies(graph), graph.number(vertex), graph.number(end)
    forest = Forest(entropies)
    broken = forest.broken(tolerance)
    if not broken:
        return {forest.potential[root] - forest.potential[start]: 1}, "exact", _ignored(forest)
    rates = {pair: to_decimal(rate) for pair, rate in graph.rational_rates().items()}
    # A single driven edge lies on every broken cycle.
    suspects = forest.pairs_around(broken[0])
    while suspects:
        driven = min(suspects)
        forest = Forest(entropies, {driven})
        if not (broken := forest.broken(tolerance)):
            if weights := crossing_weights(rates, forest, driven, start, root):
                return weights, "exact", _ignored(forest)
            break
        suspects &= forest.pairs_around(broken[0])
    return _path_weights(rates, entropies, start, root), "enumerated", 0


def _ignored(forest: Forest) -> int:
    return sum(abs(forest.affinity(chord)) for chord in forest.broken(0.0))


def _path_weights(
    rates: Rates, entropies: Entropies, start: int, root: int
) -> dict[int, Decimal] | None:
    """The trees that hold a path weigh its rates times the trees of the graph with it shrunk."""
    if not is_cheap_to_eliminate(rates, MOST_OPERATIONS / 100):
        return None
    complete: dict[int, dict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    partial = {(1 << start, start, 0): (0, Decimal(1))}
    steps = 0
    while partial:
        longer: dict[tuple[int, int, int], tuple[int, Decimal]] = {}
        for (visited, i, _), (entropy, weight) in partial.items():
            for j, step in entropies[i].items():
                if j == root:
                    complete[visited | 1 << j][entropy + step] += weight * rates[i, j]
                elif not visited >> j & 1:
                    key = (visited | 1 << j, j, round((entropy + step) / 2**GRAIN))
                    first, total = longer.get(key, (entropy + step, Decimal(0)))
                    longer[key] = (first, total + weight * rates[i, j])
            if steps + len(longer) > MOST_PATH_STEPS:
                return None
        partial, steps = longer, steps + len(longer)
    cost = sum(len(others) ** 2 for _, others in fewest_neighbours_first(rates))
    if len(complete) * cost > MOST_OPERATIONS:
        return None
    weights: dict[int, Decimal] = defaultdict(Decimal)
    for visited in tracked(list(complete), "summing over paths"):
        shrunk: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
        for (i, j), rate in rates.items():
            if not visited >> i & 1:
                shrunk[i, root if visited >> j & 1 else j] += rate
        rest = matrix_tree_sums(shrunk, root)[root]
        for entropy, weight in complete[visited].items():
            weights[entropy] += weight * rest
    return weights


def _sampled_weights(
    graph: Graph, start: int, root: int, samples: int, seed: int | None
) -> Counter[int]:
    entropies = edge_entropies(graph)
    seen: Counter[int] = Counter()
    for batch in sampled_batches(graph, samples, graph.vertices[root], seed=seed):
        for successor in batch.tolist():
            path = [start]
            while path[-1] != root:
                path.append(successor[path[-1]])
            seen[sum(entropies[i][j] for i, j in pairwise(path))] += 1
    return seen


def _merged(
    weights: Mapping[int, Number], tolerance: float, samples: int | None
) -> Rows[PathEntropy]:
    groups: list[list[Number]] = []
    for entropy, weight in sorted(weights.items()):
        if weight:
            if not groups or (entropy - groups[-1][0]) * UNIT > max(tolerance, 2**GRAIN * UNIT):
                groups.append([entropy, 0, 0])
            groups[-1][1] += weight
            groups[-1][2] += weight * ((groups[-1][0] - entropy) * Decimal(UNIT)).exp()
    total, rows = sum(weights.values()), Rows[PathEntropy]()
    for least, weight, average in groups:
        # A merged row gets the entropy that leaves Eq. 8 true.
        entropy = least - round((average / weight).ln() / Decimal(UNIT))
        chance = float(weight / total)
        error = math.sqrt(chance * (1 - chance) / samples) if samples else 0.0
        rows.append(PathEntropy(_in_floats(entropy), chance, error))
    return rows
