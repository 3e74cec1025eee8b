"""Places vertices so that straight edges rarely cross or graze, the same way on every run.

A point is a complex number, and an edge is about one unit long. Results are rounded here and
there, so that a processor's last bit cannot change a choice.
"""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from arboreal.graph import Edge, Vertex

# Annealing is slow, so larger graphs get a layout of springs.
MOST_ANNEALED = 14
MOST_ANNEALED_EDGES = 30
LEAST_ATTEMPTS = 2
MOST_ATTEMPTS = 6
TEMPERATURES = [*np.geomspace(25, 0.1, 60), 1e-3, 1e-3]
POLISHING_STEPS = np.repeat([1 / 8, 1 / 32, 1 / 128], 8)
# The grid's side is this many times the square root of the number of vertices.
GRID_SIDE = 1.6

# What each fault of a layout costs.
CROSSING_COST = 30.0
GRAZING_COST = 90.0
SHARPNESS_COST = 200
REPULSION_COST = 3
LENGTH_COST = 0.25
# An edge grazes a vertex within this distance, and meets another sharply within 37 degrees.
CLEARANCE = 0.85
SHARP_COSINE = 0.8
# These keep a divisor from 0, and rounding from making a touch into a crossing.
SOFTENING = 0.01
TINY = 1e-12
TOUCHING = 1e-9

# In a layout of springs, vertices keep this share of an even spacing; each push goes part way.
SPACING = 1.5
PUSHES = 100
PUSH_SHARE = 0.3


class _Layout(NamedTuple):
    """The better of two layouts compares as the less."""

    crossings: int
    cost: float
    points: list[tuple[float, float]]


def place(vertices: Sequence[Vertex], edges: Sequence[Edge]) -> dict[Vertex, np.ndarray]:
    """Positions in any unit, with the other vertices to the right of the first."""
    number = {vertex: k for k, vertex in enumerate(vertices)}
    pairs = sorted({tuple(sorted((number[a], number[b]))) for a, b in edges})
    graph = nx.empty_graph(len(vertices))
    graph.add_edges_from(pairs)
    if len(vertices) <= MOST_ANNEALED and 2 <= len(pairs) <= MOST_ANNEALED_EDGES:
        points = _best_annealed(graph, np.array(pairs))
    else:
        points = _by_springs(graph, np.array(pairs))

    heading = np.round(points.mean() - points[0], 6)
    if heading != 0:
        # This turns the picture about the first vertex.
        points = np.round((points - points[0]) * abs(heading) / heading, 6)
    return {vertex: np.array([z.real, z.imag]) for vertex, z in zip(vertices, points, strict=True)}


def crossings(points: np.ndarray, pairs: np.ndarray) -> int:
    """How many pairs of edges cross."""
    starts, ends = points[pairs.T]
    return int(_cross(starts[:, None], ends[:, None], starts, ends).sum()) // 2


def _by_springs(graph: nx.Graph, pairs: np.ndarray) -> np.ndarray:
    def as_points(layout: dict[int, np.ndarray]) -> np.ndarray:
        return np.round(_push_apart(np.array([complex(*layout[k]) for k in graph])), 4)

    if not nx.is_connected(graph):
        return as_points(nx.circular_layout(graph))
    best = as_points(nx.kamada_kawai_layout(graph))
    if len(pairs) < 2 or not nx.is_planar(graph):
        return best
    # Springs can settle with a sheet folded over, which another start may avoid.
    for seed in range(MOST_ATTEMPTS):
        if crossings(best, pairs) == 0:
            break
        start = nx.random_layout(graph, seed=seed)
        points = as_points(nx.kamada_kawai_layout(graph, pos=start))
        if crossings(points, pairs) < crossings(best, pairs):
            best = points
    return best


def _push_apart(points: np.ndarray) -> np.ndarray:
    room = SPACING / len(points) ** 0.5
    # Two vertices at one point would have no direction in which to part.
    points = points + 1e-3 * np.exp(1j * np.arange(len(points)))
    for _ in range(PUSHES):
        apart = points[:, None] - points
        distance = np.maximum(np.abs(apart), TOUCHING)
        overlap = np.maximum(0, room - distance)
        points = points + PUSH_SHARE * (apart / distance * overlap).sum(axis=1)
    return points


def _best_annealed(graph: nx.Graph, pairs: np.ndarray) -> np.ndarray:
    generator = np.random.default_rng(0)
    unavoidable = 0 if nx.is_planar(graph) else 1
    attempts = [_anneal(len(graph), pairs, generator) for _ in range(LEAST_ATTEMPTS)]
    while len(attempts) < MOST_ATTEMPTS and min(attempts).crossings > unavoidable:
        attempts.append(_anneal(len(graph), pairs, generator))
    return np.array([complex(x, y) for x, y in min(attempts).points])


def _anneal(size: int, pairs: np.ndarray, generator: np.random.Generator) -> _Layout:
    """Gibbs sampling on a grid, cooled slowly, then a polish off the grid. Vertex 0 stays at 0."""
    side = round(GRID_SIDE * size**0.5)
    steps = np.arange(2 * side + 1) / 2
    grid = (steps[:, None] + 1j * (steps - side / 2)).ravel()
    grid = grid[grid.real > 0]
    points = generator.choice(grid, size, replace=False)
    points[0] = 0
    for temperature in TEMPERATURES:
        for vertex in range(1, size):
            # The least of the costs, less Gumbel noise, is a draw from Boltzmann's distribution.
            noise = temperature * generator.gumbel(size=len(grid))
            points[vertex] = grid[np.argmin(_cost(vertex, grid, points, pairs) - noise)]

    nearby = (np.arange(-2, 3)[:, None] + 1j * np.arange(-2, 3)).ravel()
    for step in POLISHING_STEPS:
        for vertex in range(1, size):
            spots = points[vertex] + step * nearby
            points[vertex] = spots[np.argmin(_cost(vertex, spots, points, pairs))]
    total = sum(_cost(vertex, points[[vertex]], points, pairs)[0] for vertex in range(size))
    return _Layout(crossings(points, pairs), round(total, 4), [(z.real, z.imag) for z in points])


def _cost(vertex: int, spots: np.ndarray, points: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """What putting the vertex at each spot would cost.

    Arrays run over the spots, then the vertex's neighbours, then the other edges or vertices.
    """

    def per_spot(costs: np.ndarray) -> np.ndarray:
        return costs.sum(axis=(1, 2))

    is_own_edge = (pairs == vertex).any(axis=1)
    neighbours = pairs[is_own_edge].sum(axis=1) - vertex
    others = np.delete(np.arange(len(points)), vertex)
    here = spots[:, None, None]
    far_ends = points[neighbours][:, None]
    starts, ends = points[pairs[~is_own_edge].T]

    cost = CROSSING_COST * per_spot(_cross(here, far_ends, starts, ends))
    # Other edges that graze this vertex, and its own edges that graze others.
    cost += per_spot(_grazing(_distance_to_edge(here, starts, ends)))
    grazed = _grazing(_distance_to_edge(points[others], here, far_ends))
    cost += per_spot(grazed * (others != neighbours[:, None]))
    # Sharp angles at this vertex, each of which is met twice, and at its neighbours.
    cost += per_spot(_sharpness(here - far_ends, here - far_ends.T)) / 2
    for shared, other in ((starts, ends), (ends, starts)):
        cost += per_spot(_sharpness(here - far_ends, other - shared) * (far_ends == shared))
    cost += per_spot(REPULSION_COST / (np.abs(here - points[others]) ** 2 + SOFTENING))
    cost += LENGTH_COST * per_spot(np.abs(here - far_ends) ** 2)
    return np.round(cost, 6)


def _grazing(distance: np.ndarray) -> np.ndarray:
    return GRAZING_COST * np.maximum(0, 1 - distance / CLEARANCE) ** 3


def _sharpness(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The cost of the angle between two directions."""
    cosine = (first * second.conj()).real / (np.abs(first) * np.abs(second) + TINY)
    return SHARPNESS_COST * np.maximum(0, cosine - SHARP_COSINE) ** 2


def _cross(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> np.ndarray:
    """Whether the edges ab and cd cross: each has the other's ends on opposite sides of it."""

    def side(start: np.ndarray, end: np.ndarray, point: np.ndarray) -> np.ndarray:
        return ((end - start).conj() * (point - start)).imag

    parts_cd = side(a, b, c) * side(a, b, d) < -TOUCHING
    parts_ab = side(c, d, a) * side(c, d, b) < -TOUCHING
    return parts_cd & parts_ab


def _distance_to_edge(point: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    edge = end - start
    share_along = ((point - start) * edge.conj()).real / (np.abs(edge) ** 2 + TINY)
    nearest = start + np.clip(share_along, 0, 1) * edge
    return np.abs(nearest - point)
