"""Listing and sampling spanning trees, against graphillion, networkx and KDA."""

import tracemalloc
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from itertools import islice

import networkx as nx
import numpy as np

import arboreal
from arboreal.trees.sampling import sampled_batches
from timing import Row, best_time, require

DRAWS = 100_000


def plain(trees: Iterable) -> set[frozenset]:
    return {frozenset(frozenset(edge) for edge in tree) for tree in trees}


def pairs_of(rows: np.ndarray) -> Iterator[list[tuple[int, int]]]:
    return ([(i, j) for i, j in enumerate(row) if j >= 0] for row in rows.tolist())


def graphillion_trees(graph: nx.Graph) -> object:
    from graphillion import GraphSet

    GraphSet.set_universe(list(graph.edges))
    return GraphSet.trees(is_spanning=True)


def kda_trees() -> np.ndarray:
    from kda.diagrams import generate_partial_diagrams

    return generate_partial_diagrams(nx.complete_graph(8, nx.MultiDiGraph), return_edges=True)


def listing() -> Iterator[Row]:
    k8, work = arboreal.complete_graph(8), "List the 262,144 trees of K8"
    ours, found = best_time(lambda: np.concatenate(list(arboreal.tree_batches(k8))), 9)
    everything, shape = plain(pairs_of(found)), nx.Graph(k8.pairs)
    if find_spec("graphillion"):
        theirs, trees = best_time(lambda: list(graphillion_trees(shape)), 2)  # type: ignore[call-overload]
        require(plain(trees) == everything, "graphillion's trees")
        yield Row(work, ours, "graphillion", theirs, 50)
    theirs, trees = best_time(lambda: list(islice(nx.SpanningTreeIterator(shape), 2048)), 1)
    require(plain(tree.edges for tree in trees) <= everything, "networkx's trees")
    yield Row(
        work, ours, "networkx", theirs * len(found) / 2048, 50, note="scaled from 2,048 trees"
    )
    if find_spec("kda"):
        theirs, trees = best_time(kda_trees, 1)
        require(plain(trees[:, :, :2].tolist()) == everything, "KDA's trees")
        yield Row(work, ours, "KDA", theirs, 50)


def streaming() -> Iterator[Row]:
    cube = arboreal.hypercube(4)
    ours, count = best_time(lambda: sum(map(len, arboreal.tree_batches(cube))), 3)
    require(count == arboreal.count_trees(cube), "the 4-cube's count")
    tracemalloc.start()
    sum(map(len, arboreal.tree_batches(cube)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    yield Row(
        f"Stream the 4-cube's {count:,} trees", ours, limit=5, note=f"{peak / 1e6:.1f} MB at most"
    )


def require_uniform(trees: list, who: str) -> None:
    """By symmetry, each of the 4-cube's 32 edges is in 15/32 of its trees."""
    seen = Counter(frozenset(edge) for tree in trees for edge in tree)
    expected = len(trees) * 15 / 32
    spread = 5 * (expected * 17 / 32) ** 0.5
    require(len(seen) == 32 and all(abs(n - expected) < spread for n in seen.values()), who)


def sampling() -> Iterator[Row]:
    cube, work = arboreal.hypercube(4), f"Sample {DRAWS:,} trees of the 4-cube"
    ours, found = best_time(lambda: np.concatenate(list(sampled_batches(cube, DRAWS, seed=1))), 9)
    require_uniform(list(pairs_of(found)), "our sample")
    shape = nx.Graph(cube.pairs)
    if find_spec("graphillion"):
        diagram = graphillion_trees(shape)
        theirs, trees = best_time(lambda: list(islice(diagram.rand_iter(), DRAWS)), 2)  # type: ignore[attr-defined]
        require_uniform(trees, "graphillion's sample")
        yield Row(work, ours, "graphillion", theirs, 50, note="its set-up is not counted")
    theirs, trees = best_time(
        lambda: [nx.random_spanning_tree(shape, seed=k) for k in range(200)], 1
    )
    require_uniform([tree.edges for tree in trees], "networkx's sample")
    yield Row(work, ours, "networkx", theirs * DRAWS / 200, 50, note="scaled from 200 trees")


def rows() -> Iterator[Row]:
    yield from listing()
    yield from streaming()
    yield from sampling()
