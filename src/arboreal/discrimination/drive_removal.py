"""Finds the equilibrium rates behind a wing that may be driven already, or rounded."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from arboreal.discrimination.wing import Link
from arboreal.errors import ArborealError, note
from arboreal.graph import Graph
from arboreal.graph.formatting import format_names
from arboreal.graph.simplifying import canonical
from arboreal.thermo.cycles import TOLERANCE, balances, imbalance


class Adjustment(NamedTuple):
    source: str
    target: str
    given: float
    used: float


def undriven(
    graph: Graph, energetic: Link, tolerance: float
) -> tuple[dict[Link, Fraction], float, list[Adjustment]]:
    """Equilibrium rates, the drive m, and the rates that had to change. Vertices must be text."""
    given = dict(zip(graph.edges, graph.rational_rates().values(), strict=True))
    if balances(graph, min(tolerance, TOLERANCE)):
        return given, 1.0, []
    from arboreal.thermo.index import entropy_production_index

    rest = canonical(graph.with_edges(np.array([{*edge} != {*energetic} for edge in graph.edges])))
    found, rates = entropy_production_index(rest, tolerance=tolerance), dict(given)
    if found.upper_bound:
        raise ArborealError(
            f"away from the energetic edge, {imbalance(found.cycles[0], tolerance)}"
        )

    def excess(path: list[str]) -> Fraction:
        return math.prod((rates[a, b] / rates[b, a] for a, b in pairwise(path)), start=Fraction(1))

    # Each cycle of the basis starts on an edge that is in no other.
    for vertices, _ in found.cycles:
        rates[vertices[0], vertices[1]] /= excess([*vertices, vertices[0]])
    network, m = nx.Graph(rest.edges), Fraction(1)
    network.add_nodes_from(energetic)
    if nx.has_path(network, *energetic):
        m = excess([energetic[0], *nx.shortest_path(network, *energetic[::-1])])
    changes = [
        Adjustment(*edge, float(given[edge]), float(rates[edge]))
        for edge in sorted(given)
        if abs(rates[edge] / given[edge] - 1) > TOLERANCE
    ]
    if changes:
        told = [
            f"{a} → {b} from {old:g} to {new:.6g} ({new / old - 1:+.2%})"
            for a, b, old, new in changes
        ]
        note(f"to restore detailed balance, these rates were changed: {format_names(told)}")
    rates[energetic] /= m
    return rates, float(m), changes
