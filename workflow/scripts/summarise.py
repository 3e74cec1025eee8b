"""A run's totals, histogram and optimal sets, with the best set confirmed in exact arithmetic."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from arboreal.discrimination.butterfly import exact_error_ratio
from arboreal.discrimination.network import equilibrium_rates
from arboreal.discrimination.precise import FLAT, exponent_of, structural_obstacle
from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing
from arboreal.errors import ArborealError
from arboreal.paper.results.shards import edge_columns, read_columns
from arboreal.paper.results.storage import read_json, write_json, write_table
from arboreal.paper.results.tallies import best_first, count_error
from arboreal.paper.running.job import Job


def main(job: Job) -> None:
    wing, params = Wing(**read_json(job.input.wing)), job.params
    tallies = [read_json(path) for path in job.input.tallies]
    totals = {key: np.sum([t[key] for t in tallies], axis=0).tolist() for key in tallies[0]}
    best = read_columns(job.input.best[0])
    for path in job.input.best[1:]:
        best = best_first(np.concatenate([best, read_columns(path)]), params.most_optimal_sets)
    sampler, proximal = Sampler(wing, params.seed, params.exponent_range), len(wing.proximal)

    write_table(
        job.output.histogram,
        ["lower", "upper", "count", "standard_error"],
        [
            [low, high, count, round(count_error(count, totals["samples"]), 2)]
            for (low, high), count in zip(pairwise(params.edges), totals.pop("bins"), strict=True)
        ],
    )
    optimal = best[best["exponent"] > proximal - 1].tolist()
    write_table(
        job.output.optimal,
        ["sample", "exponent", "error_ratio", "m_star", *edge_columns(wing.graph.edges)],
        ([n, x, params.alpha**-x, m, *floats(rates_of(sampler, n))] for n, m, x in optimal),
    )
    winner = confirmed(sampler, params.alpha, *best[0].tolist()) if len(best) else None
    write_json(job.output.best, {"best": winner})

    obstacle = structural_obstacle(wing)
    facts = {
        "best_exponent": winner["exponent"] if winner else None,
        "optimal_sets_listed": len(optimal),
        "flat": totals["samples"] if obstacle == FLAT else 0,
        "why_none_accepted": obstacle,
        "threshold": params.edges[0],
        "wing": job.params.name,
        "proximal": proximal,
        "trees": read_json(job.input.count_file)["count"],
        "alpha": params.alpha,
        "exponent_range": params.exponent_range,
        "seed": params.seed,
        "method": params.method,
        "checked_against": read_json(job.input.check)["against"],
    }
    write_json(job.output.summary, totals | facts)


def rates_of(sampler: Sampler, sample: int) -> dict[tuple[str, str], Fraction]:
    free = sampler.draw(sample, sample + 1)[:, 0].tolist()
    return equilibrium_rates(sampler.wing, [Fraction(rate) for rate in free])


def floats(rates: dict[tuple[str, str], Fraction]) -> list[float]:
    if not all(1e-307 < rate < 1e308 for rate in rates.values()):
        raise ArborealError(
            "a rate fixed by the cycle condition exceeds float64; narrow exponent_range"
        )
    return [float(rate) for rate in rates.values()]


def confirmed(
    sampler: Sampler, alpha: float, sample: int, m: float, exponent: float
) -> dict[str, Any]:
    rates = rates_of(sampler, sample)
    ratio = exact_error_ratio(sampler.wing, rates, alpha, m)
    return {
        "sample": sample,
        "exponent": exponent,
        "m_star": m,
        "exact_error_ratio": float(ratio),
        "exact_exponent": exponent_of(ratio, Fraction(alpha)),
        "edges": [[*edge, rate] for edge, rate in zip(rates, floats(rates), strict=True)],
    }
