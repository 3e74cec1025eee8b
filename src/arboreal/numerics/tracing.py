"""Records a formula written for plain numbers, to run it in bulk or to differentiate it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from arboreal.numerics.kernels import programs
from arboreal.numerics.kernels.programs import (
    ADD,
    DIVIDE,
    EXP,
    LOG,
    MINIMUM,
    MULTIPLY,
    MULTIPLY_ADD,
    POWER,
    SUBTRACT,
)

CONSTANT, INPUT = -2, -1
_ZERO, _ONE = 0, 1

Step = tuple[Any, ...]


@dataclass(frozen=True)
class _Value:
    """A number that records what is done to it. Repeated work is recorded once."""

    steps: dict[Step, int]
    number: int

    def _recorded(self, *step: Any) -> "_Value":
        return _Value(self.steps, self.steps.setdefault(step, len(self.steps)))

    def lifted(self, other: Any) -> "_Value":
        return other if isinstance(other, _Value) else self._recorded(CONSTANT, Decimal(other))

    def _apply(self, operation: int, other: Any) -> "_Value":
        a, b = self.number, self.lifted(other).number
        if operation in (ADD, MULTIPLY):
            a, b = sorted((a, b))
            if a == (_ZERO if operation == ADD else _ONE):
                return _Value(self.steps, b)
        if operation == MULTIPLY and a == _ZERO:
            return _Value(self.steps, _ZERO)
        if operation == DIVIDE and b == _ONE:
            return _Value(self.steps, a)
        return self._recorded(operation, a, b)

    def __add__(self, other: Any) -> "_Value":
        return self._apply(ADD, other)

    def __sub__(self, other: Any) -> "_Value":
        return self._apply(SUBTRACT, other)

    def __mul__(self, other: Any) -> "_Value":
        return self._apply(MULTIPLY, other)

    def __truediv__(self, other: Any) -> "_Value":
        return self._apply(DIVIDE, other)

    def __pow__(self, other: Any) -> "_Value":
        return self._apply(POWER, other)

    def __rsub__(self, other: Any) -> "_Value":
        return self.lifted(other) - self

    def __rtruediv__(self, other: Any) -> "_Value":
        return self.lifted(other) / self

    def __neg__(self) -> "_Value":
        return 0 - self

    def __abs__(self) -> "_Value":
        return -self.min(-self)

    __radd__ = __add__
    __rmul__ = __mul__

    def min(self, other: Any) -> "_Value":
        return self._apply(MINIMUM, other)

    def exp(self) -> "_Value":
        return self._apply(EXP, 0)

    def ln(self) -> "_Value":
        return self._apply(LOG, 0)

    def log10(self) -> "_Value":
        return self.ln() / self.lifted(10).ln()

    def sqrt(self) -> "_Value":
        return self**0.5


class Tape(NamedTuple):
    """Step n is (operation, a, b) on earlier steps, (CONSTANT, value) or (INPUT, position)."""

    steps: list[Step]
    results: list[int]


def record(formula: Callable[..., Sequence[Any]], inputs: int, *constants: float) -> Tape:
    """Record formula(list of inputs, *constants)."""
    zero = _Value({(CONSTANT, Decimal(0)): _ZERO, (CONSTANT, Decimal(1)): _ONE}, _ZERO)
    values = formula(
        [zero._recorded(INPUT, k) for k in range(inputs)], *map(zero.lifted, constants)
    )
    results = [zero.lifted(value).number for value in values]
    return Tape(list(zero.steps), results)


@dataclass(frozen=True)
class Program:
    code: np.ndarray
    registers: int
    constants: np.ndarray
    results: np.ndarray

    def __call__(self, inputs: np.ndarray, extended: bool = False) -> np.ndarray:
        """Results by row and samples by column, like `inputs`. `extended` knows only + - × /."""
        outputs = np.empty((len(self.results), inputs.shape[1]))
        run = programs.run_double_double if extended else programs.run_double
        inputs = np.ascontiguousarray(inputs)
        run(self.code, self.registers, self.constants, self.results, inputs, outputs)
        return outputs


def trace(formula: Callable[..., Sequence[Any]], inputs: int, *constants: float) -> Program:
    """Record formula(list of inputs, *constants), for the kernels to run."""
    steps, results = record(formula, inputs, *constants)
    fixed, given = (
        [n for n, step in enumerate(steps) if step[0] == kind] for kind in (CONSTANT, INPUT)
    )
    needed = _needed({n: step for n, step in enumerate(steps) if step[0] >= 0}, results)

    # Reusing registers keeps the working set in the first-level cache.
    uses = Counter([*fixed, *results, *(n for step in needed.values() for n in step[1:])])
    register = {n: k for k, n in enumerate(fixed + given)}
    count, free, code = len(register), list[int](), []
    for n, (operation, *operands) in needed.items():
        register[n] = free.pop() if free else count
        count = max(count, register[n] + 1)
        code.append([operation, register[n], *(register[x] for x in operands), 0][:5])
        for operand in operands:
            uses[operand] -= 1
            if not uses[operand]:
                free.append(register[operand])
    return Program(
        np.array(code, dtype=np.uint32).reshape(-1, 5),
        count,
        np.array([float(steps[n][1]) for n in fixed]),
        np.array([register[n] for n in results], dtype=np.uint32),
    )


def _needed(steps: dict[int, tuple[int, ...]], results: list[int]) -> dict[int, tuple[int, ...]]:
    """The steps that lead to a result, with a product that one sum uses merged into it."""
    uses = Counter(results)
    for n in reversed(steps):
        if uses[n]:
            uses.update(steps[n][1:])
    needed = {n: step for n, step in steps.items() if uses[n]}
    for n, (operation, a, b) in list(needed.items()):
        for product, other in ((b, a), (a, b)):
            if operation == ADD and uses[product] == 1 and needed.get(product, [-1])[0] == MULTIPLY:
                needed[n] = (MULTIPLY_ADD, *needed.pop(product)[1:], other)
                break
    return needed
