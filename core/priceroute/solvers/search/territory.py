"""What the search knows about a scenario, shared by all threads."""

from functools import cached_property, lru_cache, partial

import numpy as np
from scipy.spatial import KDTree

from priceroute.model.problem import Problem, Tour
from priceroute.solvers.needs import kernels_for
from priceroute.solvers.search.attempt import Attempt, Mask, join_routes, list_routes
from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY, Floats, Instance, Ints
from priceroute.solvers.search.kernels.loading import rank_homes
from priceroute.solvers.search.kernels.state import HOMES
from priceroute.solvers.search.legs import measure_legs, measure_times
from priceroute.solvers.search.preparation import build_instance, tie_to_zones
from priceroute.solvers.search.rules import add_rules, list_fleets
from priceroute.solvers.search.zoning import Zoning

_KNOWN_PRICES = 16


class Territory:
    """The customers who can be served at all, numbered afresh, and the depots as the search sees them.

    Plans are annealed on `instance`. Estimates use `unzoned`, whose steps give every customer a price of its own.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        servable = np.flatnonzero(problem.offer_count)
        # Neighbours get close numbers, so that what one move reads lies together in memory.
        self.customers = servable[KDTree(problem.distances.points[problem.depot_count + servable]).indices]
        self.size = len(self.customers)
        nodes = np.concatenate([problem.depot_count + self.customers, np.arange(problem.depot_count)])
        self._legs = measure_legs(problem, nodes, self.size)
        self.distance = self._legs.between
        self.times, self.fleets = measure_times(problem, nodes, self._legs), list_fleets(problem)
        plain, self.thrifty_fleets = build_instance(problem, self.customers, self._legs, self.times)
        self.zoning = Zoning(problem, self.customers, plain)
        self.instance = self.unzoned = plain
        if kernels_for(problem.scenario) == "rules":
            self.instance = self.unzoned = add_rules(plain, problem, self.times, self.zoning)
        if problem.zone_count:
            self.instance = add_rules(tie_to_zones(plain, problem, self.customers), problem, self.times, self.zoning)
        self.depot_cost = np.where(problem.forced_open, 0.0, problem.depot_cost)  # what opening adds
        self.always_open = frozenset(np.flatnonzero((self.depot_cost == 0) & ~problem.forced_closed).tolist())
        self.optional = np.flatnonzero((self.depot_cost > 0) & ~problem.forced_closed).tolist()
        self._homes_at = lru_cache(_KNOWN_PRICES)(partial(_best_homes, self.instance))

    def nearest(self, seed: int, count: float) -> Mask:
        """A customer, and about `count` others around it."""
        apart = self.distance(np.array([seed]), np.arange(self.size))
        near = np.zeros(len(apart), bool)
        near[np.argpartition(apart, min(int(count), len(apart) - 1))[: int(count) + 1]] = near[seed] = True
        return near

    def around(self, customers: Mask) -> Mask:
        """These customers and their nearest neighbours."""
        wider = customers.copy()
        wider[self.instance.neighbours[customers, :3]] = True
        return wider

    @cached_property
    def neighbour_legs(self) -> Floats:
        """The distance from each customer to its nearer neighbours."""
        return self.distance(np.arange(self.size)[:, None], self.instance.neighbours[:, :20])

    @cached_property
    def local_cost(self) -> Floats:
        """Roughly what a stop adds to a route that is in the area anyway."""
        service = self.fleets["cost_per_minute"][self.thrifty_fleets[0]] * self.times.service
        return 0.6 * self.instance.cost_per_distance * self.neighbour_legs[:, :3].mean(axis=1) + service

    def best_homes(self, prices: Floats) -> tuple[Ints, Floats]:
        """For each customer the best open depots, and what a full vehicle's trip from each costs, room included."""
        return self._homes_at(prices[:-1].tobytes())

    def room_prices(self, prices: Floats) -> Floats:
        """What it costs to bring a unit to each customer."""
        return self.best_homes(prices)[1][:, 0] / self.instance.capacity + prices[-1]

    def level_values(self, prices: Floats) -> Floats:
        """[zone, level], by the estimate."""
        if not self.problem.zone_count:
            return np.zeros((0, 1))
        return self.zoning.values(self.room_prices(prices), self.local_cost)

    def from_tours(self, tours: list[Tour], blank: Attempt) -> Attempt:
        """With the prices of `blank`, and its levels for the zones that the tours leave out."""
        number = {customer: index for index, customer in enumerate(self.customers.tolist())}
        routes = [(depot + FLEET_STRIDE * fleet, [number[c] for c, _ in stops]) for depot, stops, fleet, _ in tours]
        levels, offers = blank.levels, np.full(self.size, NOBODY)
        if len(levels):
            offers[[c for _, stops in routes for c in stops]] = [offer for tour in tours for _, offer in tour.stops]
            levels = self.zoning.nearest_levels(offers, levels)
        return Attempt(join_routes(self.size, routes), blank.prices, levels)

    def to_tours(self, plan: Attempt, offers: Ints) -> list[Tour]:
        choices = list(zip(self.customers.tolist(), offers.tolist(), strict=True))
        return [
            Tour(base % FLEET_STRIDE, tuple([choices[stop] for stop in stops]), base // FLEET_STRIDE)
            for base, stops in list_routes(plan.before)
        ]


def _best_homes(instance: Instance, packed_prices: bytes) -> tuple[Ints, Floats]:
    prices, shape = np.frombuffer(packed_prices), (len(instance.customers), HOMES)
    depots, homes, trips = np.flatnonzero(np.isfinite(prices)), np.zeros(shape, np.int64), np.zeros(shape)
    rank_homes(instance, depots, prices[depots] * instance.capacity, homes, trips)
    return homes, trips
