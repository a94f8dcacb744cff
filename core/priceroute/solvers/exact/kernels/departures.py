"""The queue of paths about to leave a customer, lightest first and then richest first.

Departures wait in unsorted bins by load. Only the current bin is kept as a heap, and most are beaten before it opens.
"""

from typing import NamedTuple

import numpy as np

from priceroute.solvers.compiled import inlined
from priceroute.solvers.exact.kernels.graph import Integers

DEPARTURE = np.dtype(
    [
        ("load", np.float64),
        ("value", np.float64),
        ("label", np.int32),
        ("offer", np.int32),
        ("node", np.int32),
        ("next_in_bin", np.int32),
    ],
    align=True,
)


class Departures(NamedTuple):
    entries: np.ndarray  # of DEPARTURE
    first_in_bin: Integers  # -1 if the bin is empty
    heap: Integers


@inlined
def push(queue: Departures, size: int, entry: int) -> int:
    """Put an entry on the heap; returns the heap's new size."""
    heap, position = queue.heap, size
    while position and _precedes(queue.entries, entry, heap[(position - 1) >> 1]):
        heap[position] = heap[(position - 1) >> 1]
        position = (position - 1) >> 1
    heap[position] = entry
    return size + 1


@inlined
def drop_first(queue: Departures, size: int) -> int:
    """Take `heap[0]` off the heap; returns the heap's new size."""
    heap, position, child = queue.heap, 0, 1
    size -= 1
    while child < size:
        if child + 1 < size and _precedes(queue.entries, heap[child + 1], heap[child]):
            child += 1
        if not _precedes(queue.entries, heap[child], heap[size]):
            break
        heap[position] = heap[child]
        position, child = child, 2 * child + 1
    heap[position] = heap[size]
    return size


@inlined
def _precedes(entries: np.ndarray, one: int, other: int) -> bool:
    first, second = entries[one], entries[other]
    return first.load < second.load or (first.load == second.load and first.value > second.value)
