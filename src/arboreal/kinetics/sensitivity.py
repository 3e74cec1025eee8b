"""How strongly an observable responds to each parameter and each rate."""

import math
import random
from decimal import Decimal, DecimalException
from typing import NamedTuple

import numpy as np

from arboreal.errors import ArborealError, TooLargeError, note
from arboreal.graph import Graph
from arboreal.graph.rows import Rows
from arboreal.kinetics.observing import Model
from arboreal.kinetics.quantities import Formulas
from arboreal.numerics.derivatives import gradient
from arboreal.numerics.elimination import is_cheap_to_eliminate
from arboreal.numerics.precision import Number, decimal_digits
from arboreal.numerics.tracing import record

MOST_OPERATIONS = 300_000
# What is left of a derivative when the rates move by this much is rounding, and not signal.
NUDGE, STEADY = Decimal("2e-16"), Decimal("1e-3")


class Sensitivity(NamedTuple):
    """d ln(observable) / d ln(x), where x is the "parameter" or "rate" called `name`."""

    name: str
    kind: str
    value: float
    sensitivity: float


class Sensitivities(Rows[Sensitivity]):
    """`value` is that of the `observable`."""

    observable: str
    value: float


def sensitivities(graph: Graph, observe: str) -> Sensitivities:
    """Logarithmic derivatives, by differentiating the elimination, the largest first."""
    model = Model(graph, [observe])
    scheme, names = model.scheme, model.names
    if not is_cheap_to_eliminate(scheme.structure.pairs, MOST_OPERATIONS):
        raise TooLargeError(
            f"sensitivities are limited to {MOST_OPERATIONS:,} operations, or about 90 states "
            "that are all joined or 900 in a grid; lump states, or scan a parameter"
        )
    (value,), remarks = model.solved()
    if not value or not math.isfinite(value):
        raise ArborealError("; ".join(remarks) or f"{observe} is 0, so it has no logarithm")
    for remark in remarks:
        note(remark)
    parameters, graph = scheme.values(names), scheme.graph()
    with decimal_digits(60):
        live = np.flatnonzero([formula.value(parameters) != 0 for formula in scheme.formulas])

    def scaled(factors: list[Number], one: Number) -> list[Number]:
        """The observable, with a factor on each parameter and each rate."""

        def number(text: str) -> Number:
            return one * Decimal(text)

        values: dict[str, Number] = {}
        for name, factor in zip(names, factors, strict=False):
            values[name] = scheme.parameters[name].value(values, number) * factor
        rates = [
            scheme.formulas[k].value(values, number) * x
            for k, x in zip(live, factors[len(names) :], strict=True)
        ]
        return [Formulas(scheme.structure, graph, rates, one).value(model.expressions[0], values)]

    count = len(names) + len(live)
    tape, generator = record(scaled, count, 1), random.Random(0)
    spare = (
        60 + int(min(1000, np.ptp(np.log10(graph.rates)) * min(len(graph), 8))) if len(live) else 60
    )
    try:
        with decimal_digits(spare):
            total, exact = gradient(tape, [Decimal(1)] * count)
        with decimal_digits(spare + 30):
            _, nudged = gradient(
                tape, [1 + NUDGE * Decimal(generator.uniform(-1, 1)) for _ in exact]
            )
            slopes = [
                float(a / total) if abs(a - b) < STEADY * abs(a) else 0.0
                for a, b in zip(exact, nudged, strict=True)
            ]
    except DecimalException:
        raise ArborealError(f"{observe} cannot be differentiated at these values") from None
    described = [(name, "parameter", float(parameters[name])) for name in names]
    described += [(graph.label(k), "rate", rate) for k, rate in enumerate(graph.rates.tolist())]
    rows = (Sensitivity(*each, slope) for each, slope in zip(described, slopes, strict=True))
    found = Sensitivities(sorted(rows, key=lambda row: (row.kind, -abs(row.sensitivity))))
    found.observable, found.value = observe, value
    return found
