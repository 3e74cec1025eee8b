"""Non-negative numbers of unbounded range, for the compiled kernels.

A wide number is a pair (mantissa, binary exponent), so it keeps 16 digits at 1e-100000. Arrays of
them have a last axis of length two.
"""

import math

import numpy as np

from arboreal.numerics.kernels.compiler import compiled, inlined

Wide = tuple[float, float]
# An unsigned index spares the check for a negative one in a hot loop.
Index = int | np.unsignedinteger

# Zero has a lower exponent than any number, so that adding it needs no special case.
ZERO = (0.0, -1e15)
ONE = (0.5, 1.0)
# Powers of two beyond this are nearly out of float64's range.
FLOAT_EXPONENT = 1000
# A term whose exponent is this much below another's adds nothing to it.
_NEGLIGIBLE = 127
_HALVINGS = np.append(2.0 ** -np.arange(_NEGLIGIBLE), 0.0)


def from_floats(values: np.ndarray) -> np.ndarray:
    numbers = np.stack(np.frexp(values), axis=-1)
    numbers[values == 0] = ZERO
    return numbers


def to_floats(numbers: np.ndarray, shift: float = 0) -> np.ndarray:
    """Each number over 2^shift. One beyond float64's range is left just within it."""
    exponents = np.clip(numbers[..., 1] - shift, -FLOAT_EXPONENT, FLOAT_EXPONENT)
    return np.ldexp(numbers[..., 0], exponents.astype(np.int32))


@compiled
def add(a: Wide, b: Wide) -> Wide:
    top = max(a[1], b[1])
    first = a[0] * _HALVINGS[np.uint8(min(top - a[1], _NEGLIGIBLE))]
    second = b[0] * _HALVINGS[np.uint8(min(top - b[1], _NEGLIGIBLE))]
    return first + second, top


@compiled
def multiply(a: Wide, b: Wide) -> Wide:
    return a[0] * b[0], a[1] + b[1]


@compiled
def normalise(a: Wide) -> Wide:
    """Bring the mantissa between 1/2 and 1. To save time, `add` and `multiply` do not."""
    if a[0] == 0.0:
        return ZERO
    mantissa, shift = math.frexp(a[0])
    return mantissa, a[1] + shift


@compiled
def divide(a: Wide, b: Wide) -> Wide:
    return normalise((a[0] / b[0], a[1] - b[1]))


@inlined
def load(array: np.ndarray, i: Index) -> Wide:
    return array[i, 0], array[i, 1]


@inlined
def store(array: np.ndarray, i: Index, value: Wide) -> None:
    array[i, 0], array[i, 1] = value


@compiled
def zeros(count: int) -> np.ndarray:
    array = np.zeros((count, 2))
    array[:, 1] = ZERO[1]
    return array
