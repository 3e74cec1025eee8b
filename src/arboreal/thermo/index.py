"""The entropy production index: the fewest cycles in any basis that break the cycle condition.

It equals the fewest reversible edges whose removal leaves detailed balance. Any such set gives
an upper bound. It must meet every unbalanced cycle, so the smallest set that meets those found
so far gives a lower bound. The search adds cycles until the bounds meet.
"""

import math
import random
import time
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from arboreal.errors import ArborealError
from arboreal.graph import Edge, Graph
from arboreal.progress import tracked
from arboreal.thermo.cycles import (
    RATE_ROUNDING,
    TOLERANCE,
    UNIT,
    Cycle,
    Forest,
    blocks,
    edge_entropies,
    is_balanced,
    require_tolerance,
)

Pair = tuple[int, int]

TIME_LIMIT = 20.0
ALL_CYCLES_UP_TO_BETTI = 36


@dataclass(frozen=True)
class EntropyProductionIndex:
    """`index` is None where the search ended with lower_bound < upper_bound.

    Removing the `energetic_edges` (upper_bound of them, each pointing the way that it drives)
    leaves detailed balance. `cycles` is a basis whose first cycles belong to those edges.
    """

    index: int | None
    lower_bound: int
    upper_bound: int
    betti: int
    energetic_edges: list[Edge]
    cycles: list[Cycle]
    tolerance: float


def entropy_production_index(
    graph: Graph, *, tolerance: float = TOLERANCE, time_limit: float = TIME_LIMIT
) -> EntropyProductionIndex:
    """The index ι(G). A cycle balances if its affinity is within `tolerance` of zero.

    >>> from arboreal import complete_graph
    >>> found = entropy_production_index(complete_graph(4))
    >>> found.index, found.betti
    (0, 3)
    """
    graph.require_reversible("the entropy production index")
    require_tolerance(tolerance)
    if not 0 <= time_limit < math.inf:
        raise ArborealError(f"the time limit must be a number of seconds, not {time_limit}")
    deadline = time.monotonic() + time_limit
    lower, removed = 0, []
    for block in sorted(blocks(graph), key=len):
        search = _Search(block, tolerance, deadline)
        search.run()
        lower += min(search.lower, len(search.best))
        for pair in search.best:
            i, j = sorted(graph.number(block.vertices[v]) for v in pair)
            removed.append((i, j))
    removed.sort()
    forest = Forest(edge_entropies(graph), set(removed))
    cycles = [forest.named_cycle(graph, chord) for chord in removed + forest.chords]
    driving = [(cycle.vertices[0], cycle.vertices[1]) for cycle in cycles[: len(removed)]]
    index = lower if lower == len(removed) else None
    return EntropyProductionIndex(
        index, lower, len(removed), len(cycles), driving, cycles, tolerance
    )


class _Search:
    """Bounds on the index of one biconnected block."""

    def __init__(self, block: Graph, tolerance: float, deadline: float) -> None:
        self.entropies, self.tolerance, self.deadline = edge_entropies(block), tolerance, deadline
        self.pairs = [(i, j) for i, j in block.pairs if i < j]
        self.best = set(Forest(self.entropies).broken(tolerance))
        self.lower = min(1, len(self.best))
        self.unbalanced: dict[frozenset[Pair], None] = {}
        self.random = random.Random(0)

    def run(self) -> None:
        hitting: set[Pair] = set()
        for attempt in tracked(range(10**9), "searching"):
            if self.finished():
                return
            self.learn(hitting)
            if attempt == 2:
                self.bound_by_balanced_cycles()
            if not self.finished():
                hitting = self.smallest_hitting_set()

    def finished(self) -> bool:
        return self.lower >= len(self.best) or time.monotonic() >= self.deadline

    def learn(self, removed: set[Pair]) -> None:
        """Collect short unbalanced cycles that `removed` misses, and try to complete it."""
        root = self.random.randrange(len(self.entropies))
        for attempt in range(8):
            forest = Forest(self.entropies, removed, root)
            broken = forest.broken(self.tolerance)
            if attempt < 2 or not broken:
                self.improve(dict(forest.potential))
            if not broken or self.finished():
                return
            cycles = sorted(map(forest.pairs_around, broken), key=len)
            short = [cycle for cycle in cycles if len(cycle) <= len(cycles[0]) + 2]
            self.unbalanced |= dict.fromkeys(short)
            # Trees rooted on a broken cycle find the shortest cycles near it.
            root = self.random.choice(sorted(self.random.choice(short)))[0]

    def improve(self, potential: dict[int, int]) -> None:
        """Give each vertex the potential that most neighbours imply; remove what clashes."""
        slack = int(max(self.tolerance, len(potential) * RATE_ROUNDING) / UNIT)
        moved = True
        while moved and time.monotonic() < self.deadline:
            moved = False
            for i, around in self.entropies.items():
                implied = sorted(potential[j] - entropy for j, entropy in around.items())
                options = [potential[i], *implied]
                votes = [
                    bisect_right(implied, x + slack) - bisect_left(implied, x - slack)
                    for x in options
                ]
                if max(votes) > votes[0]:
                    potential[i], moved = options[votes.index(max(votes))], True

        def clash(pair: Pair) -> int:
            return abs(potential[pair[0]] + self.entropies[pair[0]][pair[1]] - potential[pair[1]])

        joined, chords = nx.utils.UnionFind(), set()
        for i, j in sorted(self.pairs, key=clash):
            if joined[i] == joined[j]:
                chords.add((i, j))
            joined.union(i, j)
        tree = Forest(self.entropies, chords)
        removed = {chord for chord in chords if tree.is_broken(chord, self.tolerance)}
        self.best = min(self.best, removed, key=len)

    def smallest_hitting_set(self) -> set[Pair]:
        pairs = sorted({pair for cycle in self.unbalanced for pair in cycle})
        column = {pair: k for k, pair in enumerate(pairs)}
        meets = lil_array((len(self.unbalanced), len(pairs)))
        for row, cycle in enumerate(self.unbalanced):
            meets[row, [column[pair] for pair in cycle]] = 1
        ones = np.ones(len(pairs))
        result = milp(
            ones,
            constraints=LinearConstraint(meets.tocsr(), lb=1),
            integrality=ones,
            bounds=Bounds(0, 1),
            options={"time_limit": max(0.01, self.deadline - time.monotonic())},
        )
        if result.x is None:
            return set()
        if math.isfinite(result.mip_dual_bound):
            self.lower = max(self.lower, math.ceil(result.mip_dual_bound - 1e-6))
        return {pair for pair, chosen in zip(pairs, result.x, strict=True) if chosen > 0.5}

    def bound_by_balanced_cycles(self) -> None:
        """A basis holds no more balanced cycles than the graph has independent ones."""
        betti = len(self.pairs) - len(self.entropies) + 1
        if betti > ALL_CYCLES_UP_TO_BETTI:
            return
        give_up = (time.monotonic() + self.deadline) / 2
        balanced = set()
        for cycle in nx.simple_cycles(nx.Graph(self.pairs)):
            steps = list(pairwise([*cycle, cycle[0]]))
            affinity = sum(self.entropies[i][j] for i, j in steps)
            if is_balanced(affinity, 2 * len(self.entropies), self.tolerance):
                balanced.add(frozenset(steps))
            if time.monotonic() > give_up:
                return
        vectors = [[((i, j) in c) - ((j, i) in c) for i, j in self.pairs] for c in balanced]
        rank = int(np.linalg.matrix_rank(np.array(vectors))) if vectors else 0
        self.lower = max(self.lower, betti - rank)
