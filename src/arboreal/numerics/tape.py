"""Records a formula that was written for plain numbers, as a list of elementary steps.

The formula is called once with traced values, which do no arithmetic but note what is done to
them. The tape can then be run over many points, differentiated, or turned into algebra.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from arboreal.numerics import operations

# Two more kinds of step, which have no operands.
CONSTANT = -2
INPUT = -1

# (operation, a, b), where a and b number earlier steps; (CONSTANT, value); or (INPUT, position).
Step = tuple[Any, ...]

# Every tape begins with the constants 0 and 1.
_STEP_OF_ZERO = 0
_STEP_OF_ONE = 1


class Tape(NamedTuple):
    """A formula's steps, and the numbers of those that are its results."""

    steps: list[Step]
    results: list[int]

    def needed_operations(self) -> dict[int, Step]:
        """The operations that lead to a result, in order, by their numbers."""
        needed = set(self.results)
        found = []
        for number in reversed(range(len(self.steps))):
            kind, *operands = self.steps[number]
            if number in needed and kind not in (CONSTANT, INPUT):
                needed.update(operands)
                found.append(number)
        return {number: self.steps[number] for number in reversed(found)}


class Traced:
    """The result of one step of a tape. Work that is repeated is recorded only once."""

    __slots__ = ("number", "steps")

    def __init__(self, steps: dict[Step, int], number: int) -> None:
        self.steps = steps
        self.number = number

    def recorded(self, *step: Any) -> "Traced":
        return Traced(self.steps, self.steps.setdefault(step, len(self.steps)))

    def lifted(self, other: Any) -> "Traced":
        """Any number, as a value on the same tape."""
        if isinstance(other, Traced):
            return other
        return self.recorded(CONSTANT, Decimal(other))

    def __add__(self, other: Any) -> "Traced":
        # In a fixed order, so that a + b and b + a are one step.
        first, second = sorted((self.number, self.lifted(other).number))
        if first == _STEP_OF_ZERO:
            return Traced(self.steps, second)
        return self.recorded(operations.ADD, first, second)

    def __mul__(self, other: Any) -> "Traced":
        first, second = sorted((self.number, self.lifted(other).number))
        if first == _STEP_OF_ZERO:
            return Traced(self.steps, _STEP_OF_ZERO)
        if first == _STEP_OF_ONE:
            return Traced(self.steps, second)
        return self.recorded(operations.MULTIPLY, first, second)

    def __truediv__(self, other: Any) -> "Traced":
        divisor = self.lifted(other)
        if divisor.number == _STEP_OF_ONE:
            return self
        return self._apply(operations.DIVIDE, divisor)

    def __sub__(self, other: Any) -> "Traced":
        return self._apply(operations.SUBTRACT, other)

    def __pow__(self, other: Any) -> "Traced":
        return self._apply(operations.POWER, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Any) -> "Traced":
        return self.lifted(other) - self

    def __rtruediv__(self, other: Any) -> "Traced":
        return self.lifted(other) / self

    def __rpow__(self, other: Any) -> "Traced":
        return self.lifted(other) ** self

    def __neg__(self) -> "Traced":
        return 0 - self

    def __abs__(self) -> "Traced":
        return self._apply(operations.ABSOLUTE)

    # The rest are named as Decimal names them.

    def min(self, other: Any) -> "Traced":
        return self._apply(operations.MINIMUM, other)

    def max(self, other: Any) -> "Traced":
        return self._apply(operations.MAXIMUM, other)

    def exp(self) -> "Traced":
        return self._apply(operations.EXP)

    def ln(self) -> "Traced":
        return self._apply(operations.LOG)

    def sqrt(self) -> "Traced":
        return self**0.5

    def _apply(self, operation: int, other: Any = 0) -> "Traced":
        return self.recorded(operation, self.number, self.lifted(other).number)


def record(formula: Callable[..., Sequence[Any]], inputs: int, *constants: float) -> Tape:
    """Record formula(list of inputs, *constants), which returns a list of results."""
    steps: dict[Step, int] = {
        (CONSTANT, Decimal(0)): _STEP_OF_ZERO,
        (CONSTANT, Decimal(1)): _STEP_OF_ONE,
    }
    zero = Traced(steps, _STEP_OF_ZERO)
    traced_inputs = [zero.recorded(INPUT, position) for position in range(inputs)]
    values = formula(traced_inputs, *map(zero.lifted, constants))
    results = [zero.lifted(value).number for value in values]
    return Tape(list(steps), results)
