"""A graph's biconnected blocks, between which nothing circulates."""

from collections.abc import Iterator

import numpy as np

from arboreal.graph import Graph


def edges_by_block(graph: Graph) -> list[list[int]]:
    """The numbers of each block's edges. Tarjan's search, since networkx's is ten times slower."""
    around: list[list[int]] = [[] for _ in graph.vertices]
    for i, j in graph.pairs:
        around[i].append(j)
        around[j].append(i)
    depth, low, parent, order = [-1] * len(graph), [0] * len(graph), [-1] * len(graph), []
    stack = [(v, -1) for v in reversed(range(len(graph)))]
    while stack:
        v, before = stack.pop()
        if depth[v] < 0:
            depth[v], parent[v] = 0 if before < 0 else depth[before] + 1, before
            order.append(v)
            stack += [(w, v) for w in around[v] if depth[w] < 0]
    for v in reversed(order):
        low[v] = min([depth[v], *(low[w] if parent[w] == v else depth[w] for w in around[v])])
    # A block is named after the vertex by which the search first went down into it.
    block = list(range(len(graph)))
    for v in order:
        if parent[v] >= 0 and low[v] < depth[parent[v]]:
            block[v] = block[parent[v]]
    found: dict[int, list[int]] = {}
    for k, (i, j) in enumerate(graph.pairs):
        found.setdefault(block[i if depth[i] > depth[j] else j], []).append(k)
    return list(found.values())


def cyclic_blocks(graph: Graph) -> Iterator[tuple[Graph, list[int]]]:
    """Each block that holds a cycle, with the numbers that its edges have in the graph."""
    for edges in edges_by_block(graph):
        if len(edges) > 2 or (len(edges) == 2 and graph.reverse[edges[0]] < 0):
            yield graph.spanned_by(np.array(edges)), edges
