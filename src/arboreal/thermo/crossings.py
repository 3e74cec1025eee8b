"""At index 1: the weight of the trees whose path avoids the driven edge, or crosses it each way.

Without the driven pair a ⇄ b the graph is a resistor network, and a tree that uses the pair is
a forest there, with a in one half and b in the other. Elimination gives the side that any one
vertex is on, but not the sides of two together. So it suffices only when the path starts or
ends at a or b; otherwise the network is swept, which takes time exponential in its width.
"""

from collections import defaultdict
from decimal import Decimal

import networkx as nx

from arboreal.numerics.elimination import (
    Rates,
    fewest_neighbours_first,
    is_cheap_to_eliminate,
    matrix_tree_sums,
)
from arboreal.numerics.resistors import reduce_onto_edge
from arboreal.progress import tracked
from arboreal.thermo.cycles import UNIT, Forest

MOST_SWEEP_STEPS = 4_000_000
MOST_OPERATIONS = 3e7


def crossing_weights(
    rates: Rates, forest: Forest, driven: tuple[int, int], start: int, root: int
) -> dict[int, Decimal] | None:
    """Weights by path entropy, in UNITs; None if too costly. `forest` must avoid the pair."""
    if not is_cheap_to_eliminate(rates, MOST_OPERATIONS):
        return None
    a, b = driven if driven[0] in (start, root) else driven[::-1]
    mu = {i: (potential * Decimal(UNIT)).exp() for i, potential in forest.potential.items()}
    network = {(i, j): mu[i] * rate for (i, j), rate in rates.items() if i < j and {i, j} != {a, b}}
    forward, backward = mu[a] * rates[a, b], mu[b] * rates[b, a]
    if a in (start, root):
        network[a, b] = backward
        order = list(fewest_neighbours_first(network, keep=(a, b)))
        p, q, r, s = reduce_onto_edge(network, (a, b), order, (start, root))[0]
        avoiding, along, against = (q, 0, p) if a == root else (s, r * forward / backward, 0)
    else:
        sides = _sweep(network, [a, b, start, root])
        if sides is None:
            return None
        symmetric = network | {(j, i): value for (i, j), value in network.items()}
        avoiding = (
            matrix_tree_sums(symmetric, a)[a] + backward * sides[0, 0] + forward * sides[1, 1]
        )
        along, against = forward * sides[0, 1], backward * sides[1, 0]
    direct, affinity = forest.potential[root] - forest.potential[start], forest.affinity((a, b))
    return {direct: avoiding, direct + affinity: along, direct - affinity: against}


def _sweep(network: Rates, terminals: list[int]) -> dict[tuple[int, ...], Decimal] | None:
    """Weights of the forests that part the first two terminals, by the sides of the other two.

    A state says which of the vertices now open are already joined. Forests that agree on that
    are summed, so none is ever listed.
    """
    order = _narrow_order(nx.Graph(list(network)), terminals)
    position = {v: k for k, v in enumerate(order)}
    edges = sorted(network, key=lambda e: sorted((position[v] for v in e), reverse=True))
    last_use = {v: k for k, edge in enumerate(edges) for v in edge}
    states: dict[tuple[int, ...], Decimal] = {(0, 1, 2, 3): Decimal(1)}
    open_now, steps = list(terminals), 0
    for k in tracked(range(len(edges)), "sweeping"):
        for vertex in edges[k]:
            if vertex not in open_now:
                open_now.append(vertex)
                states = {(*state, max(state) + 1): w for state, w in states.items()}
        if (steps := steps + len(states)) > MOST_SWEEP_STEPS or len(states) > 300_000:
            return None
        i, j = (open_now.index(v) for v in edges[k])
        grown = defaultdict(Decimal, states)
        for state, weight in states.items():
            low, high = sorted((state[i], state[j]))
            if low != high and high > 1:
                merged = tuple([low if x == high else x - (x > high) for x in state])
                grown[merged] += weight * network[edges[k]]
        states = grown
        for vertex in edges[k]:
            if last_use[vertex] == k and vertex not in terminals:
                states = _close(states, open_now.index(vertex))
                open_now.remove(vertex)
    return defaultdict(Decimal, {state[2:]: weight for state, weight in states.items()})


def _close(states: dict, place: int) -> dict:
    """Forget a vertex, dropping the forests in which it could never join a terminal."""
    kept: dict[tuple[int, ...], Decimal] = defaultdict(Decimal)
    for state, weight in states.items():
        rest = state[:place] + state[place + 1 :]
        if state[place] in rest:
            names: dict[int, int] = {}
            kept[tuple([names.setdefault(x, len(names)) for x in rest])] += weight
    return kept


def _narrow_order(graph: nx.Graph, terminals: list[int]) -> list[int]:
    """Of a few traversals, the one that keeps the fewest vertices open."""

    def cost(order: list[int]) -> int:
        position = {v: k for k, v in enumerate(order)}
        change = [0] * (len(order) + 1)
        for v in order:
            change[position[v]] += 1
            last = len(order) if v in terminals else max(position[w] for w in [v, *graph[v]])
            change[last] -= 1
        total = width = 0
        for step in change:
            width += step
            total += 4**width
        return total

    corners = [*terminals, *sorted(graph, key=graph.degree)[:4]]
    walks = [list(walk(graph, v)) for v in corners for walk in (nx.bfs_tree, nx.dfs_tree)]
    return min([*walks, *(walk[::-1] for walk in walks)], key=cost)
