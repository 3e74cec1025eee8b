"""Statements about Hopfield's own graph, and slips that small graphs expose."""

import math
from fractions import Fraction
from typing import NamedTuple

import networkx as nx
from scipy.optimize import minimize_scalar

from arboreal.discrimination import network
from arboreal.discrimination.butterfly import (
    butterfly,
    butterfly_error_ratio,
    exact_error_ratio,
    mirror_names,
)
from arboreal.discrimination.minimum import Minimum, exponent_of, find_minimum
from arboreal.discrimination.partition import tree_class
from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.screening import screen
from arboreal.discrimination.wing import Wing
from arboreal.graph.building import from_rates
from arboreal.paper.claims.cases import equilibrium_fractions, fan, free_fractions
from arboreal.paper.claims.claim import CORRECTED, Claims, Finding, exactly, within
from arboreal.thermo.cycles import path_entropy
from arboreal.thermo.index import entropy_production_index
from arboreal.trees.enumeration import spanning_trees
from arboreal.trees.maps import tree_weight

CLAIMS = Claims()
ALPHA = 10
SAMPLES = 100_000


class Hopfield(NamedTuple):
    wing: Wing
    rates: list[float]


@CLAIMS.add("equilibrium-error", "Below Eq. 14", "ε_eq = 1/α, whatever K")
def _(_: Hopfield) -> Finding:
    outcomes = [
        exact_error_ratio(fan(k), equilibrium_fractions(fan(k), k), alpha, 1) == Fraction(1, alpha)
        for k in range(1, 7)
        for alpha in (2, 10, 100)
    ]
    return exactly("the whole butterfly in fractions, for K from 1 to 6", outcomes)


@CLAIMS.add("hopfield-range", "Fig. 2B", "For K = 2, proofreading gives ε_eq² < ε < ε_eq")
def _(hopfield: Hopfield) -> Finding:
    wing, found = hopfield.wing, find_minimum(hopfield.wing, hopfield.rates, ALPHA)
    if len(wing.proximal) != 2 or not isinstance(found, Minimum):
        return "hopfield_wing and hopfield_rates do not give K = 2 and a minimum", None
    rates = network.equilibrium_rates(wing, [Fraction(rate) for rate in hopfield.rates])
    exponent = exponent_of(exact_error_ratio(wing, rates, ALPHA, found.m_star), ALPHA)
    sampled = screen(wing, SAMPLES, alpha=ALPHA).exponent
    text = (
        f"ε = ε_eq^{exponent:.3f} on the whole butterfly; {len(sampled):,} random sets with a "
        f"minimum have exponents from {sampled.min():.3f} to {sampled.max():.3f}"
    )
    return text, 1 < exponent < 2 and 1 < sampled.min() <= sampled.max() < 2


@CLAIMS.add("anti-proofreading", "Below Eq. 19", "Spending energy can make ε worse than ε_eq")
def _(_: Hopfield) -> Finding:
    wing = fan(3)
    worst = max(
        exact_error_ratio(wing, equilibrium_fractions(wing, seed), ALPHA, m) * ALPHA
        for seed in range(10)
        for m in (Fraction(1, 1000), 1000)
    )
    return f"ε reaches {float(worst):.3f} ε_eq on a whole butterfly with K = 3", worst > 1


@CLAIMS.add("m-star", "Eqs. 34 and 35, m*", "Where both inequalities hold, ε is least at m*")
def _(_: Hopfield) -> Finding:
    wing, errors = fan(3), []
    accepted = screen(wing, 3000, alpha=ALPHA)
    drawn = Sampler(wing, 1, (-3, 3)).draw(0, 3000)
    deep = [row for row in zip(*accepted, strict=True) if row[2] > 1.05][:20]
    for sample, m_star, _exponent in deep:
        rates = network.equilibrium_rates(wing, drawn[:, sample].tolist())

        def log_error(log_m: float, rates: dict = rates) -> float:
            return math.log(butterfly_error_ratio(wing, rates, ALPHA, math.exp(log_m)))

        start = min(range(-40, 41, 2), key=log_error)
        found = minimize_scalar(log_error, bounds=(start - 2, start + 2), options={"xatol": 1e-8})
        errors.append(found.x - math.log(m_star))
    return within(f"ln m* against numerical minimisation, {len(errors)} butterflies", errors, 1e-4)


@CLAIMS.add("slip-alpha", "Methods", "α is set to 0.1", CORRECTED)
def _(hopfield: Hopfield) -> Finding:
    rates = equilibrium_fractions(hopfield.wing, 0)
    found = [exact_error_ratio(hopfield.wing, rates, a, 1) for a in (Fraction(1, 10), 10)]
    text = "α = 0.1 gives ε_eq = {}, which favours the wrong substrate; α = 10 gives {}"
    return text.format(*found), found == [10, Fraction(1, 10)]


@CLAIMS.add("slip-entropy-factor", "Below Eq. 28", "S(P̄₀) = S(P₀)/α", CORRECTED)
def _(_: Hopfield) -> Finding:
    wing, path = fan(2), ["e", "a", "p0", "1"]
    graph = butterfly(wing, equilibrium_fractions(wing, 0), ALPHA, 3)
    right = path_entropy(graph, path)
    wrong = path_entropy(graph, [mirror_names(wing)[v] for v in path])
    text = f"S(P̄₀) − S(P₀) = {wrong - right:.6f} = ln α, so the factor 1/α belongs on exp(−S)"
    return text, math.isclose(wrong - right, math.log(ALPHA)) and abs(wrong - right / ALPHA) > 1e-3


@CLAIMS.add("slip-m-free", "Below Eq. 16", "q(Θ₀) is said both to be m-free and not", CORRECTED)
def _(_: Hopfield) -> Finding:
    wing = fan(2)
    rest = equilibrium_fractions(wing, 0)
    pushed, trees = (
        rest | {wing.energetic: 2 * rest[wing.energetic]},
        list(spanning_trees(wing.graph)),
    )
    growth = []
    for side in (1, -1, 0):
        members = [tree for tree in trees if tree_class(wing, tree).side == side]
        before, after = (sum(tree_weight(t, rates) for t in members) for rates in (rest, pushed))
        growth.append(after / before)
    text = "doubling m multiplies q(Θ₊) by {}, q(Θ₋) by {} and q(Θ₀) by {:.3f}: q(Θ₊) is meant"
    return text.format(*growth[:2], float(growth[2])), growth[:2] == [1, 2] and 1 < growth[2] < 2


@CLAIMS.add(
    "slip-bounds-proof", "Proof of Eq. 19", "It bounds P + Q and R + S, strictly", CORRECTED
)
def _(_: Hopfield) -> Finding:
    outcomes = []
    for proximal in (1, 2, 3, 4):
        k = network.coefficients(fan(proximal), free_fractions(fan(proximal), 0), Fraction(ALPHA))
        for m in (Fraction(1, 100), 1, 100):
            for gain in (
                (k.P_bar * m + k.Q_bar) / (k.P * m + k.Q),
                (k.R_bar * m + k.S_bar) / (k.R * m + k.S),
            ):
                outcomes.append(gain == ALPHA if proximal == 1 else ALPHA < gain < ALPHA**proximal)
    return exactly(
        "that is m = 1; it holds for Pm + Q and Rm + S, with equality if K = 1", outcomes
    )


@CLAIMS.add(
    "slip-degree", "Below Eq. 18", "Each overlined coefficient has degree K in α", CORRECTED
)
def _(_: Hopfield) -> Finding:
    wing = Wing("1", "3", ("2", "3"), (("1", "2"), ("1", "3"), ("2", "3")))
    near, far = (network.coefficients(wing, free_fractions(wing, 0), 10**n)[4:] for n in (20, 21))
    degrees = [round(math.log10(b / a)) for a, b in zip(near, far, strict=True)]
    return f"at most K: on Hopfield's graph (K = 2) the degrees are {degrees}", min(degrees) < max(
        degrees
    ) == 2


@CLAIMS.add("slip-index", "Index section", "The case studied has ι(G) = 1", CORRECTED)
def _(_: Hopfield) -> Finding:
    wing = fan(3)
    whole = butterfly(wing, equilibrium_fractions(wing, 0), ALPHA, 5)
    rates = zip(whole.edges, whole.rates, strict=True)
    half = from_rates((edge, rate) for edge, rate in rates if set(edge) <= set(wing.vertices))
    found = [entropy_production_index(graph).index for graph in (half, whole)]
    return "a wing has index {}, and the whole butterfly {}".format(*found), found == [1, 2]


@CLAIMS.add(
    "slip-figure-numbers", "Near Eqs. 18 and 19", "Fig. 1A and 1B show butterflies", CORRECTED
)
def _(hopfield: Hopfield) -> Finding:
    whole = butterfly(hopfield.wing, dict.fromkeys(hopfield.wing.graph.edges, 1.0), ALPHA, 1)
    trees = len(list(spanning_trees(whole)))
    hinged = hopfield.wing.reference in nx.articulation_points(nx.Graph(whole.edges))
    text = f"Fig. 2 is meant: a butterfly's trees number a square ({trees} here), never 8"
    return text, hinged and math.isqrt(trees) ** 2 == trees
