"""Runs a traced formula over many samples, in float64 or in double-double arithmetic.

The formula is data, so one compiled loop serves every wing. Each instruction is
(operation, destination, a, b, c) and works on a block of samples at once, in SIMD.
"""

import numpy as np

from arboreal.numerics.kernels.compiler import compiled, inlined

ADD, SUBTRACT, MULTIPLY, DIVIDE, MULTIPLY_ADD, MINIMUM, EXP, LOG, POWER = range(9)
LANES = 64

Pair = tuple[float, float]


@inlined
def _registers(count: int, constants: np.ndarray) -> np.ndarray:
    # Rows start on cache lines; a SIMD access that straddles two costs double.
    memory = np.zeros(count * LANES + 8)
    offset = (-(np.int64(memory.ctypes.data) // 8)) % 8
    registers = memory[offset : offset + count * LANES].reshape(count, LANES)
    for k in range(len(constants)):
        registers[k] = constants[k]
    return registers


@inlined
def _load(registers: np.ndarray, first: int, inputs: np.ndarray, start: int, width: int) -> None:
    for k in range(np.uint64(inputs.shape[0])):
        for i in range(np.uint64(width)):
            registers[np.uint64(first + k), i] = inputs[k, np.uint64(start + i)]


@inlined
def _store(
    registers: np.ndarray, results: np.ndarray, outputs: np.ndarray, start: int, width: int
) -> None:
    for k in range(np.uint64(len(results))):
        row = results[k]
        for i in range(np.uint64(width)):
            outputs[k, np.uint64(start + i)] = registers[row, i]


@compiled
def run_double(
    code: np.ndarray,
    count: int,
    constants: np.ndarray,
    results: np.ndarray,
    inputs: np.ndarray,
    outputs: np.ndarray,
) -> None:
    r = _registers(count, constants)
    for start in range(0, inputs.shape[1], LANES):
        width = min(LANES, inputs.shape[1] - start)
        _load(r, len(constants), inputs, start, width)
        for n in range(len(code)):
            operation, to, a, b, c = code[n, 0], code[n, 1], code[n, 2], code[n, 3], code[n, 4]
            if operation == MULTIPLY:
                for i in range(LANES):
                    r[to, i] = r[a, i] * r[b, i]
            elif operation == MULTIPLY_ADD:
                for i in range(LANES):
                    r[to, i] = r[a, i] * r[b, i] + r[c, i]
            elif operation == ADD:
                for i in range(LANES):
                    r[to, i] = r[a, i] + r[b, i]
            elif operation == DIVIDE:
                for i in range(LANES):
                    r[to, i] = r[a, i] / r[b, i]
            elif operation == SUBTRACT:
                for i in range(LANES):
                    r[to, i] = r[a, i] - r[b, i]
            elif operation == MINIMUM:
                for i in range(LANES):
                    r[to, i] = r[a, i] if r[a, i] < r[b, i] else r[b, i]
            else:
                for i in range(width):
                    x, y = r[a, i], r[b, i]
                    r[to, i] = (
                        x**y if operation == POWER else np.exp(x) if operation == EXP else np.log(x)
                    )
        _store(r, results, outputs, start, width)


@compiled
def _two_sum(a: float, b: float) -> Pair:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@compiled
def _halves(a: float) -> Pair:
    scaled = 134217729.0 * a  # 2^27 + 1, Dekker's splitter
    high = scaled - (scaled - a)
    return high, a - high


@compiled
def _add(a: Pair, b: Pair) -> Pair:
    high, low = _two_sum(a[0], b[0])
    return _two_sum(high, low + (a[1] + b[1]))


@compiled
def _multiply(a: Pair, b: Pair) -> Pair:
    high = a[0] * b[0]
    (a1, a2), (b1, b2) = _halves(a[0]), _halves(b[0])
    low = ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2
    return _two_sum(high, low + (a[0] * b[1] + a[1] * b[0]))


@compiled
def _divide(a: Pair, b: Pair) -> Pair:
    high = a[0] / b[0]
    return _two_sum(high, _add(a, _multiply((-high, 0.0), b))[0] / b[0])


@compiled
def run_double_double(
    code: np.ndarray,
    count: int,
    constants: np.ndarray,
    results: np.ndarray,
    inputs: np.ndarray,
    outputs: np.ndarray,
) -> None:
    """As run_double, carrying about 31 digits and rounding only the results."""
    high, low = _registers(count, constants), _registers(count, 0.0 * constants)
    new = np.empty((2, LANES))
    for start in range(0, inputs.shape[1], LANES):
        width = min(LANES, inputs.shape[1] - start)
        _load(high, len(constants), inputs, start, width)
        low[len(constants) : len(constants) + len(inputs)] = 0.0
        for n in range(len(code)):
            operation, to, a, b, c = code[n, 0], code[n, 1], code[n, 2], code[n, 3], code[n, 4]
            if operation == DIVIDE:
                for i in range(LANES):
                    new[0, i], new[1, i] = _divide((high[a, i], low[a, i]), (high[b, i], low[b, i]))
            elif operation <= SUBTRACT:
                sign = 1.0 if operation == ADD else -1.0
                for i in range(LANES):
                    other = (sign * high[b, i], sign * low[b, i])
                    new[0, i], new[1, i] = _add((high[a, i], low[a, i]), other)
            else:
                for i in range(LANES):
                    other = (high[b, i], low[b, i])
                    new[0, i], new[1, i] = _multiply((high[a, i], low[a, i]), other)
            if operation == MULTIPLY_ADD:
                for i in range(LANES):
                    new[0, i], new[1, i] = _add((new[0, i], new[1, i]), (high[c, i], low[c, i]))
            for i in range(LANES):
                high[to, i], low[to, i] = new[0, i], new[1, i]
        _store(high, results, outputs, start, width)
