"""Wilson's loop-erased random walk, which draws trees from the arboreal distribution."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled


@compiled
def walk_trees(
    starts: np.ndarray,
    targets: np.ndarray,
    thresholds: np.ndarray,
    root: int,
    generator: np.random.Generator,
    steps: int,
    trees: np.ndarray,
) -> bool:
    """Fill `trees` with rows of successors, or give up after so many steps.

    thresholds[e] is the chance that a jump from e's source takes e or an earlier edge.
    """
    size = trees.shape[1]
    joined = np.empty(size, np.bool_)
    for successor in trees:
        joined[:] = False
        joined[root], successor[root] = True, -1
        for start in range(size):
            vertex = np.uint32(start)
            while not joined[vertex]:
                uniform = generator.random()
                edge = starts[vertex]
                for other in range(starts[vertex], starts[vertex + 1] - np.uint32(1)):
                    edge += np.uint32(thresholds[other] <= uniform)
                successor[vertex] = targets[edge]
                vertex = targets[edge]
                steps -= 1
                if steps < 0:
                    return False
            vertex = np.uint32(start)
            while not joined[vertex]:
                joined[vertex] = True
                vertex = np.uint32(successor[vertex])
    return True
