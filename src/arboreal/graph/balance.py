"""Whether some transitions are in detailed balance, as far as their rates are known.

Rates that a program worked out to be in equilibrium do not quite balance once they are rounded to
floats. The flux that is left would be exact for the numbers given, but it would mean nothing. So a
number with as many digits as a float is taken to be rounded, and a shorter one to be exact.
"""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from arboreal.graph import Graph
from arboreal.graph.scheme import Scheme
from arboreal.numerics.estimates import Estimate
from arboreal.numerics.precision import (
    FLOAT_ROUNDOFF,
    WORKING_DIGITS,
    decimal_digits,
    decimal_roundoff,
)
from arboreal.numerics.settling import SPARE_DIGITS_FOR_ZERO, settle

# A float that has been computed prints with this many digits, nearly always.
DIGITS_OF_A_FLOAT = range(15, 18)
# What a few operations in float64 can do to a rate, as a share of it.
RATE_ROUNDING = 4 * FLOAT_ROUNDOFF
# What the check's own arithmetic can do to one rate's part in a product.
ROUNDINGS_FOR_EACH_RATE = 4


class BalanceCheck:
    """Answers for any sets of one graph's edges, and works out its rates only once."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._rates_by_digits: dict[int, list[Decimal]] = {}

    def is_balanced(self, edges: Sequence[int]) -> bool:
        """Whether every cycle balances among these edges, which are connected and reversible."""
        with decimal_digits(WORKING_DIGITS):
            imbalance = self._imbalance(edges, WORKING_DIGITS)
            if imbalance > RATE_ROUNDING:
                return False
            rounding = max(self.roundings[edge] for edge in edges)
            if imbalance > rounding + ROUNDINGS_FOR_EACH_RATE * decimal_roundoff():
                return False
        if rounding:
            return True
        # The rates are exact, so the slightest drive counts.
        with decimal_digits(SPARE_DIGITS_FOR_ZERO):
            imbalance = self._imbalance(edges, SPARE_DIGITS_FOR_ZERO)
            return imbalance <= ROUNDINGS_FOR_EACH_RATE * decimal_roundoff()

    @cached_property
    def roundings(self) -> list[Decimal]:
        """For each edge, the share of its rate that may be due to rounding in float64."""
        graph = self._graph
        with decimal_digits(WORKING_DIGITS):
            if graph.scheme is None or graph.formula_numbers is None or not graph.has_formulas:
                return [_rounding_of(_as_written(repr(rate))) for rate in graph.rates.tolist()]
            of_formulas = _roundings_of_formulas(graph.scheme)
            return [of_formulas[number] for number in graph.formula_numbers.tolist()]

    def _imbalance(self, edges: Sequence[int], digits: int) -> Decimal:
        """The most that a cycle's two products of rates differ, as a share, for each rate in it.

        It stops at the first cycle that is out by more than any rounding.
        """
        if digits not in self._rates_by_digits:
            self._rates_by_digits[digits] = self._graph.decimal_rates(digits)
        rates = self._rates_by_digits[digits]
        pairs = self._graph.pairs
        reverse = self._graph.reverse
        leaving = defaultdict(list)
        for edge in edges:
            leaving[pairs[edge][0]].append(edge)

        # Along a spanning tree, each vertex gets the weight that it would have in equilibrium
        # (Eq. 6). Every other edge closes a cycle, which balances if it gives the same weight.
        first = pairs[edges[0]][0]
        weight = {first: Decimal(1)}
        depth = {first: 0}
        worst = Decimal(0)
        queue = [first]
        for source in queue:
            for edge in leaving[source]:
                target = pairs[edge][1]
                expected = weight[source] * rates[edge] / rates[reverse[edge]]
                if target not in weight:
                    weight[target] = expected
                    depth[target] = depth[source] + 1
                    queue.append(target)
                    continue
                rates_in_cycle = 2 * (depth[source] + depth[target] + 1)
                worst = max(worst, abs(expected / weight[target] - 1) / rates_in_cycle)
                if worst > RATE_ROUNDING:
                    return worst
        return worst


def _roundings_of_formulas(scheme: Scheme) -> list[Decimal]:
    """How far each formula's value moves with the rounding of the long numbers in it."""
    expressions = [*set(scheme.formulas), *(scheme.parameters[name] for name in scheme.names)]
    numbers = (node for each in expressions for node in each.walk() if node.kind == "number")
    if not any(_as_written(number.parts[0]).error for number in numbers):
        return [Decimal(0)] * len(scheme.formulas)
    try:
        # With so many digits, all the error that is left is due to the long numbers.
        rates = settle(lambda: scheme.rate_estimates(_as_written), lambda _: [], WORKING_DIGITS)
    except ValueError:
        # The rounding of some number leaves a formula's value wholly open.
        return [RATE_ROUNDING] * len(scheme.formulas)
    return [_rounding_of(rate) for rate in rates]


def _as_written(text: str) -> Estimate:
    """A number, with the error that it has if its digits are those of a float."""
    value = Decimal(text)
    digits = "".join(map(str, value.as_tuple().digits)).rstrip("0")
    if len(digits) in DIGITS_OF_A_FLOAT:
        return Estimate(value, abs(value) * RATE_ROUNDING)
    return Estimate(value)


def _rounding_of(rate: Estimate) -> Decimal:
    share = rate.relative_error()
    # Anything smaller is only the rounding of the decimals.
    return min(share, RATE_ROUNDING) if share > decimal_roundoff() else Decimal(0)
