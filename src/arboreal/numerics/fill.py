"""Where a sparse elimination writes, laid out for the compiled kernels."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from arboreal.errors import TooLargeError
from arboreal.numerics.elimination import fewest_neighbours_first

MOST_ENTRIES = 12_000_000


@dataclass(frozen=True)
class Fill:
    """The graph renumbered in order of elimination (vertex order[k] becomes k; the root is last).

    `edges` is (starts, targets) of the graph's own edges, whose numbers are `edge_numbers`.
    `later` is (starts, vertices): the neighbours that each vertex has when it is eliminated.
    `earlier` is its transpose (starts, vertices, positions in `later`).
    The last `core` vertices are treated as all joined to each other.
    """

    order: np.ndarray
    edge_numbers: np.ndarray
    edges: tuple[np.ndarray, np.ndarray]
    later: tuple[np.ndarray, np.ndarray]
    earlier: tuple[np.ndarray, np.ndarray, np.ndarray]
    core: int

    @property
    def operations(self) -> float:
        return float((np.diff(self.later[0]).astype(float) ** 2).sum())


def plan_fill(size: int, sources: np.ndarray, targets: np.ndarray, root: int) -> Fill:
    pairs = zip(sources.tolist(), targets.tolist(), strict=True)
    neighbours: dict[int, list[int]] = {}
    entries = 0
    for vertex, others in fewest_neighbours_first(pairs, keep={root}):
        # What is left is nearly complete: tracking its pattern would cost more than it saves.
        if len(others) > min(320, max(24, (size - len(neighbours)) * 2 / 3)):
            break
        neighbours[vertex] = others
        entries += len(others)
    core = [v for v in range(size) if v not in neighbours and v != root] + [root]
    entries += len(core) * (len(core) - 1) // 2
    if entries > MOST_ENTRIES:
        raise TooLargeError(
            f"eliminating this graph fills {entries:,} entries, and the limit is "
            f"{MOST_ENTRIES:,}; lump states, or use an iterative solver (scipy.sparse.linalg)"
        )
    order = np.array([*neighbours, *core])
    position = np.argsort(order).astype(np.int32)
    rows = [np.sort(position[others]) for others in neighbours.values()]
    rows += [np.arange(k + 1, size, dtype=np.int32) for k in range(len(neighbours), size)]
    starts = np.cumsum([0] + [len(row) for row in rows]).astype(np.int32)
    later = np.concatenate(rows)
    flipped = csr_array((np.arange(entries, dtype=np.int32), later, starts), (size, size)).tocsc()
    sources = position[sources]
    edge_numbers = np.argsort(sources, kind="stable")
    edge_starts = np.searchsorted(sources[edge_numbers], np.arange(size + 1))
    return Fill(
        order,
        edge_numbers,
        (edge_starts, position[targets][edge_numbers]),
        (starts, later),
        (flipped.indptr.astype(np.int32), flipped.indices.astype(np.int32), flipped.data),
        len(core),
    )
