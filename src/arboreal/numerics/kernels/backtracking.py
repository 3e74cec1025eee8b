"""Lists rooted spanning trees, a batch at a time."""

import numpy as np
from numba import njit


@njit(cache=True)
def next_trees(
    order: np.ndarray,
    starts: np.ndarray,
    targets: np.ndarray,
    tried: np.ndarray,
    successor: np.ndarray,
    level: int,
    trees: np.ndarray,
) -> tuple[int, int]:
    """Write trees as rows of successors; return how many, and the level to resume at (-1 at end).

    The vertices in `order` choose their edges farthest from the root first, so every acyclic
    choice extends to a tree, and no branch is explored in vain. An undecided vertex has -1.
    """
    found, last = 0, len(order) - 1
    while level >= 0 and found < len(trees):
        vertex = order[level]
        edge = starts[vertex] + tried[level]
        successor[vertex] = -1
        if edge == starts[vertex + 1]:
            tried[level] = 0
            level -= 1
            continue
        tried[level] += 1
        end = targets[edge]
        while successor[end] >= 0:
            end = successor[end]
        if end == vertex:
            continue
        successor[vertex] = targets[edge]
        if level < last:
            level += 1
        else:
            for v in range(np.uint64(len(successor))):
                trees[found, v] = successor[v]
            found += 1
    return found, level
