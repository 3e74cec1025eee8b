"""One row of the atlas: what sampling, the optimiser and the rule say of a wing."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx

from arboreal.discrimination.best_exponent import BestExponent, best_exponent
from arboreal.discrimination.optimisation import optimise
from arboreal.discrimination.screening import screen
from arboreal.discrimination.wing import Link, Wing
from arboreal.trees.counting import count_trees

ATTAINED = 1e-3


class Survey(NamedTuple):
    samples: int
    alpha: float
    exponent_range: tuple[float, float]
    seed: int
    threshold: float
    search_range: tuple[float, float]

    def fractions(self, wing: Wing) -> dict[str, float]:
        options = {"alpha": self.alpha, "exponent_range": self.exponent_range, "seed": self.seed}
        exponents = screen(wing, self.samples, **options).exponent  # type: ignore[arg-type]
        row: dict[str, float] = {}
        for name, floor in (("tail", self.threshold), ("optimal", len(wing.proximal) - 1)):
            share = int((exponents > floor).sum()) / self.samples
            error = math.sqrt(share * (1 - share) / self.samples)
            row |= {f"{name}_fraction": share, f"{name}_fraction_error": float(f"{error:.3g}")}
        return row

    def sampled(self, wing: Wing) -> dict[str, float]:
        deep = replace(wing, tree=tuple(nx.dfs_edges(nx.Graph(wing.edges), wing.reference)))
        tail = {f"depth_first_{k}": v for k, v in self.fractions(deep).items() if "tail" in k}
        return self.fractions(wing) | tail

    def searched(self, wing: Wing) -> dict[str, Any]:
        witness = optimise(wing, alpha=self.alpha, exponent_range=self.search_range, seed=self.seed)
        best, top = best_exponent(wing, alpha=self.alpha), len(wing.proximal)
        if best.witness and best.witness.exponent > witness.exponent + ATTAINED:
            witness = best.witness
        facts = judged(best)
        return {
            "best_exponent": witness.exponent,
            "has_comb": facts["teeth"] == top,
            "proved_suboptimal": best.upper_bound < top,
            **facts,
            "witness_m": witness.m,
            "witness_rates": " ".join(map(repr, witness.rates.values())),
        }


def judged(best: BestExponent) -> dict[str, Any]:
    """What the theorem says of a wing, and whether the two independent checks bear it out."""
    return {
        "teeth": len(best.comb.teeth) if best.comb else 0,
        "bound": best.upper_bound,
        "certified": best.certified,
        "attained": best.witness and abs(best.witness.exponent - best.upper_bound) < ATTAINED,
    }


def described(wing: Wing) -> dict[str, Any]:
    return {
        "edges": spelled(wing.edges),
        "energetic": ">".join(wing.energetic),
        "exit": wing.exit,
        "vertices": len(wing.vertices),
        "proximal": len(wing.proximal),
        "trees": count_trees(wing.graph),
    }


def spelled(edges: tuple[Link, ...]) -> str:
    return " ".join(map("-".join, edges))
