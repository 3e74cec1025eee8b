"""The cycles of a graph, transition by transition."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import networkx as nx

from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph import Graph

# The numbers of a cycle's edges, in order.
Circuit = tuple[int, ...]

MOST_CYCLES = 20_000
# Each cycle takes an elimination of its block, so cycles times vertices is the measure of work.
MOST_WORK = 1_000_000


def circuits_of(block: Graph, room: int = MOST_CYCLES) -> list[Circuit]:
    """Each cycle that can be completed, once, in a direction in which it can."""
    most = min(room, MOST_WORK // len(block))
    independent = int((block.reverse >= 0).sum()) // 2 - len(block) + 1
    found: dict[frozenset[int], Circuit] = {}
    # A reversible block with n independent cycles has at least n (n + 1) / 2 in all.
    if (math.comb(independent + 1, 2) if (block.reverse >= 0).all() else independent) <= most:
        between, reverse = _edges_between(block), block.reverse.tolist()
        for members in nx.simple_cycles(nx.DiGraph(block.pairs)):
            for circuit in _along(members, between, reverse):
                key = frozenset(k if reverse[k] < 0 else min(k, reverse[k]) for k in circuit)
                found.setdefault(key, circuit)
                if len(found) > most:
                    break
            if len(found) > most:
                break
        else:
            return list(found.values())
    raise TooLargeError(
        f"there are more than {most:,} cycles, which is the limit for this graph; name the one "
        "that you want with --cycle"
    )


def circuits_through(graph: Graph, members: Sequence[int]) -> list[Circuit]:
    """The cycles that visit these vertices in turn: several, if transitions are parallel."""
    members = members[:-1] if len(members) > 2 and members[0] == members[-1] else members
    between, reverse = _edges_between(graph), graph.reverse.tolist()
    found = list(_along(members, between, reverse)) if len(set(members)) == len(members) else []
    if len(members) == 2:
        found = [c for c in found if min(reverse[k] for k in c) < 0 or c[0] < reverse[c[1]]]
    if not found:
        path = " → ".join(str(graph.vertices[i]) for i in [*members, members[0]])
        raise ArborealError(
            f"{path} is not a cycle; each step needs an edge, and no state may recur"
        )
    return found


def _edges_between(graph: Graph) -> dict[tuple[int, int], list[int]]:
    between: dict[tuple[int, int], list[int]] = {}
    for k, pair in enumerate(graph.pairs):
        between.setdefault(pair, []).append(k)
    return between


def _along(
    members: Sequence[int], between: dict[tuple[int, int], list[int]], reverse: list[int]
) -> Iterator[Circuit]:
    choices = product(*(between.get(step, []) for step in pairwise([*members, members[0]])))
    # There and back by one transition is no cycle.
    return (circuit for circuit in choices if reverse[circuit[0]] != circuit[-1])
