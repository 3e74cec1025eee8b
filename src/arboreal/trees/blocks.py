"""The biconnected block of each edge. The number of trees is a product over the blocks.

The search is Tarjan's, on flat lists of integers. networkx's is ten times slower; and with a list
for each vertex, Python's garbage collector takes a share of the time that grows with the graph.
"""

import numpy as np

from arboreal.graph import Graph

NONE = -1


def block_numbers(graph: Graph) -> np.ndarray:
    """The block of each edge. Blocks are numbered from 0, in the order of their first edges."""
    order, parent, depth = _search_depth_first(graph)
    # An edge joins a vertex to one of its ancestors in the search.
    depths = np.array(depth)
    source_is_deeper = depths[graph.sources] > depths[graph.targets]
    deeper = np.where(source_is_deeper, graph.sources, graph.targets)
    higher = np.where(source_is_deeper, graph.targets, graph.sources)

    # The least depth that an edge reaches from a vertex, or from any of its descendants.
    reached = depths.copy()
    np.minimum.at(reached, deeper, depths[higher])
    least_depth = reached.tolist()
    for vertex in reversed(order):
        if parent[vertex] != NONE:
            least_depth[parent[vertex]] = min(least_depth[parent[vertex]], least_depth[vertex])

    # A block is named after the vertex by which the search first went down into it.
    entrance = list(range(len(graph)))
    for vertex in order:
        if parent[vertex] != NONE and least_depth[vertex] < depth[parent[vertex]]:
            entrance[vertex] = entrance[parent[vertex]]
    number: dict[int, int] = {}
    blocks = [number.setdefault(entrance[vertex], len(number)) for vertex in deeper.tolist()]
    return np.array(blocks, np.int64)


def _search_depth_first(graph: Graph) -> tuple[list[int], list[int], list[int]]:
    """The vertices in the order found, and each one's parent and depth. Edges run both ways."""
    ends = np.concatenate([graph.sources, graph.targets])
    other_ends = np.concatenate([graph.targets, graph.sources])
    by_end = np.argsort(ends, kind="stable")
    starts = np.searchsorted(ends[by_end], np.arange(len(graph) + 1)).tolist()
    neighbours = other_ends[by_end].tolist()

    order = []
    parent = [NONE] * len(graph)
    depth = [NONE] * len(graph)
    stack = [(vertex, NONE) for vertex in reversed(range(len(graph)))]
    while stack:
        vertex, came_from = stack.pop()
        if depth[vertex] != NONE:
            continue
        order.append(vertex)
        parent[vertex] = came_from
        depth[vertex] = 0 if came_from == NONE else depth[came_from] + 1
        for neighbour in neighbours[starts[vertex] : starts[vertex + 1]]:
            if depth[neighbour] == NONE:
                stack.append((neighbour, vertex))
    return order, parent, depth
