"""A scenario as arrays: the form that solvers work on."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from priceroute.model.costing import Accountant
from priceroute.model.distances import Distances
from priceroute.model.fleet import Fleet
from priceroute.model.lines import DepotLine
from priceroute.model.offers import all_offers
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario
from priceroute.model.week import Days
from priceroute.model.windows import ALWAYS

Limit = TypeVar("Limit", float, NDArray[np.float64])


class Tour(NamedTuple):
    """A route by position: a depot's index, (customer's index, offer's index) in driving order, a fleet's, a day's."""

    depot: int
    stops: tuple[tuple[int, int], ...]
    fleet: int = 0
    day: int = 0


class Vehicles(NamedTuple):
    """A kind of vehicle, with infinity for a missing limit."""

    capacity: float
    vehicles: int  # never more than there are customers
    fixed_cost: float  # for a route
    cost_per_distance: float
    cost_per_minute: float
    max_distance: float
    max_minutes: float
    lease: float

    @classmethod
    def of(cls, fleet: Fleet, most: int, horizon: int = 1) -> "Vehicles":
        """Where there is only one day, each route needs a vehicle, so the lease is a cost of the route."""
        count = most if fleet.vehicles is None else min(fleet.vehicles, most)
        lease = float(fleet.cost_per_period or 0)
        costs = fleet.fixed_cost + lease * (horizon == 1), fleet.cost_per_distance, fleet.cost_per_minute
        longest, shift = (
            np.inf if limit is None else limit for limit in (fleet.max_route_distance, fleet.max_route_minutes)
        )
        return cls(fleet.capacity, count, *costs, longest, shift, lease * (horizon > 1))


class Problem:
    """Customers are counted from 0; customer `c` is node `depot_count + c`. A missing limit is infinity.

    Customer `c` has the offers `0 .. offer_count[c] - 1`, in rising order of both quantity and margin. Left out are
    markups that are not on offer, that fit no vehicle, or that need more room than another for no more margin: no best
    plan needs them. A skipped customer has no offers. Customers of one `kind` have the same offers, in proportion to
    their base demand, before those too large for a vehicle are cut off. A margin may be negative, and a barred leg
    is infinitely long.

    Customers of one `zone` share a level; it is -1 for those who share with nobody. A customer in a zone keeps every
    markup that fits a vehicle, so its offers rise in quantity but not always in margin. See `offer_at`.

    `quantity` and `margin` are for a period, and `drop` for one visit. Days are counted from 0. Solvers leave out the
    `sunk_cost`, which no plan can avoid: `depot_cost` is what each depot costs beyond its part of that.
    """

    def __init__(self, scenario: Scenario) -> None:
        depots, customers = scenario.depots, scenario.customers
        self.scenario = scenario
        self.distances = Distances(scenario)
        self.depot_count, self.customer_count = len(depots), len(customers)

        self.week, self.has_windows = scenario.week, scenario.has_windows
        self.fleets = tuple(Vehicles.of(fleet, len(customers), self.week.horizon) for fleet in scenario.fleets)
        self.has_hours = scenario.needs_times
        # With several kinds, these five describe a vehicle that has the best of each.
        available = [fleet for fleet in self.fleets if fleet.vehicles] or self.fleets
        self.capacity = max(fleet.capacity for fleet in available)
        self.vehicles = min(sum(fleet.vehicles for fleet in available), len(customers))
        self.cost_per_distance = min(fleet.cost_per_distance for fleet in available)
        self.vehicle_cost = min(fleet.fixed_cost for fleet in available)
        self.max_route_distance = max(fleet.max_distance for fleet in available)

        idle = [DepotLine(depot, (), write_off_periods=scenario.write_off_periods) for depot in depots]
        sunk = [0.0 if line.depot.status == "open" else line.fixed_cost for line in idle]
        self.depot_cost = np.array([line.cost_if(True) for line in idle], dtype=float) - sunk
        self.sunk_cost = float(sum(sunk))
        self.depot_capacity = np.array([np.inf if d.capacity is None else d.capacity for d in depots], dtype=float)
        self.unit_cost = np.array([depot.unit_cost or 0 for depot in depots], dtype=float)
        self.forced_open = np.array([depot.status == "open" for depot in depots], dtype=bool)
        self.forced_closed = np.array([depot.status == "closed" for depot in depots], dtype=bool)

        self.demand = np.array([customer.demand for customer in customers], dtype=float)
        self.visits = np.array([customer.frequency for customer in customers], dtype=float)
        self.must_serve = np.array([customer.status == "serve" for customer in customers], dtype=bool)
        self.penalty = np.array([customer.unserved_penalty for customer in customers], dtype=float)
        self.zone, self.zone_count = _number_zones(scenario)

        tied = self.zone >= 0
        self.offers = all_offers(scenario, tied).useful(tied)
        self.kind, markups, multipliers, _ = self.offers
        self.markup: NDArray[np.float64] = markups[self.kind]
        quantity = self.demand[:, None] * multipliers[self.kind]
        skipped = np.array([customer.status == "skip" for customer in customers], dtype=bool)
        usable = (quantity / self.visits[:, None] <= tolerant(self.capacity)) & ~skipped[:, None]
        self.offer_count: NDArray[np.int64] = usable.sum(axis=1, dtype=np.int64)
        self.quantity: NDArray[np.float64] = np.where(usable, quantity, 0.0)
        self.margin: NDArray[np.float64] = np.where(usable, self.offers.unit_margin[self.kind] * quantity, 0.0)

    @cached_property
    def drop(self) -> NDArray[np.float64]:
        return self.quantity / self.visits[:, None]

    @cached_property
    def patterns(self) -> list[tuple[Days, ...]]:
        """For each customer, the sets of days that it accepts. Here they are counted from 1, as in a plan."""
        return [self.week.patterns(customer.frequency, customer.visit_days) for customer in self.scenario.customers]

    @cached_property
    def windows(self) -> NDArray[np.float64]:
        """[node, opens or closes]"""
        return np.array([place.window or ALWAYS for place in self.scenario.places], dtype=float).reshape(-1, 2)

    @cached_property
    def home(self) -> NDArray[np.int64]:
        """[customer]: the only depot that may serve it, or -1."""
        depots = {depot.id: index for index, depot in enumerate(self.scenario.depots)}
        return np.array(
            [depots.get(self.scenario.home_of(c) or "", -1) for c in self.scenario.customers], dtype=np.int64
        )

    @cached_property
    def service_minutes(self) -> NDArray[np.float64]:
        return np.array([self.scenario.minutes_at(customer) for customer in self.scenario.customers], dtype=float)

    @cached_property
    def offer_at(self) -> NDArray[np.int64]:
        """[customer, level]: its offer at each of `pricing.levels`, or -1 where it has none."""
        kind, markups, *_ = all_offers(self.scenario)
        offers = np.full((self.customer_count, markups.shape[1]), -1, dtype=np.int64)
        for level, markup in enumerate(markups.T):
            matches = self.markup == markup[kind, None]
            offer = matches.argmax(axis=1)
            offers[:, level] = np.where(matches.any(axis=1) & (offer < self.offer_count), offer, -1)
        return offers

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
        names = [fleet.name for fleet in self.scenario.fleets] if len(self.fleets) > 1 else [None]
        return Plan(
            tuple(
                Route(
                    depots[depot].id,
                    tuple([Stop(customers[c].id, markup(c, o)) for c, o in stops]),
                    names[fleet],
                    day + 1,
                )
                for depot, stops, fleet, day in sorted(tours, key=lambda tour: (tour.day, tour))
            )
        )

    def to_tours(self, plan: Plan) -> list[Tour]:
        """What is usable of a plan, perhaps made for another scenario. It may still break limits.

        Each markup becomes the largest offer that needs no more room, so a valid plan stays valid and earns no less.
        """
        depots = {depot.id: index for index, depot in enumerate(self.scenario.depots) if depot.status != "closed"}
        fleets = {fleet.name: index for index, fleet in enumerate(self.scenario.fleets)}
        customers = self.scenario.customers
        servable = {customers[index].id: index for index in np.flatnonzero(self.offer_count).tolist()}
        waiting_on: defaultdict[int, dict[str, int]] = defaultdict(servable.copy)
        served: list[int] = []
        markups, routes = [], []
        for route in plan.routes:
            if route.depot in depots:
                first, waiting = len(served), waiting_on[day := (route.day - 1) % self.week.horizon]
                for stop in route.stops:
                    if stop.customer in waiting:
                        served.append(waiting.pop(stop.customer))
                        markups.append(stop.markup)
                routes.append((depots[route.depot], first, len(served), fleets.get(route.fleet, 0), day))
        dearer = np.count_nonzero(self.markup[served] >= np.array(markups)[:, None] - TOLERANCE, axis=1)
        stops = list(zip(served, (np.clip(dearer, 1, self.offer_count[served]) - 1).tolist(), strict=True))
        return [Tour(depot, tuple(stops[first:end]), *rest) for depot, first, end, *rest in routes if first < end]


def _number_zones(scenario: Scenario) -> tuple[NDArray[np.int64], int]:
    names = [c.zone if not c.is_locked and c.status != "skip" else None for c in scenario.customers]
    shared = [name for name, members in Counter(names).items() if name and members > 1]
    numbers: dict[str | None, int] = {name: number for number, name in enumerate(shared)}
    return np.array([numbers.get(name, -1) for name in names], dtype=np.int64), len(shared)


def tolerant(limit: Limit) -> Limit:
    """A limit with most of the costing's tolerance added, so that a solver accepts exact fits and no broken plan."""
    return limit + 0.9 * TOLERANCE * np.maximum(1.0, limit)
