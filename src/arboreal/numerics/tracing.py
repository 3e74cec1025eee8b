"""Turns a formula written for plain numbers into a program that the kernels run in bulk."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from arboreal.numerics.kernels import programs
from arboreal.numerics.kernels.programs import ADD, DIVIDE, MULTIPLY, MULTIPLY_ADD, SUBTRACT

_ZERO, _ONE = 0, 1


@dataclass(frozen=True)
class _Value:
    """A number that records what is done to it. Repeated work is recorded once."""

    steps: dict[tuple[int, ...], int]
    number: int

    def _apply(self, operation: int, other: "_Value | int") -> "_Value":
        a, b = self.number, _number(other)
        if operation in (ADD, MULTIPLY):
            a, b = sorted((a, b))
            if a == (_ZERO if operation == ADD else _ONE):
                return _Value(self.steps, b)
        if operation in (MULTIPLY, DIVIDE) and a == _ZERO:
            return _Value(self.steps, _ZERO)
        if operation == DIVIDE and b in (a, _ONE):
            return _Value(self.steps, _ONE if a == b else a)
        return _Value(self.steps, self.steps.setdefault((operation, a, b), len(self.steps)))

    def __add__(self, other: "_Value | int") -> "_Value":
        return self._apply(ADD, other)

    def __sub__(self, other: "_Value") -> "_Value":
        return self._apply(SUBTRACT, other)

    def __mul__(self, other: "_Value | int") -> "_Value":
        return self._apply(MULTIPLY, other)

    def __truediv__(self, other: "_Value") -> "_Value":
        return self._apply(DIVIDE, other)

    def __rtruediv__(self, other: int) -> "_Value":
        return _Value(self.steps, _number(other))._apply(DIVIDE, self)

    __radd__ = __add__
    __rmul__ = __mul__


def _number(value: _Value | int) -> int:
    return value.number if isinstance(value, _Value) else {0: _ZERO, 1: _ONE}[value]


@dataclass(frozen=True)
class Program:
    code: np.ndarray
    registers: int
    constants: np.ndarray
    results: np.ndarray

    def __call__(self, inputs: np.ndarray, extended: bool = False) -> np.ndarray:
        """Results by row and samples by column, like `inputs`."""
        outputs = np.empty((len(self.results), inputs.shape[1]))
        run = programs.run_double_double if extended else programs.run_double
        inputs = np.ascontiguousarray(inputs)
        run(self.code, self.registers, self.constants, self.results, inputs, outputs)
        return outputs


def trace(formula: Callable[..., Sequence[Any]], inputs: int, *constants: float) -> Program:
    """Record formula(list of inputs, *constants)."""
    fixed = 2 + len(constants)
    steps: dict[tuple[int, ...], int] = {(-1, n): n for n in range(fixed + inputs)}
    values = [_Value(steps, n) for n in range(len(steps))]
    results = [_number(value) for value in formula(values[fixed:], *values[2:fixed])]
    needed = _needed({n: step for step, n in steps.items() if step[0] >= 0}, results)

    # Reusing registers keeps the working set in the first-level cache.
    uses = Counter([*range(fixed), *results, *(n for step in needed.values() for n in step[1:])])
    register = {n: n for n in range(fixed + inputs)}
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
        np.array([0.0, 1.0, *constants]),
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
