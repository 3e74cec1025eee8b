"""A graph's biconnected blocks: the largest parts that no one vertex can cut in two.

Every cycle lies within a block. So nothing circulates between blocks, and the number of spanning
trees is a product over them.
"""

from collections.abc import Iterator

import numpy as np

from arboreal.graph import Graph
from arboreal.graph.searching import NONE, search_depth_first


def rooted_blocks(graph: Graph, root: int) -> tuple[np.ndarray, np.ndarray]:
    """The block of each edge, and each block's vertex nearest the root, by Tarjan's method.

    A part that is not connected to the root is searched from its own first vertex.
    """
    ends = np.concatenate([graph.sources, graph.targets])
    other_ends = np.concatenate([graph.targets, graph.sources])
    order, parent = search_depth_first(len(graph), ends, other_ends, [root, *range(len(graph))])
    place = np.argsort(order)
    descendants = [vertex for vertex in order if parent[vertex] != NONE]

    # The earliest place to which an edge leads from a vertex, or from any of its descendants.
    reached = place.copy()
    np.minimum.at(reached, ends, place[other_ends])
    earliest = reached.tolist()
    for vertex in reversed(descendants):
        earliest[parent[vertex]] = min(earliest[parent[vertex]], earliest[vertex])

    # A vertex starts a new block unless something below it leads back past its parent.
    block_of_vertex = [0] * len(graph)
    block_roots: list[int] = []
    for vertex in descendants:
        if earliest[vertex] < place.item(parent[vertex]):
            block_of_vertex[vertex] = block_of_vertex[parent[vertex]]
        else:
            block_of_vertex[vertex] = len(block_roots)
            block_roots.append(parent[vertex])

    # An edge is in the block of the end that was found later.
    later_end = np.where(place[graph.sources] > place[graph.targets], graph.sources, graph.targets)
    return np.array(block_of_vertex)[later_end], np.array(block_roots)


def edges_by_block(graph: Graph) -> list[list[int]]:
    """The numbers of each block's edges. The blocks are in the order of their first edges."""
    block_of_edge, _ = rooted_blocks(graph, 0)
    edges_of: dict[int, list[int]] = {}
    for edge, block in enumerate(block_of_edge.tolist()):
        edges_of.setdefault(block, []).append(edge)
    return list(edges_of.values())


def cyclic_blocks(graph: Graph) -> Iterator[tuple[Graph, list[int]]]:
    """Each block that holds a cycle, with the numbers that its edges have in the graph."""
    for edges in edges_by_block(graph):
        if has_cycle(graph, edges):
            yield graph.spanned_by(np.array(edges)), edges


def has_cycle(graph: Graph, block: list[int]) -> bool:
    """Any block has one, unless it is a single transition."""
    if len(block) == 2:
        return bool(graph.reverse[block[0]] != block[1])
    return len(block) > 2
