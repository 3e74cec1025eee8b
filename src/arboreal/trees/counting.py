"""The exact number of rooted spanning trees, as a determinant (Eq. 3 with unit rates)."""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from arboreal.errors import TooLargeError
from arboreal.graph import Graph, Vertex
from arboreal.graph.blocks import rooted_blocks
from arboreal.graph.searching import vertices_reaching
from arboreal.numerics.elimination import add_parallel_rates, eliminate, is_cheap_to_eliminate
from arboreal.progress import tracked

# Up to here, fractions are quicker than loading the compiler.
MOST_OPERATIONS_IN_FRACTIONS = 20_000
MOST_OPERATIONS = 3e11
# A modular inverse at each vertex takes as long as this many operations.
INVERSION = 1000
# Primes are taken many at once, in multiples of what one SIMD instruction holds.
SIMD_WIDTH = 8
MOST_PRIMES_AT_ONCE = 128
# Of four bytes each.
MOST_RESIDUES = 10**8


def count_trees(graph: Graph, root: Vertex | None = None) -> int:
    """The exact number of rooted spanning trees. Parallel transitions give different trees."""
    root_number = graph.number(root)
    if len(vertices_reaching(graph, root_number)) < len(graph):
        return 0
    if len(graph) == 1:
        return 1
    # The count is a product over biconnected blocks, each rooted at its vertex nearest the root.
    block, block_root = rooted_blocks(graph, root_number)
    inward = np.flatnonzero(graph.sources != block_root[block])
    edges = inward[np.argsort(block[inward], kind="stable")]
    starts = np.searchsorted(block[edges], np.arange(len(block_root) + 1))

    # Where every edge leads to the block's root, there is one other vertex: each edge is a tree.
    avoids_root = graph.targets[edges] != block_root[block[edges]]
    has_cycle = np.zeros(len(block_root), bool)
    has_cycle[block[edges[avoids_root]]] = True
    counts = Counter(np.diff(starts)[~has_cycle].tolist())
    for k in np.flatnonzero(has_cycle).tolist():
        own_edges = edges[starts[k] : starts[k + 1]]
        counts[_count_in_block(graph.structure, own_edges, int(block_root[k]))] += 1
    return math.prod(count**blocks for count, blocks in counts.items())


def _count_in_block(graph: Graph, edges: np.ndarray, root: int) -> int:
    pairs = [graph.pairs[k] for k in edges.tolist()]
    if is_cheap_to_eliminate(pairs, MOST_OPERATIONS_IN_FRACTIONS):
        unit_rates = add_parallel_rates(pairs, [Fraction(1)] * len(pairs))
        return int(math.prod(step.pivot for step in eliminate(unit_rates, {root})))
    block = graph.spanned_by(edges)
    return count_by_remainders(block, block.number(graph.vertices[root]))


def count_by_remainders(graph: Graph, root: int) -> int:
    """The determinant modulo enough primes, put together by the Chinese remainder theorem."""
    from arboreal.numerics.fill import plan_fill
    from arboreal.numerics.kernels.modular import PRIME_BITS, count_modulo
    from arboreal.trees.sums import log_tree_sum

    def primes_to_exceed(number: int) -> int:
        return number.bit_length() // (PRIME_BITS - 1) + 1

    fill = plan_fill(len(graph), graph.sources, graph.targets, root)
    # The same determinant in floating point is good to many digits, which bounds the count.
    bound = 2 ** (math.ceil(log_tree_sum(graph.structure, root) / math.log(2)) + 1)
    work = (fill.operations + INVERSION * len(graph)) * primes_to_exceed(bound)
    if work > MOST_OPERATIONS:
        raise TooLargeError(
            f"an exact count would take {work:.0e} operations, and the limit "
            f"is {MOST_OPERATIONS:.0e}; numpy.linalg.slogdet on the Laplacian less the root's row "
            "and column gives its logarithm"
        )
    _, entries = fill.later
    at_once = _primes_at_once(primes_to_exceed(bound), len(entries))
    primes = _primes_below(2**PRIME_BITS)
    count = 0
    modulus = 1
    # A prime that divides a pivot tells nothing, so a few more may be needed.
    while modulus <= bound:
        for _ in tracked(range(0, primes_to_exceed(bound // modulus), at_once), "counting"):
            batch = list(islice(primes, at_once))
            remainders = count_modulo(fill.edges, fill.later, fill.earlier, np.array(batch))
            for prime, remainder in zip(batch, remainders.tolist(), strict=True):
                if remainder != 0:
                    multiple = (remainder - count) * pow(modulus, -1, prime) % prime
                    count += multiple * modulus
                    modulus *= prime
    return count


def _primes_at_once(needed: int, entries: int) -> int:
    vectors_needed = math.ceil(needed / SIMD_WIDTH)
    vectors_that_fit = max(1, MOST_RESIDUES // entries // SIMD_WIDTH)
    return min(MOST_PRIMES_AT_ONCE, SIMD_WIDTH * min(vectors_needed, vectors_that_fit))


def _primes_below(limit: int) -> Iterator[int]:
    """Downwards from an even limit, as far as half of it."""
    divisors = np.arange(3, math.isqrt(limit) + 1, 2)
    for candidate in range(limit - 1, limit // 2, -2):
        if np.all(candidate % divisors != 0):
            yield candidate
