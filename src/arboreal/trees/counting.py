"""The exact number of rooted spanning trees, as a determinant (Eq. 3 with unit rates)."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from arboreal.errors import TooLargeError
from arboreal.graph import Graph, Vertex
from arboreal.graph.blocks import edges_by_block
from arboreal.graph.connectivity import vertices_reaching
from arboreal.numerics.elimination import add_parallel_rates, eliminate, is_cheap_to_eliminate
from arboreal.progress import tracked

MOST_OPERATIONS = 3e11
# A modular inverse at each vertex takes as long as this many operations.
INVERSION = 1000


def count_trees(graph: Graph, root: Vertex | None = None) -> int:
    """The exact number of rooted spanning trees. Parallel transitions give different trees."""
    graph, nearest_first = graph.structure, vertices_reaching(graph, graph.number(root))
    if len(nearest_first) < len(graph):
        return 0
    # The count is a product over blocks, each rooted at its vertex nearest the root.
    rank, counts = np.argsort(nearest_first).tolist(), [1]
    for edges in edges_by_block(graph):
        pairs = [graph.pairs[k] for k in edges]
        top = min((v for pair in pairs for v in pair), key=rank.__getitem__)
        if len(pairs) <= 2 and {*pairs[0]} == {*pairs[-1]}:
            counts.append(sum(target == top for _, target in pairs))
        elif is_cheap_to_eliminate(pairs, 20_000):
            steps = eliminate(add_parallel_rates(pairs, [Fraction(1)] * len(pairs)), {top})
            counts.append(int(math.prod(step.pivot for step in steps)))
        else:
            block = graph.spanned_by(np.array(edges))
            counts.append(_by_remainders(block, block.number(graph.vertices[top])))
    return math.prod(count**times for count, times in Counter(counts).items())


def _by_remainders(graph: Graph, root: int) -> int:
    from arboreal.numerics.fill import plan_fill
    from arboreal.numerics.kernels.modular import PRIME_BITS, count_modulo
    from arboreal.trees.sums import log_tree_sum

    fill = plan_fill(len(graph), graph.sources, graph.targets, root)
    # The same determinant in floating point is good to many digits, which bounds the count.
    bound = 2 ** (math.ceil(log_tree_sum(graph.structure, root) / math.log(2)) + 1)
    needed = bound.bit_length() // (PRIME_BITS - 1) + 1
    work = (fill.operations + INVERSION * len(graph)) * needed
    if work > MOST_OPERATIONS:
        raise TooLargeError(
            f"an exact count would take {work:.0e} operations, and the limit "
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
