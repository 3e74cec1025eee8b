"""ε(m) for Hopfield's graph and for the best sampled set, with the bounds of Eq. 19."""

from decimal import Decimal
from typing import Any

from logged import snakemake

from arboreal.discrimination import network
from arboreal.discrimination.formula import drives_around, error_ratio_at
from arboreal.discrimination.minimum import Minimum, find_minimum
from arboreal.discrimination.wing import Wing
from arboreal.numerics.precision import decimal_digits
from arboreal.paper.results.storage import read_json, write_records


def curve(name: str, wing: Wing, rates: list[float], alpha: float) -> list[dict[str, Any]]:
    found, proximal = find_minimum(wing, rates, alpha), len(wing.proximal)
    lowest = [found.m_star] if isinstance(found, Minimum) else []
    with decimal_digits(30):
        grid = [Decimal(m) for m in drives_around(float(lowest[0]) if lowest else 1)]
        factor = Decimal(alpha)
        shares = network.shares(wing, network.conductances(wing, list(map(Decimal, rates))), factor)
        return [
            {
                "curve": name,
                "m": float(m),
                "error_ratio": float(error_ratio_at(shares, factor, m)),
                "is_minimum": m in lowest,
                "proximal": proximal,
                "lower_bound": float(factor**-proximal),
                "equilibrium": float(1 / factor),
                "upper_bound": float(factor ** (proximal - 2)),
            }
            for m in sorted(grid + lowest)
        ]


hopfield, alpha = read_json(snakemake.input.hopfield), snakemake.params.alpha
rows = curve("hopfield", Wing(**hopfield["wing"]), hopfield["rates"], alpha)
if best := read_json(snakemake.input.best)["best"]:
    wing = Wing(**read_json(snakemake.input.wing))
    rates = {(a, b): rate for a, b, rate in best["edges"]}
    rows += curve("best", wing, [rates[edge] for edge in wing.free_edges], alpha)
write_records(snakemake.output.curves, rows)
