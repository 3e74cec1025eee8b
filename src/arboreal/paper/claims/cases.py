"""Seeded rates on which the general statements are tested."""

import random
from collections.abc import Iterable, Mapping
from fractions import Fraction

from arboreal.discrimination.network import equilibrium_rates
from arboreal.discrimination.wing import Link, Wing
from arboreal.graph import Edge, Graph
from arboreal.graph.building import from_rates


def random_rates(shape: Graph, seed: int) -> Graph:
    generator = random.Random(seed)
    return from_rates((edge, generator.randint(1, 999) / 100) for edge in shape.edges)


def driven(shape: Graph, drives: Mapping[Edge, int], seed: int = 0) -> Graph:
    """Equilibrium rates that floats hold exactly, with the edges in `drives` multiplied."""
    generator = random.Random(seed)
    level = {v: 2.0 ** generator.randint(-3, 3) for v in shape.vertices}
    conductance = {frozenset(edge): generator.randint(1, 99) for edge in shape.edges}
    return from_rates(
        (edge, conductance[frozenset(edge)] / level[edge[0]] * drives.get(edge, 1))
        for edge in shape.edges
    )


def free_fractions(wing: Wing, seed: int) -> list[Fraction]:
    generator = random.Random(seed)
    return [Fraction(generator.randint(1, 99), generator.randint(1, 9)) for _ in wing.free_edges]


def equilibrium_fractions(wing: Wing, seed: int) -> dict[Link, Fraction]:
    return equilibrium_rates(wing, free_fractions(wing, seed))


def fan(proximal: int) -> Wing:
    """K proximal vertices that all lead to a driven triangle."""
    spokes: Iterable[Link] = [(end, f"p{k}") for k in range(proximal) for end in ("1", "ab"[k % 2])]
    return Wing("1", "e", ("a", "b"), (*spokes, ("a", "b"), ("a", "e"), ("b", "e")))
