"""Eqs. 13 to 30, in fractions, on the configured wing."""

from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import prod

from arboreal.discrimination import network
from arboreal.discrimination.butterfly import butterfly_rates, exact_error_ratio, mirror_names
from arboreal.discrimination.formula import error_ratio_at
from arboreal.discrimination.partition import TreeClass, tree_class, tree_sums
from arboreal.discrimination.wing import Wing
from arboreal.numerics.elimination import matrix_tree_sums
from arboreal.paper.claims.cases import equilibrium_fractions, free_fractions
from arboreal.paper.claims.claim import Claims, Finding, Test, exactly
from arboreal.trees.counting import count_trees
from arboreal.trees.enumeration import Tree, spanning_trees
from arboreal.trees.maps import minimal_path, tree_weight

CLAIMS = Claims()
M = Fraction(7, 2)
MOST_TREES = 5000


class Model:
    def __init__(self, wing: Wing, alpha: float) -> None:
        self.wing, self.alpha = wing, Fraction(alpha)
        self.image = mirror_names(wing)
        self.rest = equilibrium_fractions(wing, 0)
        self.whole = butterfly_rates(wing, self.rest, self.alpha, M)
        self.correct = {edge: self.whole[edge] for edge in self.rest}
        self.incorrect = {(a, b): self.whole[self.image[a], self.image[b]] for a, b in self.rest}

    @cached_property
    def trees(self) -> dict[Tree, TreeClass]:
        if count_trees(self.wing.graph) > MOST_TREES:
            return {}
        return {tree: tree_class(self.wing, tree) for tree in spanning_trees(self.wing.graph)}


def on_listed_trees(test: Test) -> Test:
    skipped = (f"the wing has more than {MOST_TREES:,} trees to sum in fractions", None)
    return lambda model: test(model) if model.trees else skipped


@CLAIMS.add("eq13-butterfly", "Eq. 13", "ρ of the butterfly is a product over its wings")
def _(model: Model) -> Finding:
    root = model.wing.reference
    whole, right, wrong = (
        matrix_tree_sums(r, root) for r in (model.whole, model.correct, model.incorrect)
    )
    outcomes = [whole[v] == right[v] * wrong[root] for v in right]
    outcomes += [whole[model.image[v]] == wrong[v] * right[root] for v in wrong if v != root]
    return exactly("equal in fractions, vertex by vertex", outcomes)


@CLAIMS.add("eq16-three-parts", "Eqs. 15 and 16", "Θ₀, Θ₊ and Θ₋ give the three parts of ρ_e")
@on_listed_trees
def _(model: Model) -> Finding:
    wing, rest = model.wing, model.rest
    path = pairwise(minimal_path(next(iter(model.trees)), wing.exit))
    mu = prod((rest[b, a] / rest[a, b] for a, b in path), start=Fraction(1))
    total = mu * sum(
        {0: 1, 1: M, -1: 1}[kind.side] * tree_weight(tree, rest if kind.side < 0 else model.correct)
        for tree, kind in model.trees.items()
    )
    sizes = [sum(kind.side == side for kind in model.trees.values()) for side in (0, 1, -1)]
    holds = total == matrix_tree_sums(model.correct, wing.reference)[wing.exit]
    return "classes of {}, {} and {} trees, against elimination in fractions".format(*sizes), holds


@CLAIMS.add("eq17-proximal-edges", "Eq. 17", "A tree with j proximal edges gains α^j, 1 ≤ j ≤ K")
@on_listed_trees
def _(model: Model) -> Finding:
    outcomes = [
        tree_weight(tree, model.incorrect) == model.alpha**kind.j * tree_weight(tree, model.correct)
        and 1 <= kind.j <= len(model.wing.proximal)
        for tree, kind in model.trees.items()
    ]
    return exactly("equal in fractions, tree by tree", outcomes)


@CLAIMS.add("empty-classes", "Methods", "No tree of Θ₊ has the energetic edge; all of Θ₋ do")
@on_listed_trees
def _(model: Model) -> Finding:
    kinds = model.trees.values()
    return exactly("tree by tree", [(kind.side, kind.u) not in ((1, 1), (-1, 0)) for kind in kinds])


@CLAIMS.add("eq18-error-ratio", "Eqs. 14 and 18", "ε is a ratio of two quadratics in m")
def _(model: Model) -> Finding:
    k = network.coefficients(model.wing, free_fractions(model.wing, 0), model.alpha)
    outcomes = [
        error_ratio_at(k, model.alpha, m)
        == exact_error_ratio(model.wing, model.rest, model.alpha, m)
        for m in (Fraction(1, 1000), Fraction(1, 3), 1, M, 50, 10**6)
    ]
    return exactly("equal to the whole butterfly's master equation, in fractions", outcomes)


@CLAIMS.add("eq30-coefficients", "Eq. 30", "The eight coefficients are these sums over trees")
@on_listed_trees
def _(model: Model) -> Finding:
    summed = tree_sums(model.wing, list(model.trees), model.rest, model.alpha)
    eliminated = network.coefficients(model.wing, free_fractions(model.wing, 0), model.alpha)
    outcomes = [x == y for x, y in zip(summed, eliminated, strict=True)]
    return exactly("equal to elimination, in fractions", outcomes)
