"""A scenario as arrays: the form that solvers work on."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from priceroute.model.costing import TOLERANCE, Accountant
from priceroute.model.distances import Distances
from priceroute.model.offers import all_offers
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.scenario import Scenario

Limit = TypeVar("Limit", float, NDArray[np.float64])


class Tour(NamedTuple):
    """A route by position: a depot's index, and (customer's index, offer's index) in driving order."""

    depot: int
    stops: tuple[tuple[int, int], ...]


class Problem:
    """Customers are counted from 0; customer `c` is node `depot_count + c`. A missing limit is infinity.

    Customer `c` has the offers `0 .. offer_count[c] - 1`, in rising order of both quantity and margin. Left out are
    markups that are not on offer, that fit no vehicle, or that need more room than another for no more margin: no best
    plan needs them. A skipped customer has no offers. Customers of one `kind` have the same offers, in proportion to
    their base demand, before those too large for a vehicle are cut off. A margin may be negative, and a barred leg
    is infinitely long.
    """

    def __init__(self, scenario: Scenario) -> None:
        fleet, depots, customers = scenario.fleet, scenario.depots, scenario.customers
        self.scenario = scenario
        self.distances = Distances(scenario)
        self.depot_count, self.customer_count = len(depots), len(customers)

        self.capacity = fleet.capacity
        self.vehicles = len(customers) if fleet.vehicles is None else min(fleet.vehicles, len(customers))
        self.cost_per_distance = fleet.cost_per_distance
        self.vehicle_cost = float(fleet.fixed_cost)
        self.max_route_distance = np.inf if fleet.max_route_distance is None else fleet.max_route_distance

        self.depot_cost = np.array([depot.fixed_cost for depot in depots], dtype=float)
        self.depot_capacity = np.array([np.inf if d.capacity is None else d.capacity for d in depots], dtype=float)
        self.forced_open = np.array([depot.status == "open" for depot in depots], dtype=bool)
        self.forced_closed = np.array([depot.status == "closed" for depot in depots], dtype=bool)

        self.demand = np.array([customer.demand for customer in customers], dtype=float)
        self.must_serve = np.array([customer.status == "serve" for customer in customers], dtype=bool)
        self.penalty = np.array([customer.unserved_penalty for customer in customers], dtype=float)

        self.offers = all_offers(scenario).useful()
        self.kind, markups, multipliers = self.offers
        self.markup: NDArray[np.float64] = markups[self.kind]
        quantity = self.demand[:, None] * multipliers[self.kind]
        skipped = np.array([customer.status == "skip" for customer in customers], dtype=bool)
        usable = (quantity <= tolerant(self.capacity)) & ~skipped[:, None]
        self.offer_count: NDArray[np.int64] = usable.sum(axis=1, dtype=np.int64)
        self.quantity: NDArray[np.float64] = np.where(usable, quantity, 0.0)
        self.margin: NDArray[np.float64] = np.where(usable, scenario.pricing.w * self.markup * quantity, 0.0)

    @cached_property
    def kind_offers(self) -> list[NDArray[np.float64]]:
        """For each kind, rows of (markup, multiplier), dearest first."""
        table = np.stack([self.offers.markup, self.offers.multiplier], axis=2)
        counts = np.count_nonzero(~np.isnan(self.offers.markup), axis=1).tolist()
        return [offers[:count] for offers, count in zip(table, counts, strict=True)]

    @cached_property
    def accountant(self) -> Accountant:
        return Accountant(self.scenario, self.distances)

    def to_plan(self, tours: Iterable[Tour]) -> Plan:
        depots, customers, markup = self.scenario.depots, self.scenario.customers, self.markup.item
        return Plan(
            tuple(
                Route(depots[depot].id, tuple([Stop(customers[c].id, markup(c, o)) for c, o in stops]))
                for depot, stops in sorted(tours)
            )
        )

    def to_tours(self, plan: Plan) -> list[Tour]:
        """What is usable of a plan, perhaps made for another scenario. It may still break limits.

        Each markup becomes the largest offer that needs no more room, so a valid plan stays valid and earns no less.
        """
        depots = {depot.id: index for index, depot in enumerate(self.scenario.depots) if depot.status != "closed"}
        customers = self.scenario.customers
        waiting = {customers[index].id: index for index in np.flatnonzero(self.offer_count).tolist()}
        served: list[int] = []
        markups, routes = [], []
        for route in plan.routes:
            if route.depot in depots:
                first = len(served)
                for stop in route.stops:
                    if stop.customer in waiting:
                        served.append(waiting.pop(stop.customer))
                        markups.append(stop.markup)
                routes.append((depots[route.depot], first, len(served)))
        dearer = np.count_nonzero(self.markup[served] >= np.array(markups)[:, None] - TOLERANCE, axis=1)
        stops = list(zip(served, (np.clip(dearer, 1, self.offer_count[served]) - 1).tolist(), strict=True))
        return [Tour(depot, tuple(stops[first:end])) for depot, first, end in routes if first < end]


def tolerant(limit: Limit) -> Limit:
    """A limit with most of the costing's tolerance added, so that a solver accepts exact fits and no broken plan."""
    return limit + 0.9 * TOLERANCE * np.maximum(1.0, limit)
