"""The graphs that the paper names."""

from collections.abc import Iterable
from itertools import combinations

from arboreal.errors import require_whole_number
from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.building import both_ways, from_rates


def with_unit_rates(edges: Iterable[Edge], vertices: Iterable[Vertex] = ()) -> Graph:
    return from_rates(((edge, 1.0) for edge in both_ways(edges)), vertices)


def hypercube(sites: int) -> Graph:
    """The 2^sites patterns of a feature that each site has or lacks, with unit rates.

    Parameters
    ----------
    sites : how many; a vertex is named by its pattern, such as "010"

    >>> hypercube(3)
    <Graph with 8 vertices and 24 edges>
    """
    sites = require_whole_number(sites, "sites", 1)
    return with_unit_rates(
        (f"{state:0{sites}b}", f"{state | 1 << site:0{sites}b}")
        for state in range(2**sites)
        for site in range(sites)
        if not state >> site & 1
    )


def complete_graph(size: int) -> Graph:
    """Vertices "1", "2" and so on, each joined to every other with unit rates.

    Parameters
    ----------
    size : the number of vertices

    >>> complete_graph(4)
    <Graph with 4 vertices and 12 edges>
    """
    names = [str(v + 1) for v in range(require_whole_number(size, "size", 1))]
    return with_unit_rates(combinations(names, 2), names)
