"""Places vertices so that straight edges rarely cross or graze, the same way on every run."""

from collections.abc import Sequence

import networkx as nx
import numpy as np

from arboreal.graph import Edge, Vertex

MOST_ANNEALED = 14
CROSSING, CLEARANCE = 30.0, 0.85


def place(vertices: Sequence[Vertex], edges: Sequence[Edge]) -> dict[Vertex, np.ndarray]:
    """Positions in any unit, with the other vertices to the right of the first."""
    number = {v: k for k, v in enumerate(vertices)}
    pairs = sorted({(min(number[a], number[b]), max(number[a], number[b])) for a, b in edges})
    graph = nx.empty_graph(len(vertices))
    graph.add_edges_from(pairs)
    if len(vertices) <= MOST_ANNEALED and 2 <= len(pairs) <= 30:
        generator = np.random.default_rng(0)
        attempts: list[tuple] = []
        while len(attempts) < 2 or (len(attempts) < 6 and _could_untangle(graph, min(attempts)[0])):
            attempts.append(_anneal(len(vertices), np.array(pairs), generator))
        points = np.array([complex(*xy) for xy in min(attempts)[2]])
    else:
        spread = (
            nx.kamada_kawai_layout(graph) if nx.is_connected(graph) else nx.circular_layout(graph)
        )
        points = np.round(_parted(np.array([complex(*spread[k]) for k in graph])), 4)
    if heading := np.round(points.mean() - points[0], 6):
        points = np.round((points - points[0]) * abs(heading) / heading, 6)
    return {v: np.array([z.real, z.imag]) for v, z in zip(vertices, points, strict=True)}


def _parted(points: np.ndarray) -> np.ndarray:
    """Pushes apart vertices that crowd each other."""
    room = 1.5 / len(points) ** 0.5
    points = points + 1e-3 * np.exp(1j * np.arange(len(points)))
    for _ in range(100):
        apart = points[:, None] - points
        distance = np.maximum(np.abs(apart), 1e-9)
        points = points + 0.3 * (apart / distance * np.maximum(0, room - distance)).sum(axis=1)
    return points


def crossings(points: np.ndarray, pairs: np.ndarray) -> int:
    a, b = points[pairs.T]
    return int(_cross(a[:, None], b[:, None], a, b).sum()) // 2


def _could_untangle(graph: nx.Graph, crossed: int) -> bool:
    return crossed > (0 if nx.is_planar(graph) else 1)


def _anneal(
    size: int, pairs: np.ndarray, generator: np.random.Generator
) -> tuple[int, float, list[tuple[float, float]]]:
    """Gibbs sampling on a grid of complex points, cooled slowly, then a polish off the grid."""
    reach = round(1.6 * size**0.5) * 2
    steps = np.arange(reach + 1) / 2
    grid = (steps[:, None] + 1j * (steps - reach / 4)).ravel()
    grid = grid[grid.real >= 0.5]
    points = generator.choice(grid, size, replace=False)
    points[0] = 0
    for heat in [*np.geomspace(25, 0.1, 60), 1e-3, 1e-3]:
        for v in range(1, size):
            noise = generator.gumbel(size=len(grid))
            points[v] = grid[np.argmin(_cost(v, grid, points, pairs) - heat * noise)]
    nearby = (np.arange(-2, 3)[:, None] + 1j * np.arange(-2, 3)).ravel()
    for step in np.repeat([1 / 8, 1 / 32, 1 / 128], 8):
        for v in range(1, size):
            spots = points[v] + step * nearby
            points[v] = spots[np.argmin(_cost(v, spots, points, pairs))]
    total = sum(_cost(v, points[[v]], points, pairs)[0] for v in range(size))
    return crossings(points, pairs), round(total, 4), [(z.real, z.imag) for z in points]


def _cost(v: int, spots: np.ndarray, points: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """What putting vertex v at each spot would cost."""
    touches = (pairs == v).any(axis=1)
    neighbours = pairs[touches].sum(axis=1) - v
    others = np.delete(np.arange(len(points)), v)
    here, ends = spots[:, None, None], points[neighbours][:, None]
    a, b = points[pairs[~touches].T]
    cost = CROSSING * _cross(here, ends, a, b).sum(axis=(1, 2))
    cost += _crowding(_distance(here, a, b)).sum(axis=(1, 2))
    grazing = _crowding(_distance(points[others], here, ends))
    cost += (grazing * (others != neighbours[:, None])).sum(axis=(1, 2))
    cost += _sharpness(here - ends, here - ends.T).sum(axis=(1, 2)) / 2
    for tips, tails in ((a, b), (b, a)):
        cost += (_sharpness(here - ends, tails - tips) * (ends == tips)).sum(axis=(1, 2))
    cost += (3 / (np.abs(here - points[others]) ** 2 + 0.01)).sum(axis=(1, 2))
    return np.round(cost + 0.25 * (np.abs(here - ends) ** 2).sum(axis=(1, 2)), 6)


def _crowding(distance: np.ndarray) -> np.ndarray:
    return 3 * CROSSING * np.maximum(0, 1 - distance / CLEARANCE) ** 3


def _sharpness(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Grows as the angle between two edges at a vertex falls below 37 degrees."""
    cosine = (first * second.conj()).real / (np.abs(first) * np.abs(second) + 1e-12)
    return 200 * np.maximum(0, cosine - 0.8) ** 2


def _cross(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> np.ndarray:
    def side(p: np.ndarray, q: np.ndarray, r: np.ndarray) -> np.ndarray:
        return ((q - p).conj() * (r - p)).imag

    return (side(a, b, c) * side(a, b, d) < -1e-9) & (side(c, d, a) * side(c, d, b) < -1e-9)


def _distance(point: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    along = ((point - a) * (b - a).conj()).real / (np.abs(b - a) ** 2 + 1e-12)
    return np.abs(a + np.clip(along, 0, 1) * (b - a) - point)
