"""An order of elimination with little fill: always the vertex with the fewest neighbours."""

import heapq

import numpy as np

from arboreal.numerics.kernels.compiler import compiled


@compiled
def order_by_degree(starts: np.ndarray, neighbours: np.ndarray, root: int, most: int) -> tuple:
    """The vertices in order, as far as a nearly complete core; and their neighbours as they go.

    Returns (order, starts, neighbours, entries). It stops early if entries must exceed `most`.
    """
    size = len(starts) - 1
    begin, degree = starts[:-1].astype(np.int64), np.diff(starts).astype(np.int64)
    room, pool, used = degree.copy(), neighbours.copy(), len(neighbours)
    # Lists keep vertices that have gone until they are next read, so a hub is seldom rewritten.
    length, gone, seen = degree.copy(), np.zeros(size, np.bool_), np.full(size, -1)
    queue = [degree[v] * size + v for v in range(size)]
    heapq.heapify(queue)
    order, ends = np.empty(size, np.int64), np.zeros(size + 1, np.int64)
    count, entries, stamp = 0, len(neighbours) // 2, 0
    while queue and entries <= most:
        key = heapq.heappop(queue)
        v = key % size
        if gone[v] or v == root or key // size != degree[v]:
            continue
        # What is left is nearly complete: tracking its pattern would cost more than it saves.
        if degree[v] > min(320, max(24, (size - count) * 2 / 3)):
            break
        gone[v], order[count] = True, v
        first = last = begin[v]
        for slot in range(begin[v], begin[v] + length[v]):
            if not gone[pool[slot]]:
                pool[last] = pool[slot]
                last += 1
        ends[count + 1] = ends[count] + last - first
        count += 1
        added = 0
        for slot in range(first, last):
            w = pool[slot]
            if w == root:
                continue
            degree[w] -= 1
            if last - first > 1:
                if length[w] + last - first > room[w]:
                    room[w] = 2 * (length[w] + last - first)
                    if used + room[w] > len(pool):
                        pool = np.concatenate((pool, np.empty(len(pool) + room[w], np.int32)))
                    for k in range(length[w]):
                        pool[used + k] = pool[begin[w] + k]
                    begin[w] = used
                    used += room[w]
                stamp += 1
                seen[w], end = stamp, begin[w]
                for k in range(np.uint64(begin[w]), np.uint64(begin[w] + length[w])):
                    x = np.uint32(pool[k])
                    seen[x], pool[np.uint64(end)] = stamp, x
                    end += not gone[x]
                for k in range(np.uint64(first), np.uint64(last)):
                    pool[np.uint64(end)] = pool[k]
                    end += seen[np.uint32(pool[k])] != stamp
                added += end - begin[w] - degree[w]
                length[w] = degree[w] = end - begin[w]
            heapq.heappush(queue, degree[w] * size + w)
        entries += added // 2
    later = np.empty(ends[count], np.int32)
    for k in range(count):
        for slot in range(ends[k], ends[k + 1]):
            later[slot] = pool[begin[order[k]] + slot - ends[k]]
    return order[:count], ends[: count + 1], later, entries
