"""Stage 4: the two methods that give the coefficients, and the check of one against the other."""

from decimal import Decimal
from typing import Any

import numpy as np

from arboreal.discrimination.batch_elimination import Eliminator
from arboreal.discrimination.butterfly import butterfly_error_ratio
from arboreal.discrimination.formula import Coefficients, error_ratio_at
from arboreal.discrimination.network import equilibrium_rates
from arboreal.discrimination.partition import TreeClass, TreeSummer
from arboreal.discrimination.sampling import Sampler
from arboreal.discrimination.wing import Wing
from arboreal.numerics.precision import decimal_digits
from arboreal.paper.results.shards import edge_columns, read_columns
from arboreal.paper.stages.runs import Run

Method = Eliminator | TreeSummer

BUTTERFLY_SAMPLES = 20
DRIVES = ("1e-12", "1e-3", "10", "1e4", "1e12")
NEGLIGIBLE_SHARE = 1e-70


def method_for(wing: Wing, run: Run, trees_file: str | None) -> Method:
    """Eq. 30 on the stored trees if there is such a file, and otherwise elimination."""
    if not trees_file:
        return Eliminator(wing, run.alpha, run.exponent_range)
    trees = read_columns(trees_file)
    uses = np.column_stack([trees[name] for name in edge_columns(wing.graph.edges)])
    classes = [TreeClass(*row) for row in trees[list(TreeClass._fields)].tolist()]
    return TreeSummer(wing, uses, classes, run.alpha, run.exponent_range)


def check(wing: Wing, run: Run, samples: int, trees_file: str | None) -> dict[str, Any]:
    """Elimination against Eq. 30, or against the whole butterfly if no trees were listed."""
    eliminator = method_for(wing, run, None)
    summer = method_for(wing, run, trees_file) if trees_file else None
    count, worst = samples if summer else min(samples, BUTTERFLY_SAMPLES), 0.0
    for _, rates in Sampler(wing, run.seed, run.exponent_range).batches(0, count):
        shares = eliminator(rates)
        if summer:
            expected = summer(rates)
            errors = np.abs(shares - expected) / (expected + NEGLIGIBLE_SHARE)
        else:
            sets = zip(rates.T, shares.T, strict=True)
            errors = np.array([_against_butterfly(wing, run.alpha, *each) for each in sets])
        worst = max(worst, np.nan_to_num(errors, nan=1.0).max())
    return {
        "against": "the tree sums of Eq. 30" if summer else "the whole butterfly's master equation",
        "samples": count,
        "largest_error": worst,
        "tolerance": 4 * eliminator.error + (summer.error if summer else 0),
    }


def _against_butterfly(wing: Wing, alpha: float, rates: np.ndarray, shares: np.ndarray) -> float:
    with decimal_digits(30):
        equilibrium = equilibrium_rates(wing, [Decimal(rate) for rate in rates.tolist()])
        coefficients, factor = Coefficients(*map(Decimal, shares.tolist())), Decimal(alpha)
        ratios = [
            error_ratio_at(coefficients, factor, m)
            / butterfly_error_ratio(wing, equilibrium, factor, m)
            for m in map(Decimal, DRIVES)
        ]
        return float(max(abs(ratio - 1) for ratio in ratios))
