"""The steady state of a dense chain, against quantecon."""

from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import numpy as np

import arboreal
from timing import Row, best_time, race, require

STATES = 1024


def rows() -> Iterator[Row]:
    # A mixture of permutations has equal flow in and out everywhere, so the answer is known.
    generator = np.random.default_rng(1)
    exact = 10 ** generator.uniform(-12, 0, STATES)
    flows = np.zeros((STATES, STATES))
    for weight in generator.random(8 * STATES):
        flows[np.arange(STATES), generator.permutation(STATES)] += weight
    np.fill_diagonal(flows, 0)
    rates, exact = flows / exact[:, None], exact / exact.sum()

    def solve() -> Any:
        return arboreal.steady_state(arboreal.as_graph(rates, source="row"))

    ours, state = best_time(solve)
    error = np.abs(np.array(list(state.probabilities.values())) / exact - 1).max()
    require(error < 1e-13, "our steady state")
    work = f"Steady state of {STATES:,} dense states"
    if not find_spec("quantecon"):
        yield Row(work, ours, note=f"largest relative error {error:.0e}")
        return
    from quantecon import gth_solve

    ours, theirs = race({"ours": solve, "theirs": lambda: gth_solve(rates)}, 15).values()
    their_error = np.abs(gth_solve(rates) / exact - 1).max()
    require(their_error < 1e-13, "quantecon's steady state")
    note = f"largest relative errors {error:.0e} and {their_error:.0e}"
    yield Row(work, ours, "quantecon", theirs, 5, note=note)
