"""The exact number of rooted spanning trees, as a determinant (Eq. 3 with unit rates)."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from arboreal.errors import TooLargeError
from arboreal.graph import Graph, Vertex, reaching
from arboreal.numerics.elimination import is_cheap, matrix_tree_sums
from arboreal.progress import tracked

MOST_OPERATIONS = 3e11


def count_trees(graph: Graph, root: Vertex | None = None) -> int:
    """The number of spanning trees rooted at `root` (by default the first vertex).

    >>> from arboreal import hypercube
    >>> count_trees(hypercube(4))
    42467328
    """
    top = graph.number(root)
    if len(reaching(graph, top)) < len(graph):
        return 0
    if is_cheap(graph.pairs, 20_000):
        return int(matrix_tree_sums(dict.fromkeys(graph.pairs, Fraction(1)), top)[top])
    return _by_remainders(graph, top)


def _by_remainders(graph: Graph, root: int) -> int:
    from arboreal.numerics.fill import plan_fill
    from arboreal.numerics.kernels.modular import PRIME_BITS, count_modulo

    fill = plan_fill(len(graph), graph.sources, graph.targets, root)
    # A tree chooses one edge out of each vertex, which bounds the count.
    bound = math.prod(np.diff(fill.edges[0])[:-1].tolist())
    needed = bound.bit_length() // (PRIME_BITS - 1) + 1
    if fill.operations * needed > MOST_OPERATIONS:
        raise TooLargeError(
            f"an exact count would take {fill.operations * needed:.0e} operations, and the limit "
            f"is {MOST_OPERATIONS:.0e}; numpy.linalg.slogdet on the Laplacian less the root's row "
            "and column gives its logarithm"
        )
    # Many primes at once fill the SIMD lanes, as far as 400 MB allows.
    lanes = min(128, max(8, 10**8 // len(fill.later[1]) // 8 * 8), -(-needed // 8) * 8)
    primes = _primes_below(2**PRIME_BITS)
    count, modulus = 0, 1
    while modulus <= bound:
        missing = (bound // modulus).bit_length() // (PRIME_BITS - 1) + 1
        for _ in tracked(range(0, missing, lanes), "counting"):
            batch = np.array(list(islice(primes, lanes)))
            remainders = count_modulo(fill.edges, fill.later, fill.earlier, batch)
            for prime, remainder in zip(batch.tolist(), remainders.tolist(), strict=True):
                if remainder:
                    count += modulus * ((remainder - count) * pow(modulus, -1, prime) % prime)
                    modulus *= prime
    return count


def _primes_below(limit: int) -> Iterator[int]:
    divisors = np.arange(3, math.isqrt(limit) + 1, 2)
    return (n for n in range(limit - 1, limit // 2, -2) if (n % divisors).all())
