"""Work that should grow in step with the size of a graph, and a refusal that should be quick."""

import gc
import math
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import arboreal
from arboreal import Graph
from timing import Row, best_time, require

# For ten times the states.
MOST_SLOWDOWN = 15
ROUNDS = 3
QUEUE_LENGTH = 53


def chain(states: int) -> Graph:
    return arboreal.as_graph([(k, k + 1, 1 + k % 3, 2) for k in range(states - 1)])


def ring(states: int) -> Graph:
    return arboreal.as_graph([(k, (k + 1) % states, 1 + k % 3, 2) for k in range(states)])


def triangles(states: int) -> Graph:
    """Each shares a corner with the next."""
    rows = []
    for k in range(0, states - 1, 2):
        rows += [(k, k + 1, 2, 1), (k + 1, k + 2, 2, 1), (k + 2, k, 2, 1)]
    return arboreal.as_graph(rows)


def fluxes(graph: Graph) -> Any:
    return arboreal.steady_state(graph).fluxes


def three_likeliest_trees(graph: Graph) -> Any:
    return arboreal.most_probable_trees(graph, 3)


class Work(NamedTuple):
    """`solve` is timed on the graphs of a `family` with so many `states`, and with a tenth."""

    name: str
    family: Callable[[int], Graph]
    solve: Callable[[Graph], Any]
    states: int
    slowdown: float | None = None


WORKS = [
    Work("Steady state of a chain", chain, arboreal.steady_state, 10**6),
    Work("Fluxes on a chain of triangles", triangles, fluxes, 40_000),
    Work("count_trees of a chain", chain, arboreal.count_trees, 10**5, MOST_SLOWDOWN),
    Work("most_probable_trees of a chain", chain, three_likeliest_trees, 10**4, MOST_SLOWDOWN),
    Work("cycle_fluxes of a ring", ring, arboreal.cycle_fluxes, 10**4, MOST_SLOWDOWN),
]


def time_on_new_graph(work: Work, states: int) -> float:
    """A graph remembers some of what is worked out about it, so each is timed once."""
    graph = work.family(states)
    # What building the graph left behind is not the work's to clear.
    gc.collect()
    seconds, _ = best_time(partial(work.solve, graph), 1)
    return seconds


def growth(work: Work) -> Row:
    small = large = math.inf
    # Each round has one more state, so that no plan for the same structure can be used again.
    for extra in range(ROUNDS):
        small = min(small, time_on_new_graph(work, work.states // 10 + extra))
        large = min(large, time_on_new_graph(work, work.states + extra))
    return Row(
        f"{work.name}, {work.states:,} states",
        large,
        "a tenth of the states",
        small,
        slowdown=work.slowdown,
        note=f"{large / small:.0f}× its time",
    )


def write_three_queues(path: Path) -> int:
    """A cubic lattice, as a .tra file. Returns the number of states."""
    states = QUEUE_LENGTH**3
    lines = []
    for state in range(states):
        for stride in (1, QUEUE_LENGTH, QUEUE_LENGTH**2):
            waiting = state // stride % QUEUE_LENGTH
            if waiting < QUEUE_LENGTH - 1:
                lines += [f"{state} {state + stride} 1.5", f"{state + stride} {state} 2"]
    path.write_text("\n".join([f"{states} {len(lines)}", *lines]))
    return states


def is_refused(path: Path) -> bool:
    try:
        arboreal.steady_state(path)
    except arboreal.TooLargeError:
        return True
    return False


def refusal() -> Row:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "queues.tra")
        states = write_three_queues(path)
        seconds, refused = best_time(partial(is_refused, path), 1)
    require(refused, "a graph past the limit")
    return Row(f"Read and refuse three queues of {states:,} states", seconds)


def rows() -> Iterator[Row]:
    for work in WORKS:
        yield growth(work)
    yield refusal()
