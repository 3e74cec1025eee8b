"""The cheapest rooted spanning tree, by the Chu-Liu/Edmonds contraction.

Each vertex chooses its cheapest edge. A cycle of such choices is contracted into a group, which
chooses its cheapest edge out, and so on until no cycle is left. The groups 0 to size - 1 are the
vertices themselves, and each contracted cycle gets the next number.
"""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled

NONE = -1


@compiled
def cheapest_tree(
    size: int, root: int, sources: np.ndarray, targets: np.ndarray, costs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The tree's edges (none if there is no tree), and each edge's reduced cost.

    An edge of infinite cost is forbidden. Any tree with edge e costs at least reduced[e] more.
    """
    reduced = costs.copy()
    outermost = np.arange(size)  # the largest group around each vertex
    enclosing = np.full(2 * size, NONE)  # the cycle into which each group was contracted
    choice = np.full(2 * size, NONE)  # each group's edge
    first_new = 0
    groups = size
    while first_new < groups:
        _choose_edges(first_new, groups, root, sources, targets, outermost, reduced, choice)
        for vertex in range(size):
            if vertex != root and choice[outermost[vertex]] == NONE:
                return choice[:0], reduced
        first_new = groups
        groups = _contract_cycles(groups, root, targets, choice, outermost, enclosing)
    return _expand_cycles(groups, root, sources, choice, enclosing), reduced


@compiled
def _choose_edges(
    first_new: int,
    groups: int,
    root: int,
    sources: np.ndarray,
    targets: np.ndarray,
    outermost: np.ndarray,
    reduced: np.ndarray,
    choice: np.ndarray,
) -> None:
    """Each new group chooses its cheapest edge out, whose cost is taken off all its edges out."""
    least = np.full(groups, np.inf)
    for edge in range(len(reduced)):
        group = outermost[sources[edge]]
        leaves_new_group = group >= first_new and group != outermost[targets[edge]]
        if leaves_new_group and reduced[edge] < least[group]:
            least[group] = reduced[edge]
            choice[group] = edge
    for edge in range(len(reduced)):
        group = outermost[sources[edge]]
        leaves_new_group = group >= first_new and group != outermost[targets[edge]]
        if leaves_new_group and group != root and least[group] < np.inf:
            reduced[edge] -= least[group]


@compiled
def _contract_cycles(
    groups: int,
    root: int,
    targets: np.ndarray,
    choice: np.ndarray,
    outermost: np.ndarray,
    enclosing: np.ndarray,
) -> int:
    """Make a new group of each cycle of choices. Returns how many groups there then are."""
    visited_from = np.full(groups, NONE)
    for vertex in range(len(outermost)):
        group = outermost[vertex]
        while group != root and visited_from[group] == NONE:
            visited_from[group] = vertex
            group = outermost[targets[choice[group]]]
        # A walk that meets its own trail has found a new cycle.
        if group != root and visited_from[group] == vertex:
            while enclosing[group] == NONE:
                enclosing[group] = groups
                group = outermost[targets[choice[group]]]
            groups += 1
    for vertex in range(len(outermost)):
        if enclosing[outermost[vertex]] != NONE:
            outermost[vertex] = enclosing[outermost[vertex]]
    return groups


@compiled
def _expand_cycles(
    groups: int, root: int, sources: np.ndarray, choice: np.ndarray, enclosing: np.ndarray
) -> np.ndarray:
    """The edge that leaves a cycle replaces the choices of the groups around its source."""
    is_replaced = np.zeros(groups, np.bool_)
    is_replaced[root] = True
    for group in range(groups - 1, -1, -1):
        if not is_replaced[group]:
            inner = sources[choice[group]]
            while inner != group:
                is_replaced[inner] = True
                inner = enclosing[inner]
    return choice[:groups][~is_replaced]
