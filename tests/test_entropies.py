import math
import random
from collections import defaultdict
from decimal import Decimal
from itertools import combinations, pairwise

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import arboreal as ab
from arboreal.thermo import crossings, paths
from oracles import SEEDS, brute_trees, driven_graph, graphs, path_in, random_pairs, rates_of


def ratio_along(rates, path):
    return math.prod(rates[a, b] / rates[b, a] for a, b in pairwise(path))


def brute_entropies(graph, vertex, root):
    rates, weights = rates_of(graph), defaultdict(int)
    for tree, weight in brute_trees(graph, root).items():
        weights[ratio_along(rates, path_in(tree, vertex))] += weight
    return [(math.log(r), float(w / sum(weights.values()))) for r, w in sorted(weights.items())]


def assert_matches_brute_force(graph, vertex, root):
    found = ab.path_entropies(graph, vertex, root)
    expected = brute_entropies(graph, vertex, root)
    assert [row.entropy for row in found.entropies] == pytest.approx([s for s, _ in expected])
    chances = [row.probability for row in found.entropies]
    assert chances == pytest.approx([p for _, p in expected], rel=1e-11, abs=0)
    assert found.bounds[0] - 1e-12 <= found.log_ratio <= found.bounds[1] + 1e-12
    return found


def eq8(found):
    return -math.log(sum(row.probability * math.exp(-row.entropy) for row in found.entropies))


@given(graphs())
def test_path_entropies_match_brute_force(graph):
    found = assert_matches_brute_force(graph, graph.vertices[-1], 0)
    assert eq8(found) == pytest.approx(found.log_ratio)


@given(SEEDS)
def test_index_one_is_exact_from_every_vertex(seed):
    generator = random.Random(seed)
    pairs = random_pairs(generator, 6)
    graph = driven_graph(pairs, {generator.choice(pairs): 7}, seed)
    root = generator.randrange(6)
    for vertex in range(6):
        found = assert_matches_brute_force(graph, vertex, root)
        assert found.method == "exact"
        assert len(found.entropies) <= 3


@pytest.mark.parametrize(
    "shape, driven, vertex, count",
    [
        (nx.grid_2d_graph(3, 60), ((1, 30), (1, 31)), (2, 59), 3),
        (nx.hypercube_graph(4), ((0, 1, 0, 0), (0, 1, 1, 0)), (1, 1, 1, 1), 3),
        (nx.hypercube_graph(7), ((0,) * 7, (1,) + (0,) * 6), (1,) * 7, 2),
    ],
)
def test_index_one_is_exact_where_trees_cannot_be_listed(shape, driven, vertex, count):
    found = ab.path_entropies(driven_graph(list(shape.edges), {driven: 50}), vertex)
    assert (found.method, len(found.entropies)) == ("exact", count)
    assert eq8(found) == pytest.approx(found.log_ratio, abs=1e-12)


def test_elimination_cannot_give_the_crossing_probabilities():
    """A star and its mesh look alike to every determinant, yet their forests differ."""
    star = {(v, 4): Decimal(4) for v in range(4)}
    mesh = dict.fromkeys(combinations(range(4), 2), Decimal(1))
    assert crossings.sweep_forests(star, [0, 1, 2, 3])[0, 1] == 0
    assert crossings.sweep_forests(mesh, [0, 1, 2, 3])[0, 1] == 1


def test_sampling_says_so_and_agrees_within_its_errors(monkeypatch):
    graph = driven_graph(list(nx.complete_graph(5).edges), {(1, 2): 3, (2, 3): 5})
    exact = ab.path_entropies(graph, 4)
    monkeypatch.setattr(paths, "MOST_PATH_STEPS", 0)
    sampled = ab.path_entropies(graph, 4, samples=50_000, seed=1)
    assert (exact.method, sampled.method, sampled.samples) == ("enumerated", "sampled", 50_000)
    for truth, row in zip(exact.entropies, sampled.entropies, strict=True):
        assert row.entropy == pytest.approx(truth.entropy)
        assert abs(row.probability - truth.probability) < 4 * row.standard_error


def index_by_definition(graph):
    rates, shape = rates_of(graph), nx.Graph(graph.edges)
    return min(
        sum(
            ratio_along(rates, [*nx.shortest_path(tree, a, b), a]) != 1
            for a, b in shape.edges
            if not tree.has_edge(a, b)
        )
        for tree in (nx.Graph(list(t)) for t in brute_trees(graph, graph.vertices[0]))
    )


@given(SEEDS, st.integers(0, 6))
def test_the_index_matches_its_definition(seed, drives):
    generator = random.Random(seed)
    pairs = random_pairs(generator, 6)
    driven = {generator.choice(pairs): generator.choice([2, 2, 3]) for _ in range(drives)}
    graph = driven_graph(pairs, driven, seed)
    found = ab.entropy_production_index(graph)
    assert found.index == index_by_definition(graph) == len(found.energetic_edges)
    assert found.betti == len(pairs) - 5 == len(ab.cycle_basis(graph))
    assert sum(cycle.affinity > 0 for cycle in found.cycles) == found.index
    for cycle in found.cycles:
        closed = [*cycle.vertices, cycle.vertices[0]]
        assert cycle.affinity == pytest.approx(math.log(ratio_along(rates_of(graph), closed)))
        assert ab.path_entropy(graph, closed) == pytest.approx(cycle.affinity)


@pytest.mark.parametrize("seed", range(3))
def test_four_driven_edges_are_found_in_the_8_cube(seed):
    pairs = ab.hypercube(8).edges[::2]
    driven = dict.fromkeys([pairs[seed], *random.Random(seed).sample(pairs, 3)], 3)
    found = ab.entropy_production_index(driven_graph(pairs, driven), time_limit=600)
    assert (found.index, found.betti) == (4, 769)
    assert set(found.energetic_edges) == set(driven)


def test_generic_rates_break_every_cycle():
    generator = random.Random(0)
    graph = ab.as_graph({edge: generator.uniform(1, 9) for edge in ab.hypercube(4).edges})
    assert ab.entropy_production_index(graph, time_limit=600).index == 17


def test_a_search_without_time_gives_bounds():
    pairs = ab.hypercube(5).edges[::2]
    found = ab.entropy_production_index(
        driven_graph(pairs, dict.fromkeys(pairs[::30], 3)), time_limit=0
    )
    assert found.index is None
    assert found.lower_bound <= 3 <= found.upper_bound


def test_the_tolerance_forgives_rounded_rates():
    graph = ab.as_graph([("a", "b", 0.333, 1), ("b", "c", 3, 1), ("c", "a", 1, 1)])
    assert ab.entropy_production_index(graph).index == 1
    assert ab.entropy_production_index(graph, tolerance=0.01).index == 0


def test_energetically_similar_paths():
    assert ab.energetically_similar("abcd", "abced", [("b", "c")])
    assert not ab.energetically_similar("abcd", "acbd", [("b", "c")])
    assert not ab.energetically_similar("acbd", "ad", [("b", "c")])
    assert not ab.energetically_similar("ab", "ad", [])
