"""A run's optimal sets with their rates, and the best set confirmed in exact arithmetic."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from logged import snakemake

from arboreal.discrimination.butterfly import exact_error_ratio
from arboreal.discrimination.minimum import exponent_of
from arboreal.discrimination.network import equilibrium_rates
from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError
from arboreal.numerics.precision import decimal_digits
from arboreal.paper.results.shards import (
    edge_columns,
    read_columns,
)
from arboreal.paper.results.storage import read_json, write_json, write_table
from arboreal.paper.stages.runs import run_named
from arboreal.paper.stages.tallies import best_sets

wing, run = Wing(**read_json(snakemake.input.wing)), run_named(snakemake.params.run)
sampler, proximal = Sampler(wing, run.seed, run.exponent_range), len(wing.proximal)


def rates_of(sample: int, kind: type) -> dict[tuple[str, str], Any]:
    with decimal_digits(60):
        free = sampler.draw(sample, sample + 1)[:, 0].tolist()
        return equilibrium_rates(wing, list(map(kind, free)))


def floats(sample: int) -> list[float]:
    rates = [float(rate) for rate in rates_of(sample, Decimal).values()]
    if not 1e-307 < min(rates) <= max(rates) < 1e308:
        raise ArborealError(
            "a rate fixed by the cycle condition exceeds float64; narrow exponent_range"
        )
    return rates


def confirmed(sample: int, m: float, exponent: float) -> dict[str, Any]:
    ratio = exact_error_ratio(wing, rates_of(sample, Fraction), run.alpha, m)
    return {
        "sample": sample,
        "exponent": exponent,
        "m_star": m,
        "exact_error_ratio": float(ratio),
        "exact_exponent": exponent_of(ratio, Fraction(run.alpha)),
        "edges": [[*edge, k] for edge, k in zip(wing.graph.edges, floats(sample), strict=True)],
    }


best: list[Any] = []
for path in snakemake.input.best:
    best = [best_sets([*best, read_columns(path)], proximal, snakemake.params.most)]
sets = list(zip(*(column.tolist() for column in best[0].values()), strict=True))
write_table(
    snakemake.output.optimal,
    ["sample", "exponent", "error_ratio", "m_star", *edge_columns(wing.graph.edges)],
    ([n, x, run.alpha**-x, m, *floats(n)] for n, m, x in sets if x > proximal - 1),
)
write_json(snakemake.output.best, {"best": confirmed(*sets[0]) if sets else None})
