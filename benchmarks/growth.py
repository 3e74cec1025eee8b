"""Work that should grow in step with the size of a graph, and a refusal that should be quick."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import arboreal
from timing import Row, best_time, require


def chain(states: int) -> Any:
    return arboreal.as_graph([(k, k + 1, 1 + k % 3, 2) for k in range(states - 1)])


def triangles(states: int) -> Any:
    sides = ((0, 1), (1, 2), (2, 0))
    return arboreal.as_graph(
        [(k + a, k + b, 2, 1) for k in range(0, states - 1, 2) for a, b in sides]
    )


WORKS: list[tuple[str, Callable[[int], Any], Callable[[Any], Any], int]] = [
    ("Steady state of a chain", chain, arboreal.steady_state, 10**5),
    ("Fluxes on a chain of triangles", triangles, lambda g: arboreal.steady_state(g).fluxes, 4000),
    ("count_trees of a chain", chain, arboreal.count_trees, 10**4),
    (
        "most_probable_trees of a chain",
        chain,
        partial(arboreal.most_probable_trees, count=3),
        10**3,
    ),
]


def refuses(path: Path) -> bool:
    try:
        arboreal.steady_state(path)
    except arboreal.TooLargeError:
        return True
    return False


def rows() -> Iterator[Row]:
    for work, family, function, size in WORKS:
        function(family(101))
        # A graph remembers some of what is worked out about it, so each is timed once.
        small, large = (
            min(best_time(partial(function, family(n + 1)), 1)[0] for _ in range(2))
            for n in (size, 10 * size)
        )
        yield Row(
            f"{work}, {10 * size:,} states", large, note=f"{large / small:.0f}× the time of a tenth"
        )
    with tempfile.TemporaryDirectory() as folder:
        side, path = 53, Path(folder, "queues.tra")
        steps = [
            (k, k + d)
            for k in range(side**3)
            for d in (1, side, side**2)
            if k // d % side < side - 1
        ]
        lines = (f"{a} {b} 1.5\n{b} {a} 2" for a, b in steps)
        path.write_text("\n".join([f"{side**3} {2 * len(steps)}", *lines]))
        seconds, refused = best_time(partial(refuses, path), 1)
        require(refused, "a graph past the limit")
        yield Row(f"Read and refuse three queues of {side**3:,} states", seconds)
