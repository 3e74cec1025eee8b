"""Hill's cycle fluxes: how often a cycle is completed, each way round, in the steady state.

A cycle's flux is the product of its rates, times the sum over the forests rooted on it, over the
sum over all rooted trees (Hill, Free Energy Transduction and Biochemical Cycle Kinetics, 1989).
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from arboreal.engines.engine import Engine
from arboreal.graph.circuits import Circuit
from arboreal.numerics.estimates import INFINITY, ONE, ZERO, Estimate
from arboreal.progress import tracked
from arboreal.quantities.fluxes import circulating_blocks
from arboreal.quantities.steady_state import probabilities


class CircuitFlux(NamedTuple):
    forward: Estimate
    backward: Estimate
    net: Estimate
    affinity: Estimate


def circuit_fluxes(engine: Engine, circuits: Sequence[Circuit]) -> list[CircuitFlux]:
    """For each circuit, in the direction in which it is given."""
    graph = engine.graph
    state = probabilities(engine)
    blocks = circulating_blocks(graph, state.support(len(graph)))
    block_of = {edge: number for number, edges in enumerate(blocks) for edge in edges}

    @cache
    def forest_sum(block: int, roots: frozenset[int]) -> Estimate:
        others = {graph.pairs[edge][0] for edge in blocks[block]} - roots
        return engine.eliminate(sorted(others), blocks[block]).forest_sum()

    @cache
    def weight_per_forest(block: int) -> Estimate:
        """1 over the sum of all trees, with the forests of the other blocks cancelled out.

        Any one state gives it: its probability is its own trees' share of that sum.
        """
        vertex = graph.pairs[blocks[block][0]][0]
        return state[vertex] / forest_sum(block, frozenset([vertex]))

    fluxes = []
    for circuit in tracked(circuits, "cycles"):
        weight = ZERO
        if circuit[0] in block_of:
            block = block_of[circuit[0]]
            on_cycle = frozenset(graph.pairs[edge][0] for edge in circuit)
            weight = forest_sum(block, on_cycle) * weight_per_forest(block)
        fluxes.append(_around(engine, circuit, weight))
    return fluxes


def _around(engine: Engine, circuit: Circuit, weight: Estimate) -> CircuitFlux:
    reverses = engine.graph.reverse[list(circuit)].tolist()
    there = _product_of_rates(engine, circuit)
    forward = weight * there
    if min(reverses) < 0:
        return CircuitFlux(forward, ZERO, forward, INFINITY)
    if engine.is_balanced([*circuit, *reverses]):
        return CircuitFlux(forward, forward, ZERO, ZERO)
    back = _product_of_rates(engine, reverses)
    # The rates are known better than the weight, so it is they that are subtracted.
    return CircuitFlux(forward, weight * back, weight * (there - back), (there / back).ln())


def _product_of_rates(engine: Engine, edges: Iterable[int]) -> Estimate:
    return math.prod(map(engine.rate, edges), start=ONE)
