"""Net fluxes and entropy production, told apart from rounding noise.

A net flux is a difference of two one-way fluxes, so it loses the digits that they share. Three
things limit the damage: a part of the graph that balances has no flux at all; small graphs are
solved again in long decimals; and the busiest edges get their flux from conservation.
"""

import math
from decimal import Decimal
from typing import NamedTuple

import networkx as nx
import numpy as np

from arboreal.graph import Graph, Vertex
from arboreal.numerics.elimination import digits, is_cheap, matrix_tree_sums, to_decimal
from arboreal.thermo.cycles import balances, blocks

FLOAT_ERROR = Decimal("1e-13")
DECIMAL_OPERATIONS = 500_000


class Flux(NamedTuple):
    """`net` is within `uncertainty` of the truth, and is 0 if it cannot be told from 0."""

    source: Vertex
    target: Vertex
    net: float
    uncertainty: float
    entropy_production: float


def net_fluxes(graph: Graph, wide_probabilities: np.ndarray) -> list[Flux]:
    recurrent = np.flatnonzero(wide_probabilities[:, 0])
    found = {}
    with digits(40):
        probability = {
            vertex: Decimal(mantissa) * Decimal(2) ** int(exponent)
            for vertex, (mantissa, exponent) in zip(
                graph.vertices, wide_probabilities.tolist(), strict=True
            )
        }
    # Nothing flows between biconnected blocks, so each is in a steady state of its own.
    for block in blocks(graph.restricted(recurrent)):
        if (block.reverse < 0).any() or not balances(block, tolerance=0.0):
            for flux in _block_fluxes(block, [probability[v] for v in block.vertices]):
                found[flux.source, flux.target] = flux
    return [
        found.get(edge, Flux(*edge, 0.0, 0.0, 0.0))
        for k, edge in enumerate(graph.edges)
        if not 0 <= graph.reverse[k] < k
    ]


def _block_fluxes(block: Graph, probability: list[Decimal]) -> list[Flux]:
    precision = 60 + int(np.ptp(np.log10(block.rates)))
    with digits(precision):
        rates = {pair: to_decimal(rate) for pair, rate in block.rational_rates().items()}
        error = FLOAT_ERROR
        if is_cheap(block.pairs, DECIMAL_OPERATIONS):
            sums = matrix_tree_sums(rates, 0)
            probability = [probability[0] * sums[i] / sums[0] for i in range(len(block))]
            error = Decimal(10) ** (10 - precision)
        one_way = {
            (i, j): (probability[i] * rates[i, j], probability[j] * rates.get((j, i), 0))
            for k, (i, j) in enumerate(block.pairs)
            if not 0 <= block.reverse[k] < k
        }
        fluxes = []
        for (i, j), (net, doubt) in _conserved(one_way, error).items():
            forward, backward = one_way[i, j]
            net = net if abs(net) > doubt else Decimal(0)
            production = _production(net, min(forward, backward))
            doubt += abs(net) * FLOAT_ERROR
            fluxes.append(
                Flux(block.vertices[i], block.vertices[j], float(net), float(doubt), production)
            )
        return fluxes


def _conserved(one_way: dict, error: Decimal) -> dict[tuple[int, int], tuple[Decimal, Decimal]]:
    """(net, error bound) of each pair, by subtraction or by conservation, whichever is sharper."""
    nets = {pair: (out - back, error * (out + back)) for pair, (out, back) in one_way.items()}
    busiest, joined = nx.Graph(), nx.utils.UnionFind()
    outflow = {v: Decimal(0) for pair in nets for v in pair}
    doubt = dict(outflow)
    for (i, j), (net, bound) in sorted(nets.items(), key=lambda item: -item[1][1]):
        if joined[i] != joined[j]:
            joined.union(i, j)
            busiest.add_edge(i, j)
        else:
            outflow[i], outflow[j] = outflow[i] + net, outflow[j] - net
            doubt[i], doubt[j] = doubt[i] + bound, doubt[j] + bound
    for parent, child in reversed(list(nx.bfs_edges(busiest, 0))):
        pair, sign = ((parent, child), 1) if (parent, child) in nets else ((child, parent), -1)
        if doubt[child] < nets[pair][1]:
            nets[pair] = (sign * outflow[child], doubt[child])
        outflow[parent] += outflow[child]
        doubt[parent] += doubt[child]
    return nets


def _production(net: Decimal, smaller: Decimal) -> float:
    """net × ln(forward / backward), in a form that keeps its digits near equilibrium."""
    if not smaller:
        return math.inf
    excess = abs(net) / smaller
    force = math.log1p(float(excess)) if excess < 10**300 else float(excess.ln())
    return float(abs(net) * Decimal(force))
