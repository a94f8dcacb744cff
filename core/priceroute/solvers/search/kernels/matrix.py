"""Passes over a whole matrix, which may have 25 million legs."""

import math

from priceroute.solvers.compiled import inlined, lean_kernel
from priceroute.solvers.search.kernels.instance import Floats, Ints

_TILE = 64  # rows and columns whose legs, both ways, stay in the processor's cache


@lean_kernel
def find_neighbours(matrix: Floats, neighbours: Ints, apart: Floats) -> None:
    """Rank the others for each customer; `apart` starts infinite. Close numbers come first, as likely neighbours."""
    count = len(neighbours)
    for offset in range(0, count, _TILE):
        for first in range(0, count - offset, _TILE):
            for one in range(first, min(first + _TILE, count)):
                for other in range(max(first + offset, one + 1), min(first + offset + _TILE, count)):
                    there, back = matrix[one, other], matrix[other, one]
                    # A leg that is short one way only still makes a neighbour. The last term keeps customers at one
                    # address from all listing the same few others.
                    both = min(there + back, 3 * min(there, back)) + 1e-300 * (other - one)
                    _rank(neighbours, apart, one, other, both)
                    _rank(neighbours, apart, other, one, both)


@inlined
def _rank(neighbours: Ints, apart: Floats, customer: int, other: int, both: float) -> None:
    rank = apart.shape[1] - 1
    if both < apart[customer, rank]:
        while rank > 0 and both < apart[customer, rank - 1]:
            apart[customer, rank], neighbours[customer, rank] = (
                apart[customer, rank - 1],
                neighbours[customer, rank - 1],
            )
            rank -= 1
        apart[customer, rank], neighbours[customer, rank] = both, other


@lean_kernel
def mark_barred(matrix: Floats, points: Floats, longest_leg: float, mark: float, islands: Ints) -> None:
    """Make each infinite leg `mark` plus the straight line, and merge the `islands` of customers that a leg joins."""
    for origin in range(len(matrix)):
        for end in range(len(matrix)):
            if matrix[origin, end] == math.inf:
                square = 0.0
                for axis in range(3):
                    side = points[origin, axis] - points[end, axis]
                    square += side * side
                matrix[origin, end] = mark + min(math.sqrt(square), longest_leg)
            elif origin < len(islands) and end < len(islands) and islands[origin] != islands[end]:
                gone, kept = islands[end], islands[origin]
                for customer in range(len(islands)):
                    islands[customer] = kept if islands[customer] == gone else islands[customer]
