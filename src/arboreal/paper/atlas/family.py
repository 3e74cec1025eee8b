"""The wings of the atlas: those that fit Fig. 3A, all small ones, and random larger ones."""

import random
from collections.abc import Collection, Iterator
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np

from arboreal.discrimination.wing import Wing
from arboreal.graph.building import both_ways


def wing_family(
    vertices: int, proximal: int, excluded_exit_degrees: Collection[int]
) -> Iterator[Wing]:
    """Biconnected wings, one for each way of joining the vertices up to renaming.

    Vertex 1 is the reference and the next K are proximal; the last three are z1, z2 and the exit.
    Of the namings of a wing, the one whose sorted edges come first is used.
    """
    z1, z2, last = vertices - 2, vertices - 1, vertices
    optional = [pair for pair in combinations(range(2, last + 1), 2) if pair != (z1, z2)][::-1]
    near, far = range(2, proximal + 2), range(proximal + 2, z1)
    masks = np.arange(2 ** len(optional))
    for first in permutations(near):
        for second in permutations(far):
            renamed = dict(zip(range(2, last + 1), (*first, *second, z1, z2, last), strict=True))
            images = [optional.index(tuple(sorted(map(renamed.__getitem__, e)))) for e in optional]  # type: ignore[arg-type]
            masks = masks[masks >= sum((masks >> k & 1) << to for k, to in enumerate(images))]
    fixed = [(1, v) for v in near] + [(z1, z2)]
    for mask in masks.tolist():
        edges = sorted(fixed + [pair for k, pair in enumerate(optional) if mask >> k & 1])
        graph = nx.Graph(edges)
        if (
            len(graph) == vertices
            and graph.degree[last] not in excluded_exit_degrees
            and nx.is_biconnected(graph)
        ):
            yield Wing(1, last, (z1, z2), edges)


def every_wing(most_vertices: int) -> Iterator[Wing]:
    """Every connected wing up to renaming, with each role anywhere."""
    for graph in nx.graph_atlas_g():
        if 2 <= len(graph) <= most_vertices and nx.is_connected(graph):
            symmetries = list(nx.vf2pp_all_isomorphisms(graph, graph))
            for ends, energetic in product(permutations(graph, 2), both_ways(graph.edges)):
                roles = (*ends, *energetic)
                if roles == min(tuple(image[v] for v in roles) for image in symmetries):
                    yield Wing(*ends, energetic, tuple(graph.edges))  # type: ignore[call-arg]


def random_wing(vertices: int, proximal: int, generator: random.Random) -> Wing:
    """A sparse biconnected wing, whose exit and energetic edge may be anywhere."""
    pairs = list(combinations(range(2, vertices + 1), 2))
    while True:
        count = min(len(pairs), generator.randint(vertices - 2, vertices + 3))
        edges = [(1, v + 2) for v in range(proximal)] + sorted(generator.sample(pairs, count))
        if len(graph := nx.Graph(edges)) == vertices and nx.is_biconnected(graph):
            energetic = generator.sample(generator.choice(edges), 2)
            return Wing(1, generator.randint(2, vertices), energetic, edges)
