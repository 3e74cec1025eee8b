"""Each step of the proof in docs/atlas.md, by listing forests, in fractions."""

import random
from collections import namedtuple
from fractions import Fraction
from itertools import combinations, product
from math import prod

import networkx as nx
from hypothesis import given, settings

from oracles import SEEDS, random_pairs

R = 0


class Sum(namedtuple("Sum", "value slope")):
    """A function of α at α = 1, with its derivative."""

    def __add__(self, other):
        return Sum(self.value + other.value, self.slope + other.slope)

    def __mul__(self, other):
        return Sum(self.value * other.value, self.value * other.slope + self.slope * other.value)

    def __truediv__(self, other):
        return self * Sum(1 / other.value, -other.slope / other.value**2)

    @property
    def order(self):
        return self.slope / self.value


ZERO, ONE = Sum(Fraction(0), 0), Sum(Fraction(1), 0)


def path_of(forest, vertex):
    """The edges (source, target, weight, is the extra edge) from a vertex to its root."""
    path = []
    while vertex in forest and len(path) <= len(forest):
        path.append(forest[vertex])
        vertex = forest[vertex][1]
    return path


def root_of(forest, vertex):
    return path_of(forest, vertex)[-1][1] if vertex in forest else vertex


def weight(edges, roots, holds=lambda forest: True):
    free = sorted({edge[0] for edge in edges} - set(roots))
    total = ZERO
    for choice in product(*([edge for edge in edges if edge[0] == v] for v in free)):
        forest = dict(zip(free, choice, strict=True))
        if all(root_of(forest, v) in roots for v in free) and holds(forest):
            value = prod((edge[2] for edge in choice), start=Fraction(1))
            total += Sum(value, value * sum(R in edge[:2] for edge in choice))
    return total


def drawn(seed, at_reference):
    generator = random.Random(seed)
    pairs = sorted({*random_pairs(generator, 6, 0.3), (1, generator.randint(2, 5))})
    if not at_reference:
        pairs = sorted({*pairs, (R, generator.randint(1, 5)), (R, generator.randint(1, 5))})

    def size():
        return Fraction(10) ** generator.randint(-4, 4)

    edges = [(*way, c, False) for pair in pairs for c in [size()] for way in (pair, pair[::-1])]
    z = generator.sample(generator.choice([p for p in pairs if (R in p) == at_reference]), 2)
    body = nx.Graph(pairs)
    proximal = set(body[R])
    body.remove_node(R)
    return edges, [*edges, (*z, size(), True)], z, generator.randint(1, 5), body, proximal


def smallest_cut(body, proximal, spine):
    """The cut, and the vertices on its proximal side."""
    for size in range(len(body) + 1):
        for cut in combinations(body, size):
            rest = nx.connected_components(body.subgraph(set(body) - set(cut)))
            outside = {v for part in rest if part & proximal for v in part}
            if not outside & set(spine):
                return set(cut), outside


@settings(max_examples=60)
@given(SEEDS)
def test_each_step_for_an_edge_away_from_the_reference(seed):
    plain, edges, (y, z), e, body, proximal = drawn(seed, False)
    a, b = weight(edges, [R]), weight(edges, [e])
    avoiding = weight(edges, [R], lambda f: not any(edge[3] for edge in path_of(f, e)))

    unused = weight(plain, [R]) / a
    assert unused.order >= -1
    parted = weight(plain, [R, y], lambda f: root_of(f, z) == R)
    if parted.value:
        q = weight(plain, [R, y], lambda f: root_of(f, z) == root_of(f, e) == R) / parted
        assert q.slope >= -q.value
        assert avoiding / a == unused + Sum(1 - unused.value, -unused.slope) * q
    assert (avoiding / a).order >= -1

    total, without_y = avoiding, body.subgraph(set(body) - {y})
    for path in nx.all_simple_paths(without_y, z, e) if e != y else []:
        spine = [y, *path]

        def follows(forest, spine=spine):
            ending = path_of(forest, R)[1 - len(spine) :]
            return [edge[0] for edge in ending] == spine[:-1] and ending[0][3]

        term = weight(edges, [e], follows)
        total += term
        if term.value:
            cut, outside = smallest_cut(body, proximal, spine)
            near = [x for x in plain if {x[0], x[1]} & outside or R in x[:2]]
            least = min(
                (weight(near, {R, *cut} - {c}) / weight(near, {R, *cut})).order for c in cut
            )
            wired = weight(edges, {R, *cut})
            assert (a / wired).order <= len(cut) - 1 + least
            assert (term / wired).order >= least
    assert total == b


@settings(max_examples=40)
@given(SEEDS)
def test_each_step_for_an_edge_at_the_reference(seed):
    plain, edges, (y, z), e, body, proximal = drawn(seed, True)
    a, total = weight(edges, [R]), ZERO
    v = weight(edges, [e]) / a
    if z == R:
        v_y = weight(edges, [y]) / a
        u = weight(plain, [R, y], lambda f: root_of(f, e) == R) / weight(plain, [R, y])
        assert v == v_y + Sum(1 - v_y.value, -v_y.slope) * u
        assert min(v_y.order, v.order) >= -1
        return
    conductance = {edge[:2]: edge[2] for edge in plain}
    for spine in nx.all_simple_paths(body, z, e):
        along = prod((conductance[pair] for pair in nx.utils.pairwise(spine)), start=edges[-1][2])
        term = Sum(along, along) * weight(edges, [R, *spine]) / a
        assert term.order >= 1 - len(smallest_cut(body, proximal, spine)[0])
        total += term
    assert v == ONE + total
