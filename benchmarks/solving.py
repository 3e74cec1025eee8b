"""The steady state of a dense chain, against quantecon."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np

import arboreal
from timing import Row, best_time, race_two, require

STATES = 1024
DECADES = 12
ACCURATE = 1e-13


def chain_with_known_answer() -> tuple[np.ndarray, np.ndarray]:
    """Rates with rows as sources, and their steady state.

    A mixture of permutations has equal flow in and out everywhere, whatever the probabilities.
    """
    generator = np.random.default_rng(1)
    weights = 10 ** generator.uniform(-DECADES, 0, STATES)
    flows = np.zeros((STATES, STATES))
    for flow in generator.random(8 * STATES):
        flows[np.arange(STATES), generator.permutation(STATES)] += flow
    np.fill_diagonal(flows, 0)
    return flows / weights[:, None], weights / weights.sum()


def rows() -> Iterator[Row]:
    rates, exact = chain_with_known_answer()

    def solve() -> arboreal.SteadyState:
        return arboreal.steady_state(arboreal.as_graph(rates, source="row"))

    ours, state = best_time(solve)
    our_error = np.abs(np.array(list(state.probabilities.values())) / exact - 1).max()
    require(our_error < ACCURATE, "our steady state")
    work = f"Steady state of {STATES:,} dense states"
    if not find_spec("quantecon"):
        yield Row(work, ours, note=f"largest relative error {our_error:.0e}")
        return
    from quantecon import gth_solve

    ours, theirs = race_two(solve, partial(gth_solve, rates), 15)
    their_error = np.abs(gth_solve(rates) / exact - 1).max()
    require(their_error < ACCURATE, "quantecon's steady state")
    note = f"largest relative errors {our_error:.0e} and {their_error:.0e}"
    yield Row(work, ours, "quantecon", theirs, speedup=5, note=note)
