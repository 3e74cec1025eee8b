"""Net fluxes and entropy production, told apart from rounding noise.

A net flux is a difference of two one-way fluxes, so it loses the digits that they share. Three
things limit the damage: a part of the graph that balances has no flux at all; small graphs are
solved again in long decimals; and the busiest edges get their flux from conservation.
"""

import math
from decimal import Decimal
from typing import NamedTuple, Self

import networkx as nx
import numpy as np

from arboreal.graph import Graph, Vertex
from arboreal.graph.blocks import cyclic_blocks
from arboreal.graph.rows import Rows, WithAddedField
from arboreal.numerics.elimination import (
    add_parallel_rates,
    is_cheap_to_eliminate,
    matrix_tree_sums,
)
from arboreal.numerics.kernels import wide
from arboreal.numerics.precision import decimal_digits
from arboreal.thermo.cycles import balances

FLOAT_ERROR = Decimal("1e-13")
DECIMAL_OPERATIONS = 500_000


class _Flux(NamedTuple):
    source: Vertex
    target: Vertex
    net: float
    uncertainty: float
    entropy_production: float


class Flux(WithAddedField, _Flux):  # type: ignore[misc]
    """`net` is within `uncertainty` of the truth, and is 0 if it cannot be told from 0.

    `name` is the transition's, or None.
    """

    _added_field = "name"
    name: str | None = None

    def __new__(
        cls,
        source: Vertex,
        target: Vertex,
        net: float,
        uncertainty: float,
        entropy_production: float,
        name: str | None = None,
    ) -> Self:
        flux = _Flux.__new__(cls, source, target, net, uncertainty, entropy_production)
        flux.name = name
        return flux


def net_fluxes(graph: Graph, wide_probabilities: np.ndarray) -> Rows[Flux]:
    occupied = np.flatnonzero(wide_probabilities[graph.sources, 0])
    found: dict[int, tuple[float, float, float]] = {}
    # Nothing flows between biconnected blocks, so each is in a steady state of its own.
    for block, edges in cyclic_blocks(graph.with_edges(occupied)):
        if (block.reverse < 0).any() or not balances(block, tolerance=0.0):
            numbers = wide_probabilities[list(map(graph.number, block.vertices))].tolist()
            with decimal_digits(40):
                probability = [wide.to_decimal(*number) for number in numbers]
            for k, flux in _block_fluxes(block, probability).items():
                found[occupied[edges[k]]] = flux
    return Rows(
        Flux(*graph.edges[k], *found.get(k, (0.0, 0.0, 0.0)), name=graph.name(k))
        for k, _ in graph.transitions
    )


def _block_fluxes(
    block: Graph, probability: list[Decimal]
) -> dict[int, tuple[float, float, float]]:
    precision = 60 + int(np.ptp(np.log10(block.rates)))
    with decimal_digits(precision):
        rates, error = block.decimal_rates(), FLOAT_ERROR
        if is_cheap_to_eliminate(block.pairs, DECIMAL_OPERATIONS):
            sums = matrix_tree_sums(add_parallel_rates(block.pairs, rates), 0)
            probability = [probability[0] * sums[i] / sums[0] for i in range(len(block))]
            error = Decimal(10) ** (10 - precision)
        flows = [probability[i] * rate for (i, _), rate in zip(block.pairs, rates, strict=True)]
        # A one-way edge's reverse is numbered -1, and so gets this.
        flows.append(Decimal(0))
        nets = {
            k: (flows[k] - flows[b], error * (flows[k] + flows[b])) for k, b in block.transitions
        }
        _conserve(nets, block.pairs)
        fluxes = {}
        for k, back in block.transitions:
            net, doubt = nets[k]
            net = net if abs(net) > doubt or back < 0 else Decimal(0)
            production = _production(net, min(flows[k], flows[back]))
            fluxes[k] = float(net), float(doubt + abs(net) * FLOAT_ERROR), production
        return fluxes


def _conserve(nets: dict[int, tuple[Decimal, Decimal]], pairs: list[tuple[int, int]]) -> None:
    """Replace a transition's (net, error bound) wherever conservation gives a sharper one."""
    busiest, joined = nx.Graph(), nx.utils.UnionFind()
    outflow = {v: Decimal(0) for pair in pairs for v in pair}
    doubt = dict(outflow)
    for k, (net, bound) in sorted(nets.items(), key=lambda item: -item[1][1]):
        i, j = pairs[k]
        if joined[i] != joined[j]:
            joined.union(i, j)
            busiest.add_edge(i, j, number=k)
        else:
            outflow[i], outflow[j] = outflow[i] + net, outflow[j] - net
            doubt[i], doubt[j] = doubt[i] + bound, doubt[j] + bound
    for parent, child in reversed(list(nx.bfs_edges(busiest, 0))):
        k = busiest[parent][child]["number"]
        if doubt[child] < nets[k][1]:
            nets[k] = (outflow[child] if pairs[k][0] == parent else -outflow[child], doubt[child])
        outflow[parent] += outflow[child]
        doubt[parent] += doubt[child]


def _production(net: Decimal, smaller: Decimal) -> float:
    """net × ln(forward / backward), in a form that keeps its digits near equilibrium."""
    if not smaller:
        return math.inf
    excess = abs(net) / smaller
    force = math.log1p(float(excess)) if excess < 10**300 else float(excess.ln())
    return float(abs(net) * Decimal(force))
