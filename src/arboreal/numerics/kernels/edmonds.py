"""The cheapest rooted spanning tree, by the Chu-Liu/Edmonds contraction."""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled


@compiled
def cheapest_tree(
    size: int, root: int, sources: np.ndarray, targets: np.ndarray, costs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The tree's edges (none if there is no tree), and each edge's reduced cost.

    An edge of infinite cost is forbidden. Any tree with edge e costs at least reduced[e] more.
    """
    reduced = costs.copy()
    group = np.arange(size)  # the outermost contracted cycle around each vertex
    inside = np.full(2 * size, -1)
    choice = np.full(2 * size, -1)
    groups, settled = size, -1
    while groups != settled:
        best = np.full(groups, np.inf)
        for edge in range(len(costs)):
            here = group[sources[edge]]
            if here >= settled and here != group[targets[edge]] and reduced[edge] < best[here]:
                best[here], choice[here] = reduced[edge], edge
        for vertex in range(size):
            if vertex != root and choice[group[vertex]] < 0:
                return choice[:0], reduced
        for edge in range(len(costs)):
            here = group[sources[edge]]
            if here >= settled and here != group[targets[edge]] and here != root:
                reduced[edge] -= best[here]
        settled = groups
        visitor = np.full(groups, -1)
        for vertex in range(size):
            here = group[vertex]
            while here != root and visitor[here] < 0:
                visitor[here] = vertex
                here = group[targets[choice[here]]]
            if here != root and visitor[here] == vertex:
                while inside[here] < 0:
                    inside[here] = groups
                    here = group[targets[choice[here]]]
                groups += 1
        for vertex in range(size):
            if inside[group[vertex]] >= 0:
                group[vertex] = inside[group[vertex]]

    # The edge that leaves a cycle replaces the choices of the groups around its source.
    replaced = np.zeros(groups, np.bool_)
    replaced[root] = True
    for here in range(groups - 1, -1, -1):
        if not replaced[here]:
            within = sources[choice[here]]
            while within != here:
                replaced[within] = True
                within = inside[within]
    return choice[:groups][~replaced], reduced
