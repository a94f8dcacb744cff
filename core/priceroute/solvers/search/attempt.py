"""A plan as the search passes it around."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY, Floats, Ints

DepotSet = frozenset[int]
Layout = tuple[int, ...]  # the base of each route, in rising order
Mask = NDArray[np.bool_]
Stops = tuple[int, list[int]]  # a route: its base, and its customers in driving order


@dataclass(frozen=True, eq=False)
class Attempt:
    """`before` is the node before each customer, or NOBODY for the unserved.

    Before a first stop is the number of customers plus the route's *base*: its depot, plus FLEET_STRIDE times its kind
    of vehicle.

    `prices` has a price for room in each depot, infinite where it is closed, and last one for room in the fleet.
    """

    before: Ints
    prices: Floats
    levels: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # [zone]
    profit: float = -math.inf  # until the plan is known to break no limit
    penalties: Floats = field(default_factory=lambda: np.full(3, 0.1))
    hope: float = -math.inf  # the profit of a plan that still breaks a limit, were that allowed

    @cached_property
    def depots(self) -> DepotSet:
        return frozenset(np.flatnonzero(np.isfinite(self.prices[:-1])).tolist())

    @cached_property
    def layout(self) -> Layout:
        return tuple(np.sort(bases(self.before)).tolist())

    @cached_property
    def vehicles(self) -> Ints:
        """At each depot."""
        return np.bincount(bases(self.before) % FLEET_STRIDE, minlength=len(self.prices) - 1)


def prices_for(depots: DepotSet, like: Floats) -> Floats:
    """Prices with just these depots open, taken from `like` where it has them."""
    prices, members = np.full(len(like), np.inf), [*depots, -1]
    prices[members] = np.where(np.isinf(like[members]), 0.0, like[members])
    return prices


def bases(before: Ints) -> Ints:
    return before[before >= len(before)] - len(before)


def count_fleets(before: Ints, kinds: int) -> Ints:
    """The routes of each kind of vehicle."""
    return np.bincount(bases(before) // FLEET_STRIDE, minlength=kinds)


def first_stops(before: Ints) -> Ints:
    """For each customer, the first stop of its route, or NOBODY."""
    count = len(before)
    first = np.where((before >= count) | (before == NOBODY), np.arange(count), before)
    while not np.array_equal(further := first[first], first):
        first = further
    return np.where(before == NOBODY, NOBODY, first)


def home_depots(before: Ints) -> Ints:
    """For each customer, the depot that serves it, or NOBODY."""
    return np.where(before == NOBODY, NOBODY, (before[first_stops(before)] - len(before)) % FLEET_STRIDE)


def used_depots(before: Ints) -> DepotSet:
    return frozenset((bases(before) % FLEET_STRIDE).tolist())


def whole_routes(before: Ints, customers: Mask, least_share: float = 0.0) -> Mask:
    """All stops of the routes that have more than `least_share` of their stops among `customers`."""
    served, first = before != NOBODY, first_stops(before)
    stops = np.bincount(first[served], minlength=len(before))
    chosen = np.bincount(first[served & customers], minlength=len(before))
    return served & (chosen > least_share * stops)[first]


def with_their_routes(before: Ints, customers: Mask) -> Mask:
    """These customers, and the rest of each route that more than brushes them."""
    return customers | whole_routes(before, customers, 0.15)


def without(before: Ints, customers: Mask) -> Ints:
    """The plan with these customers unserved, and the gaps in its routes closed."""
    before = before.copy()
    gone = np.concatenate([customers, [False]])
    while len(behind := np.flatnonzero(gone[np.minimum(before, len(before))] & (before != NOBODY))):
        before[behind] = before[before[behind]]
    before[customers] = NOBODY
    return before


def list_routes(before: Ints) -> list[Stops]:
    count = len(before)
    served = np.flatnonzero(before != NOBODY)
    after = dict(zip(before[served].tolist(), served.tolist(), strict=True))
    routes = []
    for first in np.flatnonzero(before >= count).tolist():
        stops = [first]
        while stops[-1] in after:
            stops.append(after[stops[-1]])
        routes.append((int(before[first]) - count, stops))
    return routes


def join_routes(count: int, routes: list[Stops]) -> Ints:
    """The reverse of `list_routes`, for `count` customers."""
    before = np.full(count, NOBODY)
    for base, stops in routes:
        before[stops] = [count + base, *stops[:-1]]
    return before
