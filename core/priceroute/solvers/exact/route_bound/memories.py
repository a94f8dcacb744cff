"""Whom a path remembers at each customer, as bits that mean the same customer from one stop to the next."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from priceroute.solvers.exact.neighbourhoods import cycles_among
from priceroute.solvers.exact.route_bound.kernels.stage import Floats, Integers

_BITS = 63
_FIRST_SIZE = 4


class Memories:
    """Customers who lie far apart share a bit, so a customer cannot remember both."""

    def __init__(self, distance: Floats) -> None:
        count = len(distance)
        self._colour = np.zeros(count, dtype=np.int64)
        self._holder = np.full((count, _BITS), -1)  # [customer, bit]: whom it stands for there
        to_colour = np.full((_BITS, count), np.inf)
        nearest = []
        for customer in range(count):
            apart = np.minimum(np.minimum(distance[customer], distance[:, customer]), np.finfo(float).max)
            colour = self._colour[customer] = to_colour[:, customer].argmax()
            np.minimum(to_colour[colour], apart, out=to_colour[colour])
            self._holder[customer, colour] = customer
            nearest.append(np.argpartition(apart, min(_FIRST_SIZE, count - 1))[: _FIRST_SIZE + 1])
        self.bit: Integers = 1 << self._colour
        each = np.arange(count)
        for others in np.transpose(nearest):
            free = self._holder[each, self._colour[others]] < 0
            self._holder[each[free], self._colour[others[free]]] = others[free]
        self.kept: Integers = np.zeros((count, count), dtype=np.int64)  # [from, to]: the bits that both remember
        self._update()

    def forbid_cycles(self, routes: Iterable[Sequence[int]], largest: int) -> bool:
        """Says whether anything changed. The first routes come first to the room that is left."""
        sizes, changed = np.count_nonzero(self._holder >= 0, axis=1) - 1, False
        for route in routes:
            for customer, *between in sorted(cycles_among(route), key=len):
                holders = self._holder[:, self._colour[customer]]
                forgetful = [other for other in between if holders[other] != customer]
                if forgetful and all(holders[other] < 0 and sizes[other] < largest for other in forgetful):
                    holders[forgetful], changed = customer, True
                    sizes[forgetful] += 1
        if changed:
            self._update()
        return changed

    def forbidden(self, stops: Integers, sizes: Integers) -> np.ndarray:
        """[route]: whether it returns to a customer too soon."""
        starts = np.cumsum(sizes) - sizes
        memory, broken = self.bit[stops[starts]], np.zeros(len(sizes), dtype=bool)
        for position in range(1, sizes.max(initial=0)):
            going = np.flatnonzero(sizes > position)
            origin, customer = stops[starts[going] + position - 1], stops[starts[going] + position]
            remembered = memory[going] & self.kept[origin, customer]
            broken[going] |= remembered & self.bit[customer] != 0
            memory[going] = remembered | self.bit[customer]
        return broken

    def _update(self) -> None:
        at, colour = np.nonzero(self._holder >= 0)
        places, shape = (at, self._holder[at, colour]), self.kept.shape
        bits, ones = (sparse.csr_array((data, places), shape=shape) for data in (1 << colour, np.ones_like(colour)))
        shared = (bits @ ones.T).tocoo()
        self.kept[shared.row, shared.col], self.arcs = shared.data, shared.nnz
