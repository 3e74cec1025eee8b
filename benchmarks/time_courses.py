"""A stiff time course against SciPy's exponential, and all committors against one."""

import math
from collections.abc import Iterator
from decimal import Decimal, localcontext
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.linalg import expm

import arboreal
from exact import DIGITS, largest_error
from kinetics import stiff_rates
from timing import Row, race, require

# The exact answer takes one ladder of squares, so each of these times is twice the one before.
TIMES = 2.0 ** np.arange(-24, 26)
# For the exact time course: enough for plain squaring to lose, and quick enough for 100 states.
COURSE_DIGITS = 50
SERIES_TERMS = 45
GRID_SHAPE = (100, 10)


def exact_course(rates: np.ndarray) -> list[Any]:
    """From the first state, by the plain series and squaring in long decimals."""
    size = len(rates)
    with localcontext(prec=COURSE_DIGITS):
        step = Decimal(TIMES[0])
        jumps = [(i, j, Decimal(rates[i, j]) * step) for i, j in np.argwhere(rates).tolist()]
        total = term = np.eye(size, dtype=int).astype(object)
        for order in range(1, SERIES_TERMS):
            following = np.zeros((size, size), object)
            for source, target, chance in jumps:
                moved = term[:, source] * (chance / order)
                following[:, target] += moved
                following[:, source] -= moved
            term = following
            total = total + term
        course = [total[0]]
        for _ in TIMES[1:]:
            total = total @ total
            course.append(total[0])
    return course


def time_course() -> Row:
    rates = stiff_rates(nx.grid_2d_graph(10, 10))
    graph = arboreal.as_graph(rates, source="row")
    generator = arboreal.laplacian(graph)

    def ours() -> Any:
        return arboreal.time_course(graph, 0, TIMES).to_numpy()[:, 1:]

    def theirs() -> Any:
        return [expm(generator * time)[:, 0] for time in TIMES]

    exact = exact_course(rates)
    our_error = largest_error(ours(), exact)
    require(our_error < 1e-11, "our time course")
    note = f"largest relative errors {our_error:.0e} and {largest_error(theirs(), exact):.0e}"
    seconds = race({"ours": ours, "theirs": theirs}, 9)
    work = f"{len(TIMES)} times on a stiff model of {len(rates)} states"
    return Row(work, seconds["ours"], "scipy.linalg.expm", seconds["theirs"], 3, note=note)


def exact_committors(rates: np.ndarray, band: int) -> list[float]:
    """From each state but the first and last, the chance of the last before the first."""
    last = len(rates) - 1
    inner = range(1, last)
    with localcontext(prec=DIGITS):
        # The backward equation, with each row as a dict, solved by plain Gaussian elimination.
        matrix = {}
        known = {}
        for i in inner:
            row = {j: -Decimal(rates[i, j]) for j in np.flatnonzero(rates[i]).tolist()}
            row[i] = -sum(row.values(), Decimal(0))
            row.pop(0, None)
            known[i] = -row.pop(last, Decimal(0))
            matrix[i] = row
        for k in inner:
            for i in range(k + 1, min(last, k + band + 1)):
                factor = matrix[i].pop(k, 0) / matrix[k][k]
                known[i] -= factor * known[k]
                for j in matrix[k].keys() - {k}:
                    matrix[i][j] = matrix[i].get(j, 0) - factor * matrix[k][j]
        chances: dict[int, Decimal] = {}
        for k in reversed(inner):
            later = sum(value * chances[j] for j, value in matrix[k].items() if j != k)
            chances[k] = (known[k] - later) / matrix[k][k]
    return [float(chances[i]) for i in inner]


def committors() -> Row:
    rates = stiff_rates(nx.grid_2d_graph(*GRID_SHAPE))
    graph = arboreal.as_graph(sparse.csr_array(rates), source="row")
    last = len(rates) - 1
    middle = last // 2

    def every_start() -> Any:
        return arboreal.passage_by_start(graph, [0, last])

    def one_start() -> Any:
        return arboreal.passage(graph, middle, [0, last])

    exact = exact_committors(rates, band=GRID_SHAPE[1])
    found = every_start()
    error_of_all = largest_error([found[i].splitting[last] for i in range(1, last)], exact)
    error_of_one = largest_error(one_start().splitting[last], exact[middle - 1])
    require(max(error_of_all, error_of_one) < 1e-12, "our committors")
    seconds = race({"all": every_start, "one": one_start}, 15)
    work = f"All committors of a stiff grid of {math.prod(GRID_SHAPE):,} states"
    note = f"largest relative errors {error_of_all:.0e} and {error_of_one:.0e}"
    return Row(work, seconds["all"], "one of them", seconds["one"], slowdown=2, note=note)


def rows() -> Iterator[Row]:
    yield time_course()
    yield committors()
