import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from scipy.stats import chisquare

import arboreal as ab
from arboreal.graph.families import with_unit_rates
from arboreal.trees import counting, sampling
from oracles import brute_trees, graphs, random_graph


def probabilities(graph, root):
    weights = brute_trees(graph, root)
    total = sum(weights.values())
    return {tree: float(weight / total) for tree, weight in weights.items()}


@given(graphs(one_way=0.3))
def test_count_and_listing_match_brute_force(graph):
    for root in graph.vertices:
        expected = brute_trees(graph, root)
        listed = [frozenset(tree) for tree in ab.spanning_trees(graph, root)]
        assert set(listed) == set(expected)
        assert ab.count_trees(graph, root) == len(listed) == len(expected)
    assert counting.count_by_remainders(graph, 0) == len(brute_trees(graph, 0))


def test_counts_match_closed_forms():
    assert ab.count_trees(ab.complete_graph(15)) == 15**13
    assert ab.count_trees(ab.complete_graph(90)) == 90**88
    cube = math.prod((2 * k) ** math.comb(9, k) for k in range(1, 10)) // 2**9
    assert ab.count_trees(ab.hypercube(9)) == cube


def test_listing_is_lazy_and_resumes_across_batches():
    assert len(next(ab.spanning_trees(ab.hypercube(6)))) == 63
    trees = np.concatenate(list(ab.tree_batches(ab.complete_graph(8))))
    assert len(np.unique(trees, axis=0)) == len(trees) == 8**6


def test_one_vertex_has_one_empty_tree():
    graph = ab.as_graph([], vertices=["only"])
    assert ab.count_trees(graph) == 1
    assert list(ab.spanning_trees(graph)) == ab.sample_trees(graph, 1) == [()]
    assert ab.most_probable_trees(graph, 3) == [((), 1.0, 0.0)]
    assert ab.edge_probabilities(graph) == {}


@given(graphs(most=5))
def test_phi_is_a_bijection_with_its_inverse(graph):
    last = graph.vertices[-1]
    trees = list(ab.spanning_trees(graph, 0))
    images = [ab.reroot(tree, last) for tree in trees]
    assert set(map(frozenset, images)) == set(brute_trees(graph, last))
    assert [ab.reroot(image, 0) for image in images] == trees


@given(graphs(decades=40, one_way=0.3))
def test_distribution_edge_chances_and_ranking_match_brute_force(graph):
    expected = probabilities(graph, 0)
    found = {frozenset(t): p for t, p in ab.arboreal_distribution(graph, 0).items()}
    assert found == pytest.approx(expected, rel=1e-11, abs=1e-300)
    for edge, chance in ab.edge_probabilities(graph, 0).items():
        exact = sum(p for tree, p in expected.items() if edge in tree)
        assert chance == pytest.approx(exact, rel=1e-13, abs=1e-300)
    top = ab.most_probable_trees(graph, 30, 0)
    best = sorted(expected.values(), reverse=True)[:30]
    assert [t.probability for t in top] == pytest.approx(best, rel=1e-11, abs=1e-300)
    assert [expected[frozenset(t.edges)] for t in top] == pytest.approx(best, rel=1e-11, abs=1e-300)
    assert len({t.edges for t in top}) == len(top)


def test_ranking_handles_ties_and_huge_graphs():
    top = ab.most_probable_trees(ab.hypercube(6), 5)
    assert len({tree.edges for tree in top}) == 5
    assert top[4].probability == pytest.approx(
        1 / ab.count_trees(ab.hypercube(6)), rel=1e-10, abs=0
    )


TRAP = [("a", "b", 1e6, 2e6), ("b", "c", 3e6, 1e6), ("a", "c", 1e6, 1e6)]
TRAP += [("a", "r", 1e-6, 1), ("b", "r", 2e-6, 1), ("c", "r", 3e-6, 1)]


@pytest.mark.parametrize("graph, root", [(random_graph(3, 5, 0.3), 0), (ab.as_graph(TRAP), "r")])
def test_samples_follow_the_distribution(graph, root):
    expected = {tree: p for tree, p in probabilities(graph, root).items() if p > 1e-9}
    seen = Counter(map(frozenset, ab.sample_trees(graph, 20_000, root, seed=1)))
    assert set(seen) <= set(expected)
    scale = 20_000 / sum(expected.values())
    fit = chisquare([seen[tree] for tree in expected], [p * scale for p in expected.values()])
    assert fit.pvalue > 1e-3
    assert ab.sample_trees(graph, 9, root, seed=5) == ab.sample_trees(graph, 9, root, seed=5)


def test_trapped_sampling_matches_edge_chances_on_a_larger_graph():
    cube = ab.hypercube(4)
    rates = 10 ** np.random.default_rng(0).uniform(5.5, 6, len(cube.edges))
    graph = ab.as_graph(
        {e: r * (1e-12 if e[1] == "0000" else 1) for e, r in zip(cube.edges, rates, strict=True)}
    )
    seen = Counter(edge for tree in ab.sample_trees(graph, 4000, seed=2) for edge in tree)
    for edge, chance in ab.edge_probabilities(graph).items():
        assert abs(seen[edge] - 4000 * chance) <= 5 * math.sqrt(4000 * chance * (1 - chance))


def test_limits_and_stranded_vertices_are_explained(monkeypatch):
    with pytest.raises(ab.TooLargeError, match="sample_trees"):
        ab.arboreal_distribution(ab.hypercube(5))
    with pytest.raises(ab.ArborealError, match="no path leads there from b"):
        ab.sample_trees(ab.as_graph([("a", "b", 1)]), 1, "a")
    monkeypatch.setattr(sampling, "MOST_FOR_ELIMINATION", 3)
    with pytest.raises(ab.TooLargeError, match="trap"):
        ab.sample_trees(ab.as_graph(TRAP), 1, "r")
    with pytest.raises(ab.TooLargeError, match="iterative"):
        ab.steady_state(with_unit_rates(nx.random_regular_graph(24, 7000, seed=1).edges))
