"""The cycles of a graph, transition by transition."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, product

import numpy as np

from arboreal.errors import ArborealError, TooLargeError
from arboreal.graph import Graph
from arboreal.graph.blocks import cyclic_blocks

# The numbers of a cycle's edges, in order.
Circuit = tuple[int, ...]

MOST_CYCLES = 20_000
# Each cycle takes an elimination of its block, so cycles times vertices is the measure of work.
MOST_WORK = 1_000_000


def circuits_of(block: Graph, room: int = MOST_CYCLES) -> list[Circuit]:
    """Each cycle of a block that can be completed, once, in a direction in which it can."""
    most = min(room, max(1, MOST_WORK // len(block)))
    if _least_cycles(block) <= most:
        found = list(islice(_every_circuit(block), most + 1))
        if len(found) <= most:
            return found
    raise TooLargeError(
        f"there are more than {most:,} cycles, which is the limit for this graph; name the one "
        "that you want with --cycle"
    )


def circuits_through(graph: Graph, members: Sequence[int]) -> list[Circuit]:
    """The cycles that visit these vertices in turn: several, if transitions are parallel."""
    if not members:
        raise ArborealError("a cycle needs at least two states")
    if len(members) > 2 and members[0] == members[-1]:
        members = members[:-1]
    between = defaultdict(list)
    for edge, pair in enumerate(graph.pairs):
        between[pair].append(edge)

    found: list[Circuit] = []
    if len(set(members)) == len(members):
        choices = [between[step] for step in pairwise([*members, members[0]])]
        if math.prod(map(len, choices)) > MOST_CYCLES:
            raise TooLargeError(f"parallel transitions make more than {MOST_CYCLES:,} such cycles")
        found = list(product(*choices))
    if len(members) == 2:
        found = [circuit for circuit in found if _is_listed_way_round(graph, *circuit)]
    if not found:
        path = " → ".join(str(graph.vertices[i]) for i in [*members, members[0]])
        raise ArborealError(
            f"{path} is not a cycle; each step needs an edge, and no state may recur"
        )
    return found


def _is_listed_way_round(graph: Graph, there: int, back: int) -> bool:
    """Whether two edges make a cycle, and do so in the one direction that is listed.

    There and back by one transition is no cycle, and fails the last comparison by a tie.
    """
    if graph.reverse[there] < 0 or graph.reverse[back] < 0:
        return True
    return there < graph.reverse[back]


def _least_cycles(block: Graph) -> int:
    """A lower bound that costs nothing, so that a hopeless search is not begun."""
    independent = len(block.transitions) - len(block) + 1
    if (block.reverse >= 0).all():
        return independent * (independent + 1) // 2
    reversible_transitions = int((block.reverse >= 0).sum()) // 2
    return reversible_transitions - len(block) + 1


def _every_circuit(block: Graph) -> Iterator[Circuit]:
    """List the cycles through one transition, remove it, and go on with the blocks that remain."""
    # Each part comes with the numbers that its edges have in the block.
    parts = [(block.structure, np.arange(len(block.sources)))]
    while parts:
        part, numbers = parts.pop()
        edge, back = part.transitions[0]
        is_kept = np.ones(len(part.sources), bool)
        is_kept[edge] = False
        if back >= 0:
            is_kept[back] = False
        rest = np.flatnonzero(is_kept)

        for circuit in _through_transition(part, edge, back, rest.tolist()):
            yield tuple(numbers[circuit].tolist())
        for smaller, edges in cyclic_blocks(part.with_edges(rest)):
            parts.append((smaller, numbers[rest[edges]]))


def _through_transition(graph: Graph, edge: int, back: int, rest: list[int]) -> Iterator[list[int]]:
    leaving: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for other in rest:
        source, target = graph.pairs[other]
        leaving[source].append((other, target))

    source, target = graph.pairs[edge]
    for path in _simple_paths(leaving, target, source):
        yield [edge, *path]
    # A cycle that can run both ways has been listed. One with a one-way edge may not have been.
    if back >= 0 and (graph.reverse < 0).any():
        for path in _simple_paths(leaving, source, target):
            if graph.reverse[path].min() < 0:
                yield [back, *path]


def _simple_paths(
    leaving: dict[int, list[tuple[int, int]]], start: int, end: int
) -> Iterator[list[int]]:
    """The edges of each path that visits no vertex twice. `leaving` has (edge, target) by source.

    A vertex from which the search found no way to the end stays blocked until one of its
    neighbours is freed, so no dead end is tried twice (Johnson, SIAM J. Comput. 4, 77, 1975).
    """
    path: list[int] = []
    blocked = {start}
    waiting_for: dict[int, set[int]] = defaultdict(set)
    stack = [(start, iter(leaving[start]))]
    reached_the_end = [False]
    while stack:
        vertex, untried = stack[-1]
        step = next(untried, None)
        if step is not None:
            edge, target = step
            if target == end:
                yield [*path, edge]
                reached_the_end[-1] = True
            elif target not in blocked:
                blocked.add(target)
                path.append(edge)
                stack.append((target, iter(leaving[target])))
                reached_the_end.append(False)
            continue

        # Every edge out of this vertex has been tried, so step back.
        stack.pop()
        if not stack:
            return
        path.pop()
        if reached_the_end.pop():
            reached_the_end[-1] = True
            _unblock(vertex, blocked, waiting_for)
        else:
            for _, target in leaving[vertex]:
                waiting_for[target].add(vertex)


def _unblock(vertex: int, blocked: set[int], waiting_for: dict[int, set[int]]) -> None:
    freed = [vertex]
    for each in freed:
        if each in blocked:
            blocked.remove(each)
            freed += waiting_for.pop(each, ())
