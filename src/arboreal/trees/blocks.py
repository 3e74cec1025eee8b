"""The biconnected blocks of a rooted graph. The number of trees is a product over them."""

import numpy as np

from arboreal.graph import Graph
from arboreal.graph.searching import search_depth_first


def rooted_blocks(graph: Graph, root: int) -> tuple[np.ndarray, np.ndarray]:
    """The block of each edge, and each block's vertex nearest the root, by Tarjan's method.

    The graph must be connected.
    """
    ends = np.concatenate([graph.sources, graph.targets])
    other_ends = np.concatenate([graph.targets, graph.sources])
    order, parent = search_depth_first(len(graph), ends, other_ends, root)
    place = np.argsort(order)

    # The earliest place to which an edge leads from a vertex, or from any of its descendants.
    reached = place.copy()
    np.minimum.at(reached, ends, place[other_ends])
    earliest = reached.tolist()
    for vertex in reversed(order[1:]):
        earliest[parent[vertex]] = min(earliest[parent[vertex]], earliest[vertex])

    # A vertex starts a new block unless something below it leads back past its parent.
    block_of_vertex = [0] * len(graph)
    block_roots: list[int] = []
    for vertex in order[1:]:
        if earliest[vertex] < place.item(parent[vertex]):
            block_of_vertex[vertex] = block_of_vertex[parent[vertex]]
        else:
            block_of_vertex[vertex] = len(block_roots)
            block_roots.append(parent[vertex])

    # An edge is in the block of the end that was found later.
    later_end = np.where(place[graph.sources] > place[graph.targets], graph.sources, graph.targets)
    return np.array(block_of_vertex)[later_end], np.array(block_roots)
