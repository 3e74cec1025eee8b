"""The fused calculation of Fig. 3B, against plain NumPy."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import arboreal
from arboreal.discrimination.formula import Coefficients, error_ratio_at, slope
from arboreal.discrimination.network import equilibrium_rates
from arboreal.discrimination.partition import contribution
from arboreal.discrimination.sampling import Sampler
from arboreal.paper.stand_in import STAND_IN
from timing import Row, race, require

Form = Callable[[np.ndarray], np.ndarray]

SAMPLES, ALPHA = 2**20, 10.0
DECADE = math.log(10)
TREES = list(arboreal.spanning_trees(STAND_IN.graph))
MEMBERS = np.array([contribution(arboreal.tree_class(STAND_IN, t), ALPHA) for t in TREES]).T
USES = np.array([[edge in tree for edge in STAND_IN.graph.edges] for tree in TREES])
POWERS = USES @ np.rint(np.log2([*equilibrium_rates(STAND_IN, list(1 + np.eye(18))).values()]))


def numpy_logs(batch: int, kind: type) -> Iterator[np.ndarray]:
    generator, logs = np.random.Generator(np.random.SFC64(1)), np.empty((18, batch), kind)  # type: ignore[var-annotated]
    for _ in range(SAMPLES // batch):
        generator.random(out=logs, dtype=kind)
        logs *= 6 * DECADE
        logs -= 3 * DECADE
        yield logs


def only_draw(batch: int, kind: type) -> None:
    for logs in numpy_logs(batch, kind):
        np.exp(logs, out=logs)


def by_logarithms(logs: np.ndarray) -> np.ndarray:
    weights = POWERS @ logs
    return MEMBERS @ np.exp(weights, out=weights)


def _halves() -> tuple[np.ndarray, list[np.ndarray]]:
    """Trees share their first three edges, and their last three, so each is multiplied once."""
    numbers = np.array([np.flatnonzero(row) for row in USES])
    halves, which = np.unique(numbers.reshape(-1, 3), axis=0, return_inverse=True)
    return halves.T, list(which.reshape(-1, 2).T)


HALVES, PAIRS = _halves()


def by_products(logs: np.ndarray) -> np.ndarray:
    rates = np.array([*equilibrium_rates(STAND_IN, list(np.exp(logs))).values()])
    halves = rates[HALVES[0]] * rates[HALVES[1]] * rates[HALVES[2]]
    weights = halves[PAIRS[0]]
    weights *= halves[PAIRS[1]]
    return MEMBERS @ weights


def exponents_of(sums: np.ndarray) -> np.ndarray:
    sums /= sums[3]
    a, b, c = slope(Coefficients(*sums))[:3]
    kept = (a > 0) & (c < 0)
    a, b, c = a[kept], b[kept], c[kept]
    root = np.sqrt(b * b - a * c)
    m = np.where(b > 0, -c, root - b) / np.where(b > 0, b + root, a)
    return -np.log(error_ratio_at(Coefficients(*sums[:, kept]), ALPHA, m)) / math.log(ALPHA)


def tree_sums(batches: Iterator[np.ndarray], form: Form, step: int) -> np.ndarray:
    """Weights are made in batches that fit the cache, and the cheap steps in longer ones."""
    found = []
    for logs in batches:
        parts = [form(logs[:, k : k + step]) for k in range(0, logs.shape[1], step)]
        found.append(exponents_of(np.hstack(parts)))
    return np.concatenate(found)


def by_tree_sums(form: Form, step: int) -> np.ndarray:
    return tree_sums(numpy_logs(4096, np.float64), form, step)


def rows() -> Iterator[Row]:
    screen = partial(arboreal.screen, STAND_IN, SAMPLES)
    forms = {"by logarithms": by_logarithms, "by products": by_products}
    for form in forms.values():
        batches = Sampler(STAND_IN, 1, (-3, 3)).batches(0, SAMPLES)
        theirs = tree_sums((np.log(rates, dtype=float) for _, rates in batches), form, 128)
        ours, theirs = (np.sort(x[x > 1.4]) for x in (screen().exponent, theirs))
        require(len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=1e-9), "the tails")

    summing: dict[str, Callable] = {
        f"{name}, batches of {step}": partial(by_tree_sums, form, step)
        for name, form in forms.items()
        for step in (64, 128, 256, 512)
    }
    drawing: dict[str, Callable] = {
        f"SFC64, {kind.__name__}, batches of {batch}": partial(only_draw, batch, kind)
        for kind in (np.float32, np.float64)
        for batch in (512, 2048, 8192)
    }
    for against, variants, target in (
        ("tree sums in NumPy", summing, 10),
        ("NumPy only drawing the rates", drawing, 0.5),
    ):
        trial = race(variants, 2)
        fastest = min(trial, key=trial.__getitem__)
        timed = race({"ours": screen, fastest: variants[fastest]}, 10)
        work = f"Screen {SAMPLES:,} sets of the Fig. 3 wing"
        yield Row(work, timed["ours"], against, timed[fastest], target, note=fastest)
