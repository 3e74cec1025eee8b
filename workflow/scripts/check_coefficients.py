"""Stage 4: checks the first parameter sets' coefficients by a second method."""

from decimal import Decimal

import numpy as np

from arboreal.discrimination.bulk import Eliminator
from arboreal.discrimination.butterfly import butterfly_error_ratio
from arboreal.discrimination.formula import Coefficients, error_ratio_at
from arboreal.discrimination.network import equilibrium_rates
from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing
from arboreal.numerics.elimination import digits
from arboreal.paper.results.storage import read_json, write_json
from arboreal.paper.results.stored_trees import stored_tree_summer
from arboreal.paper.running.job import Job

BUTTERFLY_SAMPLES = 20
DRIVES = ("1e-12", "1e-3", "10", "1e4", "1e12")
NEGLIGIBLE_SHARE = 1e-70


def main(job: Job) -> None:
    wing, params = Wing(**read_json(job.input.wing)), job.params
    listed = read_json(job.input.count_file)["listed"]
    count = params.samples if listed else min(params.samples, BUTTERFLY_SAMPLES)
    eliminator = Eliminator(wing, params.alpha, params.exponent_range)
    summer = stored_tree_summer(job.input.trees, wing, params) if listed else None
    worst = 0.0
    for _, rates in Sampler(wing, params.seed, params.exponent_range).batches(0, count):
        shares = eliminator(rates)
        if summer:
            expected = summer(rates)
            errors = np.abs(shares - expected) / (expected + NEGLIGIBLE_SHARE)
        else:
            errors = np.array(
                [
                    against_butterfly(wing, params.alpha, *x)
                    for x in zip(rates.T, shares.T, strict=True)
                ]
            )
        worst = max(worst, np.nan_to_num(errors, nan=1.0).max())
    method = "the tree sums of Eq. 30" if listed else "the whole butterfly's master equation"
    tolerance = 4 * eliminator.error + (summer.error if summer else 0)
    write_json(
        job.output.check,
        {"against": method, "samples": count, "largest_error": worst, "tolerance": tolerance},
    )


def against_butterfly(wing: Wing, alpha: float, rates: np.ndarray, shares: np.ndarray) -> float:
    with digits(30):
        equilibrium = equilibrium_rates(wing, [Decimal(rate) for rate in rates.tolist()])
        coefficients, factor = Coefficients(*map(Decimal, shares.tolist())), Decimal(alpha)
        ratios = [
            error_ratio_at(coefficients, factor, m)
            / butterfly_error_ratio(wing, equilibrium, factor, m)
            for m in map(Decimal, DRIVES)
        ]
        return float(max(abs(ratio - 1) for ratio in ratios))
