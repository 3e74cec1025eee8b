"""Exact derivatives of a recorded formula, backwards through its steps, in decimals."""

import operator
from collections.abc import Callable, Sequence
from decimal import Decimal

from arboreal.numerics.kernels.programs import (
    ADD,
    DIVIDE,
    EXP,
    LOG,
    MINIMUM,
    MULTIPLY,
    POWER,
    SUBTRACT,
)
from arboreal.numerics.tracing import CONSTANT, INPUT, Tape

# Each operation; and its derivatives by a and by b, given those and its value y.
_RULES: dict[int, tuple[Callable, Callable]] = {
    ADD: (operator.add, lambda a, b, y: (1, 1)),
    SUBTRACT: (operator.sub, lambda a, b, y: (1, -1)),
    MULTIPLY: (operator.mul, lambda a, b, y: (b, a)),
    DIVIDE: (operator.truediv, lambda a, b, y: (1 / b, -y / b)),
    MINIMUM: (min, lambda a, b, y: (a <= b, a > b)),
    EXP: (lambda a, b: a.exp(), lambda a, b, y: (y, 0)),
    LOG: (lambda a, b: a.ln(), lambda a, b, y: (1 / a, 0)),
    POWER: (operator.pow, lambda a, b, y: (b * y / a, y * abs(a).ln()) if a else (b == 1, 0)),
}


def gradient(tape: Tape, inputs: Sequence[Decimal]) -> tuple[Decimal, list[Decimal]]:
    """The first result, and its derivative by each input."""
    values: list[Decimal] = []
    for kind, *parts in tape.steps:
        if kind in (CONSTANT, INPUT):
            values.append(parts[0] if kind == CONSTANT else inputs[parts[0]])
        else:
            values.append(_RULES[kind][0](values[parts[0]], values[parts[1]]))
    slopes = [Decimal(0)] * len(values)
    slopes[tape.results[0]] = Decimal(1)
    for n, (kind, *parts) in reversed(list(enumerate(tape.steps))):
        if kind >= 0 and slopes[n]:
            partials = _RULES[kind][1](values[parts[0]], values[parts[1]], values[n])
            for part, partial in zip(parts, partials, strict=True):
                slopes[part] += slopes[n] * partial
    by_input = [slope for slope, step in zip(slopes, tape.steps, strict=True) if step[0] == INPUT]
    return values[tape.results[0]], by_input
