"""Scans, single evaluations, passage times and cycle fluxes, against NumPy, PyGT and KDA.

Every error is the largest relative one, against a linear solve in rationals or long decimals.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import partial
from importlib.util import find_spec
from io import StringIO
from itertools import pairwise, product
from typing import Any

import networkx as nx
import numpy as np
import sympy
from scipy import sparse

import arboreal
from timing import Row, best_time, race, require

POINTS, CALLS = 100_000, 2000
ACCURATE = 1e-12


def stiff(shape: nx.Graph, decades: float) -> np.ndarray:
    """A matrix of rates, with rows as sources."""
    joined = nx.to_numpy_array(shape)
    return joined * 10 ** np.random.default_rng(1).uniform(-decades / 2, decades / 2, joined.shape)


def error(found: Any, exact: Any) -> float:
    return float(np.abs(np.asarray(found, float) / np.asarray(exact, float) - 1).max())


def errors(ours: float, theirs: float) -> str:
    require(ours < ACCURATE, "ours and the exact one")
    return f"largest relative errors {ours:.0e} and {theirs:.0e}"


def rational_generator(rates: np.ndarray) -> Any:
    matrix = sympy.Matrix(rates.tolist()).applyfunc(lambda k: sympy.Rational(Fraction(float(k))))
    return sympy.diag(*(matrix * sympy.ones(len(rates), 1))) - matrix


def exact_minor(generator: Any, roots: Any) -> Any:
    kept = [i for i in range(generator.rows) if i not in roots]
    return generator.extract(kept, kept).to_DM().det() if kept else 1


def scans() -> Iterator[Row]:
    """Three binding sites, with each binding rate in proportion to a ligand's concentration."""
    rates = stiff(nx.hypercube_graph(3), 12)
    binding, leaving = np.triu(rates), np.tril(rates)
    model = arboreal.as_graph(
        [(i, j, f"{float(rates[i, j])!r}*L", rates[j, i]) for i, j in np.argwhere(binding).tolist()]
    )
    observe, ligand = [f"p({i})" for i in range(8)], np.geomspace(1e-3, 1e3, POINTS)

    # The master equation, with normalisation for its last row, is linear in the concentration.
    slope, fixed = (part.T - np.diag(part.sum(axis=1)) for part in (binding, leaving))
    slope[-1], fixed[-1], unit = 0, 1, np.eye(8)[-1]

    def batched() -> Any:
        matrices = ligand[:, None, None] * slope
        matrices += fixed
        return np.linalg.solve(matrices, unit)

    def exact(x: float) -> list[float]:
        generator = rational_generator(x * binding + leaving)
        minors = [exact_minor(generator, [i]) for i in range(8)]
        return [float(minor / sum(minors)) for minor in minors]

    scan = partial(arboreal.scan, model, observe, {"L": ligand})
    some = slice(None, None, POINTS // 25)
    truth = list(map(exact, ligand[some]))
    note = errors(error(scan()[observe][some], truth), error(batched()[some], truth))
    ours, theirs = race({"ours": scan, "theirs": batched}, 9).values()
    yield Row(f"{POINTS:,} steady states of 8 states", ours, "batched NumPy", theirs, 5, note=note)

    def repeated(work: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
        return lambda: [work(*arguments) for _ in range(CALLS)]

    observer, matrix = arboreal.observer(model, observe, "L"), slope + fixed
    works = {"ours": repeated(observer, 1.0), "theirs": repeated(np.linalg.solve, matrix, unit)}
    ours, theirs = (seconds / CALLS for seconds in race(works, 9).values())
    truth = [exact(1.0)]
    note = errors(error(observer(1.0), truth), error(np.linalg.solve(matrix, unit), truth))
    yield Row("One more of those steady states", ours, "one NumPy solve", theirs, 1 / 5, note=note)


def long_passage_time(rates: np.ndarray, band: int) -> float:
    """From the first state to the last, by Gaussian elimination with 200 digits to lose."""
    with localcontext(prec=200):
        size = len(rates) - 1
        matrix = [{j: -Decimal(row[j]) for j in np.flatnonzero(row).tolist()} for row in rates]
        for i, row in enumerate(matrix):
            row[i] = -sum(row.values(), Decimal(0))
            row.pop(size, None)
        times = [Decimal(1)] * size
        for k in reversed(range(1, size)):
            for i in range(max(0, k - band), k):
                factor = matrix[i].pop(k, 0) / matrix[k][k]
                times[i] -= factor * times[k]
                for j in matrix[k].keys() - {k}:
                    matrix[i][j] = matrix[i].get(j, 0) - factor * matrix[k][j]
        return float(times[0] / matrix[0][0])


def passage_times() -> Iterator[Row]:
    rates = stiff(nx.grid_2d_graph(100, 10), 12)
    given, last, exact = sparse.csr_array(rates), len(rates) - 1, long_passage_time(rates, 10)

    def passage() -> Any:
        return arboreal.passage(arboreal.as_graph(given, source="row"), 0, last).mean_time

    work, our_error = "Passage time on a stiff 100 × 10 grid", error(passage(), exact)
    if not find_spec("PyGT"):
        yield Row(work, best_time(passage)[0], note=f"relative error {our_error:.0e}")
        return
    from PyGT.mfpt import compute_MFPT

    waits = 1 / rates.sum(axis=1)
    jumps, trials = (rates * waits[:, None]).T, []
    forms = {"dense": jumps, "sparse": sparse.csr_matrix(jumps)}

    def peer(form: str, block: int, dense_below: int) -> Any:
        with warnings.catch_warnings(action="ignore"):
            matrix = forms[form].copy()
            return compute_MFPT(last, 0, matrix, waits.copy(), block, Ndense=dense_below)[0]

    for settings in product(forms, (1, 2, 5, 20), (50, 400)):
        seconds, found = best_time(partial(peer, *settings), 1)
        trials.append((seconds, error(found, exact), settings))
    enough = max(ACCURATE, min(trial[1] for trial in trials))
    _, their_error, settings = min(trial for trial in trials if trial[1] <= enough)
    ours, theirs = race({"ours": passage, "theirs": partial(peer, *settings)}, 5).values()
    against = f"PyGT, {settings[0]}, in blocks of {settings[1]}"
    yield Row(work, ours, against, theirs, 100, note=errors(our_error, their_error))


def cycles() -> Iterator[Row]:
    rates = stiff(nx.hypercube_graph(3), 12)
    graph, generator = arboreal.as_graph(rates, source="row"), rational_generator(rates)
    total = sum(exact_minor(generator, [i]) for i in range(8))

    def exact(cycle: Any) -> float:
        there, back = (
            math.prod(-generator[step] for step in pairwise([*way, way[0]]))
            for way in (cycle, cycle[::-1])
        )
        return abs(float((there - back) * exact_minor(generator, cycle) / total))

    def fluxes() -> Any:
        return [arboreal.cycle_fluxes(graph) for _ in range(100)]

    first, found = best_time(partial(arboreal.cycle_fluxes, graph), 1)
    our_error = error([c.net for c in found], [exact(c.vertices) for c in found])
    work = f"All {len(found)} cycle fluxes of the 3-cube"
    if not find_spec("kda"):
        yield Row(work, best_time(fluxes)[0] / 100, note=f"largest relative error {our_error:.0e}")
        return
    from kda import calculations, diagrams, graph_utils

    theirs_graph = nx.MultiDiGraph()
    graph_utils.generate_edges(theirs_graph, rates)
    rings = graph_utils.find_all_unique_cycles(theirs_graph)
    trees = diagrams.generate_directional_diagrams(theirs_graph, return_edges=True)

    def peer() -> list[float]:
        whole = calculations.calc_sigma(theirs_graph, trees, key="val", output_strings=False)
        return [
            calculations.calc_pi_difference(theirs_graph, ring, ring[:2], key="val")
            * calculations.calc_sigma_K(theirs_graph, ring, feeding, key="val")
            / whole
            for ring, feeding in zip(rings, forests, strict=True)
        ]

    # KDA prints a line for each cycle that visits every state.
    with redirect_stdout(StringIO()):
        forests = [diagrams.generate_flux_diagrams(theirs_graph, ring) for ring in rings]
        note = errors(our_error, error(np.abs(peer()), list(map(exact, rings))))
        ours, theirs = race({"ours": fluxes, "theirs": peer}, 9).values()
    note += f"; the first call, which finds the cycles, takes {first:.2g} s"
    yield Row(work, ours / 100, "KDA, with its diagrams", theirs, 1000, note=note)


def rows() -> Iterator[Row]:
    yield from scans()
    yield from passage_times()
    yield from cycles()
