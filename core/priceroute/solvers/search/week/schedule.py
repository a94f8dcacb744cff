"""A week's plan as the search passes it around."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Tour
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Ints
from priceroute.solvers.search.kernels.week.instance import Instance

Mask = NDArray[np.bool_]
DEPOT, DAY, FLEET, SIZE = range(4)  # the columns of `routes`


@dataclass(frozen=True, eq=False)
class Schedule:
    """Every customer on it has all its visits, from one depot."""

    instance: Instance
    customers: Ints  # the problem's number for each of the instance's
    routes: Ints
    stops: Ints  # customers, route after route
    offers: Ints  # [customer]
    levels: Ints  # [zone]
    profit: float = -math.inf  # for a cycle, and less constants; minus infinity if it breaks a limit
    score: float = -math.inf  # the same with a fixed price on each broken limit
    penalties: Floats = field(default_factory=lambda: np.full(3, 3.0))  # in multiples of `stop_cost`

    @classmethod
    def of(cls, instance: Instance, customers: Ints, tours: list[Tour]) -> "Schedule":
        """Customers whose days or depots break a rule are left out, and each zone takes the level that suits most."""
        number = {customer: index for index, customer in enumerate(customers.tolist())}
        routes = np.array([(t.depot, t.day, t.fleet, len(t.stops)) for t in tours], np.int64).reshape(-1, 4)
        visits = np.array([(number[c], offer) for t in tours for c, offer in t.stops], np.int64).reshape(-1, 2)
        stops, offers = visits[:, 0].copy(), instance.customers["offer_count"] - 1
        offers[stops] = visits[:, 1]
        given = cls(instance, customers, routes, stops, offers, _closest_levels(instance, offers, stops))
        own, (depots, patterns, _) = instance.customers, given.services.T
        spans = zip(patterns.tolist(), own["first_pattern"].tolist(), own["end_pattern"].tolist(), strict=True)
        accepted = instance.patterns.tolist()
        misplaced = np.array([pattern not in accepted[first:end] for pattern, first, end in spans])
        misplaced[stops[depots[stops] != given.of_stops(DEPOT)]] = True
        return given.without(misplaced | ((own["home"] != NOBODY) & (own["home"] != depots))).at_levels(given.levels)

    def to_tours(self) -> list[Tour]:
        stops = list(zip(self.customers[self.stops].tolist(), self.offers[self.stops].tolist(), strict=True))
        rows = zip(self.routes.tolist(), np.cumsum(self.routes[:, SIZE]).tolist(), strict=True)
        return [Tour(depot, tuple(stops[end - size : end]), fleet, day) for (depot, day, fleet, size), end in rows]

    def of_stops(self, column: int) -> Ints:
        return np.repeat(self.routes[:, column], self.routes[:, SIZE])

    @cached_property
    def services(self) -> Ints:
        """[customer]: its depot or NOBODY, its days as bits, and its offer."""
        depots, patterns = np.full(len(self.offers), NOBODY), np.zeros(len(self.offers), np.int64)
        depots[self.stops] = self.of_stops(DEPOT)
        np.bitwise_or.at(patterns, self.stops, 1 << self.of_stops(DAY))
        return np.column_stack([depots, patterns, self.offers])

    @property
    def depot_of(self) -> Ints:
        return self.services[:, 0]

    @cached_property
    def vehicles(self) -> Ints:
        """[depot, kind]: as many as its busiest day needs."""
        instance, (depots, days, fleets, _) = self.instance, self.routes.T
        running = np.zeros((len(instance.depots), len(instance.fleets), instance.horizon), np.int64)
        np.add.at(running, (depots, fleets, days), 1)
        return running.max(axis=2)

    def without(self, customers: Mask) -> "Schedule":
        kept, routes = ~customers[self.stops], self.routes.copy()
        routes[:, SIZE] = np.bincount(np.repeat(np.arange(len(routes)), routes[:, SIZE])[kept], minlength=len(routes))
        return replace(self, routes=routes[routes[:, SIZE] > 0], stops=self.stops[kept], profit=-math.inf)

    def surplus(self, cap: Ints) -> Mask:
        """[route]: the shortest, of those for which there would be no vehicle."""
        depots, days, fleets, sizes = self.routes.T
        group = (depots * len(self.instance.fleets) + fleets) * self.instance.horizon + days
        order = np.lexsort((-sizes, group))
        rank = np.empty(len(order), np.int64)
        rank[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
        return rank >= cap[depots, fleets]

    def within(self, cap: Ints) -> "Schedule":
        """Without the customers of its surplus routes."""
        gone = np.zeros(len(self.offers), bool)
        gone[self.stops[np.repeat(self.surplus(cap), self.routes[:, SIZE])]] = True
        return self.without(gone)

    def at_levels(self, levels: Ints) -> "Schedule":
        """Without the customers who have no offer there."""
        zone = self.instance.customers["zone"]
        offered = self.instance.offer_at[np.arange(len(zone)), np.append(levels, 0)[zone]]
        return replace(self.without((zone != NOBODY) & (offered == NOBODY)), levels=levels)


def _closest_levels(instance: Instance, offers: Ints, served: Ints) -> Ints:
    """For a zone with nobody served, the level that earns most. None shuts out a customer who must be served."""
    own, offer_at = instance.customers, instance.offer_at
    margin = np.take_along_axis(instance.offer_margin, np.maximum(offer_at, 0), axis=1)
    merit = np.where(offer_at == NOBODY, 0, margin) / (np.abs(margin).sum() + 1e-300)
    merit[served] -= np.where(offer_at == NOBODY, offer_at.shape[1], np.abs(offer_at - offers[:, None]))[served]
    merit[(offer_at == NOBODY) & (own["must_serve"][:, None] > 0)] = -1e12
    by_zone = np.zeros((len(instance.zone_starts), offer_at.shape[1]))
    np.add.at(by_zone, own["zone"], merit)
    return by_zone[:-1].argmax(axis=1)
