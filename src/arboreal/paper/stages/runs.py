"""A run's parameters are spelled in its paths, where Snakemake's wildcards find them again."""

from collections.abc import Mapping
from typing import NamedTuple


class Run(NamedTuple):
    wing: str
    alpha: float
    exponent_range: tuple[float, float]
    seed: int
    method: str

    @property
    def wildcards(self) -> dict[str, str]:
        low, high = map(_short, self.exponent_range)
        method = "" if self.method == "elimination" else f"_{self.method}"
        named = {"wing": self.wing, "seed": str(self.seed), "low": low, "high": high}
        return named | {"alpha": _short(self.alpha), "method": method}


def run_named(wildcards: Mapping[str, str]) -> Run:
    method = wildcards["method"].removeprefix("_") or "elimination"
    seed, exponent_range = draws_named(wildcards)
    return Run(wildcards["wing"], float(wildcards["alpha"]), exponent_range, seed, method)


def draws_named(wildcards: Mapping[str, str]) -> tuple[int, tuple[float, float]]:
    """The seed and the range of exponents."""
    return int(wildcards["seed"]), (float(wildcards["low"]), float(wildcards["high"]))


def shard_name(start: int, stop: int) -> str:
    return f"{start:010}-{stop:010}"


def shard_bounds(name: str) -> tuple[int, int]:
    start, stop = name.split("-")
    return int(start), int(stop)


def _short(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")
