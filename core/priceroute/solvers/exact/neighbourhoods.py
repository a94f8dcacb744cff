"""Whom a path remembers at each customer. More memory means fewer cycles, a better bound and slower pricing."""

from collections.abc import Iterable, Sequence

import numpy as np

from priceroute.model.problem import Tour
from priceroute.solvers.exact.kernels.graph import SET_SIZE
from priceroute.solvers.exact.network import Network

_FIRST_SIZE = 5
_AFFORDABLE_SIZE = 11


class Neighbourhoods:
    """They start with the nearest customers, and grow where the LP uses a cycle (Roberti and Mingozzi, 2014)."""

    def __init__(self, network: Network) -> None:
        customers, apart = network.problem.customer_count, network.apart
        self.members = np.zeros((customers, SET_SIZE), dtype=np.int64)
        self.bit = np.zeros((customers + 1, customers), dtype=np.int64)  # the last row is the depot's
        self._sizes = np.zeros(customers, dtype=np.int64)
        servable = np.flatnonzero(network.problem.offer_count)
        for customer in servable.tolist():
            for other in servable[np.argsort(apart[customer, servable], kind="stable")[: _FIRST_SIZE + 1]]:
                self._remember(customer, other)

    def forbid_cycles(self, tours: Iterable[Tour], at_any_cost: bool) -> bool:
        """Says whether anything changed. The first tours come first to the room that is left."""
        before, largest = self._sizes.sum(), SET_SIZE if at_any_cost else _AFFORDABLE_SIZE
        for tour in tours:
            for customer, *between in sorted(cycles_in(tour), key=len):
                forgetful = [other for other in between if other != customer and not self.bit[other, customer]]
                if (self._sizes[forgetful] < largest).all():
                    for other in forgetful:
                        self._remember(other, customer)
        return bool(self._sizes.sum() > before)

    def allow(self, tour: Tour) -> bool:
        return not any(self.bit[between, customer].all() for customer, *between in cycles_in(tour))

    def _remember(self, customer: int, other: int) -> None:
        slot = int(self._sizes[customer])
        if other != customer and not self.bit[customer, other]:
            self.members[customer, slot], self.bit[customer, other] = other, 1 << slot
            self._sizes[customer] += 1


def cycles_in(tour: Tour) -> list[Sequence[int]]:
    """Each stretch from a customer up to the next visit to it."""
    if len(dict(tour.stops)) == len(tour.stops):
        return []
    return cycles_among([customer for customer, _ in tour.stops])


def cycles_among(route: Sequence[int]) -> list[Sequence[int]]:
    cycles = []
    seen_at: dict[int, int] = {}
    for position, customer in enumerate(route):
        if customer in seen_at:
            cycles.append(route[seen_at[customer] : position])
        seen_at[customer] = position
    return cycles
