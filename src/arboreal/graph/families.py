"""The graphs that the paper names."""

from collections.abc import Iterable
from itertools import combinations

from arboreal.graph import Edge, Graph, both_ways, from_rates


def with_unit_rates(edges: Iterable[Edge]) -> Graph:
    return from_rates((edge, 1.0) for edge in both_ways(edges))


def hypercube(sites: int) -> Graph:
    """The 2^sites patterns of a feature that each site has or lacks, with unit rates."""
    return with_unit_rates(
        (f"{state:0{sites}b}", f"{state | 1 << site:0{sites}b}")
        for state in range(2**sites)
        for site in range(sites)
        if not state >> site & 1
    )


def complete_graph(size: int) -> Graph:
    return with_unit_rates(combinations([str(v + 1) for v in range(size)], 2))
