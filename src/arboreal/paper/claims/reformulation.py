"""Trees, path entropies and the index: the paper up to Eq. 12, and its last section."""

import math
import random
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from arboreal.graph import Edge, Graph, Vertex
from arboreal.graph.building import from_rates
from arboreal.graph.families import complete_graph, hypercube, with_unit_rates
from arboreal.graph.matrices import laplacian
from arboreal.numerics.elimination import solves_master_equation
from arboreal.paper.claims.cases import driven, random_rates
from arboreal.paper.claims.claim import CORRECTED, Claims, Finding, exactly, within
from arboreal.thermo.cycles import cycle_basis, energetically_similar, path_entropy
from arboreal.thermo.index import entropy_production_index
from arboreal.thermo.stationary import steady_state
from arboreal.trees.counting import count_trees
from arboreal.trees.distribution import arboreal_distribution
from arboreal.trees.enumeration import spanning_trees
from arboreal.trees.maps import barrier_energies, minimal_path, reroot, tree_energy, tree_weight

CLAIMS = Claims()
TOLERANCE = 1e-10


class Examples(NamedTuple):
    graph: Graph
    hypercubes: dict[int, dict[str, str]]

    @property
    def graphs(self) -> list[Graph]:
        return [self.graph, random_rates(complete_graph(5), 1), random_rates(hypercube(3), 2)]


def _exact_rates(graph: Graph) -> dict[Edge, Fraction]:
    return dict(zip(graph.edges, graph.rational_rates().values(), strict=True))


def _master_equation(graph: Graph) -> np.ndarray:
    """u* by a plain linear solve, which owes nothing to trees."""
    matrix = laplacian(graph)
    matrix[0] = 1
    return np.linalg.solve(matrix, np.eye(len(graph))[0])


def _odds(graphs: Iterable[Graph]) -> Iterator[tuple[Graph, Vertex, float]]:
    """Each vertex but the first, with u*(first) / u*(vertex) from the master equation."""
    for graph in graphs:
        solved = _master_equation(graph)
        for vertex, probability in zip(graph.vertices[1:], solved[1:], strict=True):
            yield graph, vertex, solved[0] / probability


def _paths(graph: Graph, vertex: Vertex) -> Iterator[list[Vertex]]:
    return nx.all_simple_paths(nx.Graph(graph.edges), vertex, graph.vertices[0])


def _hypercube(sites: int, stated: int, examples: Examples) -> Finding:
    if sites not in examples.hypercubes:
        return "left out of hypercube_sites", None
    counts = [int(examples.hypercubes[sites][way]) for way in ("by_determinant", "by_enumeration")]
    return "{:,} by determinant, {:,} by listing them all".format(*counts), counts == [stated] * 2


for _sites, _stated in {2: 4, 3: 384, 4: 42_467_328}.items():
    CLAIMS.add(f"trees-k{_sites}", "Introduction", f"{_stated:,} trees for {_sites} sites")(
        partial(_hypercube, _sites, _stated)
    )


@CLAIMS.add("fig1-trees", "Fig. 1B", "8 trees rooted at vertex 1")
def _(examples: Examples) -> Finding:
    counted, listed = count_trees(examples.graph), len(list(spanning_trees(examples.graph)))
    text = (
        f"{counted} by determinant, {listed} by listing, on a graph reconstructed from this count"
    )
    is_square_with_diagonal = (len(examples.graph), len(examples.graph.edges)) == (4, 10)
    return text, counted == listed and (counted == 8 if is_square_with_diagonal else None)


@CLAIMS.add("phi-bijection", "Fig. 1C", "Φ(i,j) is a bijection, with inverse Φ(j,i)")
def _(examples: Examples) -> Finding:
    outcomes = []
    for graph in examples.graphs:
        trees = {v: list(spanning_trees(graph, v)) for v in graph.vertices}
        for i, j in combinations(graph.vertices, 2):
            images = [reroot(tree, j) for tree in trees[i]]
            onto = set(map(frozenset, images)) == set(map(frozenset, trees[j]))
            outcomes.append(onto and [reroot(image, i) for image in images] == trees[i])
    return exactly("onto and invertible, for pairs of roots in 3 graphs", outcomes)


@CLAIMS.add("eq3-matrix-tree", "Eqs. 2 and 3", "The tree sums ρ span the kernel of the Laplacian")
def _(examples: Examples) -> Finding:
    outcomes = []
    for graph in examples.graphs:
        rates = _exact_rates(graph)
        rho = {
            v: sum(tree_weight(t, rates) for t in spanning_trees(graph, v)) for v in graph.vertices
        }
        one_dimensional = np.linalg.matrix_rank(laplacian(graph)) == len(graph) - 1
        outcomes.append(solves_master_equation(rates, rho) and one_dimensional)
    return exactly("Lρ = 0 in fractions, and L has rank n − 1", outcomes)


@CLAIMS.add("eq4-steady-state", "Eq. 4", "u* is ρ normalised")
def _(examples: Examples) -> Finding:
    errors = []
    for graph in examples.graphs:
        rates, solved = dict(zip(graph.edges, graph.rates, strict=True)), _master_equation(graph)
        rho = [sum(tree_weight(t, rates) for t in spanning_trees(graph, v)) for v in graph.vertices]
        eliminated = list(steady_state(graph).probabilities.values())
        errors += [*(np.array(rho) / sum(rho) / solved - 1), *(eliminated / solved - 1)]
    return within("tree sums and elimination against the master equation", errors, TOLERANCE)


@CLAIMS.add("eq6-equilibrium", "Eqs. 5 and 6", "At equilibrium u* ∝ exp(−S(P)), on any path P")
def _(examples: Examples) -> Finding:
    errors = []
    for graph, vertex, odds in _odds(driven(shape, {}) for shape in examples.graphs):
        for path in _paths(graph, vertex):
            entropy = path_entropy(graph, path)
            errors += [math.exp(-entropy) * odds - 1, entropy + path_entropy(graph, path[::-1])]
    return within(f"{len(errors) // 2} paths against the master equation", errors, TOLERANCE)


def _entropy_table(graph: Graph, vertex: Vertex) -> tuple[np.ndarray, np.ndarray]:
    """Each tree's arboreal probability, and the entropy of its path from the vertex."""
    trees = arboreal_distribution(graph)
    entropy = {tuple(path): path_entropy(graph, path) for path in _paths(graph, vertex)}
    return np.array([*trees.values()]), np.array([entropy[minimal_path(t, vertex)] for t in trees])


@CLAIMS.add("eq7-reweighting", "Eq. 7", "q(Φ(T)) = exp(−S(T_i)) q(T), so ρ_i needs only one root")
def _(examples: Examples) -> Finding:
    errors = []
    for graph in examples.graphs:
        rates, vertex = dict(zip(graph.edges, graph.rates, strict=True)), graph.vertices[-1]
        for tree in spanning_trees(graph):
            factor = math.exp(-path_entropy(graph, minimal_path(tree, vertex)))
            errors.append(
                factor * tree_weight(tree, rates) / tree_weight(reroot(tree, vertex), rates) - 1
            )
    return within(f"{len(errors)} trees", errors, TOLERANCE)


@CLAIMS.add("eq8-average", "Eq. 8", "u* ∝ the arboreal average of exp(−S)")
def _(examples: Examples) -> Finding:
    errors = []
    for graph, vertex, odds in _odds(examples.graphs):
        chances, entropies = _entropy_table(graph, vertex)
        errors.append(chances @ np.exp(-entropies) * odds - 1)
    return within(f"{len(errors)} vertices against the master equation", errors, TOLERANCE)


@CLAIMS.add("entropy-bounds", "Below Eq. 8", "min S ≤ ln(u*_1 / u*_i) ≤ max S")
def _(examples: Examples) -> Finding:
    outcomes = []
    for graph, vertex, odds in _odds(examples.graphs):
        entropies = [path_entropy(graph, path) for path in _paths(graph, vertex)]
        outcomes.append(min(entropies) - TOLERANCE <= math.log(odds) <= max(entropies) + TOLERANCE)
    return exactly("the master equation's ratio lies between them", outcomes)


def _arrhenius_forms(graph: Graph) -> Iterator[tuple[dict[Vertex, float], dict[Edge, float]]]:
    generator = random.Random(0)
    for _ in range(3):
        energies = {v: generator.uniform(1, 5) for v in graph.vertices}
        yield energies, barrier_energies(graph, energies)


@CLAIMS.add("eq10-boltzmann", "Eqs. 9 and 10", "Pr(T) ∝ exp(−E(T)), in any Arrhenius form")
def _(examples: Examples) -> Finding:
    errors = []
    for graph in examples.graphs:
        trees, rates = list(spanning_trees(graph)), _exact_rates(graph)
        weights = np.array([float(tree_weight(tree, rates)) for tree in trees])
        for _energies, barriers in _arrhenius_forms(graph):
            boltzmann = np.exp([-tree_energy(tree, barriers) for tree in trees])
            errors += list(boltzmann / boltzmann.sum() / weights * weights.sum() - 1)
    return within("3 forms on each of 3 graphs, against q(T) normalised", errors, TOLERANCE)


@CLAIMS.add(
    "eq12-similar-paths", "Eqs. 11 and 12", "Energetically similar paths have equal entropy"
)
def _(examples: Examples) -> Finding:
    cube = hypercube(3)
    drives: dict[Edge, int] = {("001", "011"): 3, ("110", "100"): 7}
    graph, rest = driven(cube, drives), driven(cube, {})
    paths, errors = list(_paths(graph, "111")), []
    for path in paths:
        gain = math.prod(drives.get((a, b), 1) / drives.get((b, a), 1) for a, b in pairwise(path))
        errors.append(path_entropy(graph, path) - path_entropy(rest, path) - math.log(gain))
    for pair in combinations(paths, 2):
        if energetically_similar(*pair, drives):
            errors.append(path_entropy(graph, pair[0]) - path_entropy(graph, pair[1]))
    return within(f"{len(paths)} paths of a cube with two energetic edges", errors, TOLERANCE)


@CLAIMS.add(
    "three-entropies", "Discussion", "At index 1 there are only 3 path entropies, at any size"
)
def _(examples: Examples) -> Finding:
    found = {}
    for shape in (complete_graph(4), hypercube(3), complete_graph(8), hypercube(4)):
        inner = next(e for e in shape.edges if not {shape.vertices[0], shape.vertices[-1]} & set(e))
        graph = driven(shape, {inner: 5})
        rates = _exact_rates(graph)
        ratio = {(a, b): rates[a, b] / rates[b, a] for a, b in rates}
        products = [
            math.prod(map(ratio.__getitem__, pairwise(p)))
            for p in _paths(graph, shape.vertices[-1])
        ]
        found[len(products)] = len(set(products))
    text = ", ".join(f"{count} among {paths:,} paths" for paths, count in found.items())
    return text, set(found.values()) == {3}


@CLAIMS.add("betti-number", "Methods", "A basis has e − v + 1 cycles, and 0 ≤ ι ≤ β₁")
def _(examples: Examples) -> Finding:
    outcomes = []
    for graph in examples.graphs:
        betti, index = len(graph.edges) // 2 - len(graph) + 1, entropy_production_index(graph).index
        at_rest = entropy_production_index(driven(graph, {})).index
        outcomes.append(len(cycle_basis(graph)) == betti and at_rest == 0 <= (index or 0) <= betti)
    return exactly("with ι = 0 at equilibrium", outcomes)


def _index_by_definition(graph: Graph) -> int:
    rates, counts = _exact_rates(graph), []
    for tree in spanning_trees(graph):
        mu = {
            v: math.prod(rates[b, a] / rates[a, b] for a, b in pairwise(minimal_path(tree, v)))
            for v in graph.vertices
        }
        counts.append(sum(mu[a] * rates[a, b] != mu[b] * rates[b, a] for a, b in rates) // 2)
    return min(counts)


@CLAIMS.add("index-one", "Methods", "ι = 1 exactly when one energetic edge explains the rates")
def _(examples: Examples) -> Finding:
    shape, outcomes = complete_graph(4), []
    for count in (1, 2, 3):
        for edges in combinations(shape.edges[::2], count):
            graph = driven(shape, dict.fromkeys(edges, 2))
            index, found = _index_by_definition(graph), entropy_production_index(graph)
            undone = [_without(graph, edge) for edge in shape.edges[::2]]
            one_edge = index > 0 and any(_index_by_definition(g) == 0 for g in undone)
            outcomes.append(found.index == index and (index == 1) == one_edge)
    return exactly("over every cycle basis of K4, with 1 to 3 edges driven", outcomes)


def _without(graph: Graph, edge: Edge) -> Graph:
    kept = ((e, r) for e, r in zip(graph.edges, graph.rates, strict=True) if set(e) != set(edge))
    return from_rates(kept)


@CLAIMS.add(
    "slip-root-energy", "Above Eq. 10", "q(T) has the sum of all vertex energies", CORRECTED
)
def _(examples: Examples) -> Finding:
    graph, errors = examples.graph, []
    rates = _exact_rates(graph)
    for energies, barriers in _arrhenius_forms(graph):
        for tree in spanning_trees(graph):
            printed = sum(energies.values()) - tree_energy(tree, barriers)
            errors.append(
                printed - math.log(tree_weight(tree, rates)) - energies[graph.vertices[0]]
            )
    return within("the sum as printed is too large by the root's energy", errors, TOLERANCE)


@CLAIMS.add("slip-bridge", "Methods", "Changing one rate always gives ι = 1", CORRECTED)
def _(examples: Examples) -> Finding:
    shape = with_unit_rates([("1", "2"), ("2", "3"), ("3", "1"), ("3", "4")])
    found = [_index_by_definition(driven(shape, {edge: 5})) for edge in (("1", "2"), ("3", "4"))]
    return "ι = {} for an edge on a cycle, but {} for a bridge".format(*found), found == [1, 0]
