"""A plan as the search passes it around."""

import math
from dataclasses import dataclass, field

import numpy as np

from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints


@dataclass(frozen=True, eq=False)
class Attempt:
    """`before` is the node before each customer, or NOBODY for the unserved.

    `prices` has a price for room in each depot, infinite where it is closed, and last one for room in the fleet.
    """

    before: Ints
    prices: Floats
    profit: float = -math.inf  # until the plan is known to break no limit
    penalties: Floats = field(default_factory=lambda: np.full(3, 0.1))

    @property
    def depots(self) -> frozenset[int]:
        return open_depots(self.prices)


def open_depots(prices: Floats) -> frozenset[int]:
    return frozenset(np.flatnonzero(np.isfinite(prices[:-1])).tolist())


def first_stops(before: Ints) -> Ints:
    """For each customer, the first stop of its route, or NOBODY."""
    count = len(before)
    first = np.where((before >= count) | (before == NOBODY), np.arange(count), before)
    while not np.array_equal(further := first[first], first):
        first = further
    return np.where(before == NOBODY, NOBODY, first)


def home_depots(before: Ints) -> Ints:
    """For each customer, the depot that serves it, or NOBODY."""
    return np.where(before == NOBODY, NOBODY, before[first_stops(before)] - len(before))


def list_routes(before: Ints) -> list[tuple[int, list[int]]]:
    """Each route's depot and its customers in driving order."""
    count = len(before)
    after = {previous: customer for customer, previous in enumerate(before.tolist())}
    routes = []
    for first in np.flatnonzero(before >= count).tolist():
        stops = [first]
        while stops[-1] in after:
            stops.append(after[stops[-1]])
        routes.append((int(before[first]) - count, stops))
    return routes


def join_routes(count: int, routes: list[tuple[int, list[int]]]) -> Ints:
    """The reverse of `list_routes`, for `count` customers."""
    before = np.full(count, NOBODY)
    for depot, stops in routes:
        before[stops] = [count + depot, *stops[:-1]]
    return before
