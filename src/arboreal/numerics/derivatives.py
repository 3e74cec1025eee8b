"""Exact derivatives of a recorded formula, by going backwards through its steps in decimals."""

import operator
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from arboreal.numerics import operations
from arboreal.numerics.precision import decimal_roundoff
from arboreal.numerics.tape import CONSTANT, INPUT, Tape

# Two numbers that differ by fewer roundings than this are taken to be equal.
ROUNDINGS_IN_A_TIE = 10**10

_VALUE: dict[int, Callable[[Decimal, Decimal], Decimal]] = {
    operations.ADD: operator.add,
    operations.SUBTRACT: operator.sub,
    operations.MULTIPLY: operator.mul,
    operations.DIVIDE: operator.truediv,
    operations.MINIMUM: min,
    operations.MAXIMUM: max,
    operations.POWER: operator.pow,
    operations.ABSOLUTE: lambda a, _: abs(a),
    operations.EXP: lambda a, _: a.exp(),
    operations.LOG: lambda a, _: a.ln(),
}


class Gradient(NamedTuple):
    """A formula's value, and its derivative by each input.

    If it `has_corner`, it passes a tie in min or max, or abs at 0. There the derivative is taken
    as the mean of those on either side.
    """

    value: Decimal
    slopes: list[Decimal]
    has_corner: bool

    def logarithmic(self) -> list[Decimal]:
        """The derivatives of the value's logarithm."""
        return [slope / self.value for slope in self.slopes]


def gradient(tape: Tape, inputs: Sequence[Decimal]) -> Gradient:
    """Of the tape's first result, at the precision of the decimal context."""
    values: dict[int, Decimal] = {}
    input_steps = []
    for number, step in enumerate(tape.steps):
        if step[0] == CONSTANT:
            values[number] = step[1]
        elif step[0] == INPUT:
            values[number] = inputs[step[1]]
            input_steps.append(number)

    steps = tape.needed_operations()
    for number, (operation, a, b) in steps.items():
        values[number] = _VALUE[operation](values[a], values[b])

    # slopes[n] becomes the derivative of the result by the value of step n.
    result = tape.results[0]
    slopes = dict.fromkeys(values, Decimal(0))
    slopes[result] = Decimal(1)
    has_corner = False
    for number, (operation, a, b) in reversed(steps.items()):
        if not slopes[number]:
            continue
        if a != b and _is_corner(operation, values[a], values[b]):
            has_corner = True
        by_a, by_b = _partials(operation, values[a], values[b], values[number])
        slopes[a] += slopes[number] * by_a
        slopes[b] += slopes[number] * by_b
    return Gradient(values[result], [slopes[step] for step in input_steps], has_corner)


def _is_corner(operation: int, a: Decimal, b: Decimal) -> bool:
    if operation == operations.ABSOLUTE:
        return not a
    if operation in (operations.MINIMUM, operations.MAXIMUM):
        return abs(a - b) <= abs(a) * ROUNDINGS_IN_A_TIE * decimal_roundoff()
    return False


def _partials(
    operation: int, a: Decimal, b: Decimal, value: Decimal
) -> tuple[Decimal | int, Decimal | int]:
    """The derivatives of one operation by its two operands."""
    match operation:
        case operations.ADD:
            return 1, 1
        case operations.SUBTRACT:
            return 1, -1
        case operations.MULTIPLY:
            return b, a
        case operations.DIVIDE:
            return 1 / b, -value / b
        case operations.EXP:
            return value, 0
        case operations.LOG:
            return 1 / a, 0
        case operations.ABSOLUTE:
            # The sign of a, which is 0 at 0.
            return a.compare(0), 0
        case operations.POWER:
            return _partials_of_power(a, b, value)
    # What remains is min and max, which follow the operand that they chose.
    if _is_corner(operation, a, b):
        return Decimal("0.5"), Decimal("0.5")
    return (1, 0) if value == a else (0, 1)


def _partials_of_power(
    base: Decimal, exponent: Decimal, value: Decimal
) -> tuple[Decimal | int, Decimal | int]:
    if base:
        return exponent * value / base, value * abs(base).ln()
    # A parameter that is 0 stays 0 when it is scaled, so even a root of it does not move.
    return (1, 0) if exponent == 1 else (0, 0)
