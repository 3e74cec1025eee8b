"""The entropy production index: the fewest cycles in any basis that break the cycle condition.

It equals the fewest reversible edges whose removal leaves detailed balance. Any such set gives
an upper bound. It must meet every unbalanced cycle, so the smallest set that meets those found
so far gives a lower bound. The search adds cycles until the bounds meet.
"""

import math
import random
import time
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import lil_array

from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph import Edge, Graph
from arboreal.graph.blocks import cyclic_blocks
from arboreal.graph.rows import Rows
from arboreal.graph.simplifying import canonical, subdivided
from arboreal.progress import tracked
from arboreal.thermo.cycles import (
    RATE_ROUNDING,
    TOLERANCE,
    UNIT,
    Cycle,
    Forest,
    edge_entropies,
    is_balanced,
    require_tolerance,
)
from arboreal.thermo.rounding import printed_digits, rounding_slack
from arboreal.trees.enumeration import require_listable, tree_batches

Pair = tuple[int, int]

TIME_LIMIT = 20.0
ALL_CYCLES_UP_TO_BETTI = 36
MOST_FRUITLESS = 30
MOST_TREES = 300_000


@dataclass(frozen=True)
class EntropyProductionIndex:
    """`index` is None where the search ended with lower_bound < upper_bound.

    `cycles` is a basis. Its first cycles (upper_bound of them) are unbalanced, and start on the
    `energetic_edges`, each pointing the way that it drives; their `names` say which transition.
    If the rates look rounded, to `digits` or more, `explained_by_rounding` marks those
    of these cycles that could balance but for it.
    """

    index: int | None
    lower_bound: int
    upper_bound: int
    betti: int
    energetic_edges: list[Edge] = field(repr=False)
    cycles: Rows[Cycle] = field(repr=False)
    tolerance: float
    digits: int | None = field(repr=False)
    explained_by_rounding: list[bool] = field(repr=False)
    _graph: Graph = field(repr=False, compare=False)

    def to_pandas(self) -> Any:
        return self.cycles.to_pandas()


def entropy_production_index(
    graph: Graph, *, tolerance: float = TOLERANCE, time_limit: float = TIME_LIMIT
) -> EntropyProductionIndex:
    """The index ι(G): the fewest unbalanced cycles in the basis of any spanning tree."""
    graph.require_reversible("the entropy production index")
    require_tolerance(tolerance)
    if not 0 <= time_limit < math.inf:
        raise ArborealError(f"the time limit must be a number of seconds, not {time_limit}")
    deadline, simple = time.monotonic() + time_limit, subdivided(graph)
    simple = canonical(simple) if tolerance > TOLERANCE else simple
    lower, removed, chords = 0, list[Pair](), list[Pair]()
    for block in sorted((block for block, _ in cyclic_blocks(simple)), key=len):
        search = _Search(block, tolerance, deadline)
        search.run()
        lower += min(search.lower, len(search.best))
        numbers = list(map(simple.number, block.vertices))
        removed += [(numbers[i], numbers[j]) for i, j in search.best]
        chords += [(numbers[i], numbers[j]) for i, j in search.chords - search.best]
    # Short cycles are preferred, but under a tolerance only the search's own tree may balance.
    forest = Forest(edge_entropies(simple), set(removed))
    if forest.broken(tolerance):
        forest = Forest(forest.entropies, {*removed, *chords})
    else:
        chords = forest.chords
    cycles = Rows(forest.named_cycle(simple, chord) for chord in sorted(removed) + chords)
    driving = [(cycle.vertices[0], cycle.vertices[1]) for cycle in cycles[: len(removed)]]
    index = lower if lower == len(removed) else None
    digits = printed_digits(graph.decimal_rates())
    explained = [_is_rounding(graph, cycle, digits) for cycle in cycles[: len(removed)]]
    bounds = (index, lower, len(removed), len(cycles))
    return EntropyProductionIndex(*bounds, driving, cycles, tolerance, digits, explained, graph)


def _is_rounding(graph: Graph, cycle: Cycle, digits: int | None) -> bool:
    if not digits:
        return False
    starts, edges = graph.outgoing
    members, rates = list(map(graph.number, cycle.vertices)), []
    for (i, j), name in zip(pairwise([*members, members[0]]), cycle.names, strict=True):
        for k in edges[starts[i] : starts[i + 1]]:
            if (graph.targets[k], graph.name(k)) == (j, name):
                rates += [Decimal(repr(float(graph.rates[e]))) for e in (k, graph.reverse[k])]
    return cycle.affinity <= rounding_slack(rates, digits)


class _Search:
    """Bounds on the index of one biconnected block. `best` are the unbalanced among `chords`."""

    def __init__(self, block: Graph, tolerance: float, deadline: float) -> None:
        self.entropies, self.tolerance, self.deadline = edge_entropies(block), tolerance, deadline
        self.block, self.pairs = block, [(i, j) for i, j in block.pairs if i < j]
        forest = Forest(self.entropies)
        self.chords, self.best = set(forest.chords), set(forest.broken(tolerance))
        self.lower = int(any(self.is_sure(forest, chord) for chord in self.best))
        self.unbalanced: dict[frozenset[Pair], None] = {}
        self.random = random.Random(0)

    def run(self) -> None:
        hitting: set[Pair] = set()
        fruitless = 0
        for attempt in tracked(range(10**9), "searching"):
            if self.finished() or fruitless > MOST_FRUITLESS:
                return
            known = len(self.unbalanced)
            self.learn(hitting)
            fruitless = (fruitless + 1) * (len(self.unbalanced) == known)
            if attempt == 2:
                self.bound_by_balanced_cycles()
            if fruitless == 3 and not self.finished():
                self.try_every_tree()
            if not fruitless and not self.finished():
                hitting = self.smallest_hitting_set()

    def is_sure(self, forest: Forest, chord: Pair) -> bool:
        """Whether the chord's cycle is more than any sum of balanced cycles of a basis can be."""
        return forest.is_broken(
            chord, self.tolerance * min(len(forest.cycle(chord)), len(self.chords))
        )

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
            broken = [chord for chord in broken if self.is_sure(forest, chord)]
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
        self.consider(chords)

    def consider(self, chords: set[Pair]) -> None:
        tree = Forest(self.entropies, chords)
        removed = {chord for chord in chords if tree.is_broken(chord, self.tolerance)}
        if len(removed) < len(self.best):
            self.chords, self.best = chords, removed

    def try_every_tree(self) -> None:
        """Settles affinities too near the tolerance for the bounds to meet, if trees are few."""
        try:
            require_listable(self.block, None, MOST_TREES, "")
        except TooLargeError:
            return
        size, (i, j) = len(self.block), np.array(self.pairs).T
        # The last column serves the root, whose successor is -1.
        steps = np.zeros((size, size + 1))
        steps[i, j] = [self.entropies[a][b] * UNIT for a, b in self.pairs]
        steps[j, i] = -steps[i, j]
        for trees in tree_batches(self.block):
            drops, heights = steps[np.arange(size), trees], np.zeros((len(trees), size + 1))
            for _ in range(size):
                heights[:, :-1] = drops + np.take_along_axis(heights, trees, 1)
            clashes = np.abs(heights[:, i] - heights[:, j] - steps[i, j]) > self.tolerance + 1e-13
            after = trees[clashes.sum(axis=1).argmin()]
            self.consider({(a, b) for a, b in self.pairs if after[a] != b and after[b] != a})
        self.lower = len(self.best)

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
