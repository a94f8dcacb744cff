"""A problem in the terms of the route bound: only what can be used, and loads in the largest vehicles."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.driving import leg_minutes
from priceroute.solvers.exact.graphs import shortest_ways
from priceroute.solvers.exact.route_bound.kernels.balancing import Sites, Zones
from priceroute.solvers.exact.route_bound.kernels.stage import Floats, Integers
from priceroute.solvers.reach import exceeds, fleets_in_use

ROUTES, LOAD, LENGTH, MINUTES = range(4)  # the amounts of a route
ROOM, WHOLE_VEHICLES, MOST_ROUTES, FEWEST_ROUTES, _FIRST_RAMP = range(5)
_RAMP_TOPS = (0.7, 0.25)  # between the lightest load that is limited and a full vehicle
RAMPS = slice(_FIRST_RAMP, _FIRST_RAMP + len(_RAMP_TOPS))
_MOST_VEHICLES_FOR_RAMPS = 8
# The heavier a row, the faster its dual moves against a customer's.
WEIGHTS = np.array([4, 4, 2, 2, *[3] * len(_RAMP_TOPS)], dtype=float)
_AVERAGE_WEIGHTS = {LOAD: 20.0, LENGTH: 20.0, MINUTES: 20.0}
_FLEET_WEIGHT = 2.0
_MOST_PATH_STEPS = 5e7


class Legs(NamedTuple):
    between: Floats  # [customer, customer]
    out: Floats  # [depot, customer]
    home: Floats  # [depot, customer]

    @property
    def symmetric(self) -> bool:
        return np.array_equal(self.out, self.home) and np.array_equal(self.between, self.between.T)

    def totals(self, depot: Integers, size: Integers, stops: Integers) -> Floats:
        """[route]"""
        ends = np.cumsum(size)
        legs = self.between[np.roll(stops, 1), stops]
        legs[ends - size] = self.out[depot, stops[ends - size]]
        return np.bincount(np.repeat(np.arange(len(size)), size), legs, len(size)) + self.home[depot, stops[ends - 1]]


class Region:
    """Each depot has a few rows: its routes' `rows[depot, kind] @ amounts`, plus `sites.usage` if open, are 0 at most.

    The RAMPS add up `ramps` of each route's load instead. Pricing keeps a route's limits only roughly, so the last
    rows hold the routes of each kind to them on average.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.customers, self.depots = np.flatnonzero(problem.offer_count), np.flatnonzero(~problem.forced_closed)
        self.kinds = fleets_in_use(problem)
        fleets = [problem.fleets[kind] for kind in self.kinds]
        self.vehicles = np.array([fleet.vehicles for fleet in fleets])
        self.length = self._legs(problem.distances.between)
        # Without hours, minutes cost nothing and have no limit, so any table will do.
        self.minutes = self._legs(partial(leg_minutes, problem)) if problem.has_hours else self.length
        self.symmetric = self.length.symmetric and (not problem.has_hours or self.minutes.symmetric)

        offered = np.arange(problem.margin.shape[1]) < problem.offer_count[self.customers, None]
        vehicle = float(tolerant(problem.capacity))
        self.margin: Floats = np.where(offered, problem.margin[self.customers], -np.inf)
        self.load: Floats = np.maximum.accumulate(problem.quantity[self.customers], axis=1) / vehicle
        self.size: Floats = tolerant(np.array([fleet.capacity for fleet in fleets])) / vehicle  # [kind]
        room, everything = tolerant(problem.depot_capacity[self.depots]) / vehicle, self.load[:, -1].sum() + 1e-9
        self.route_room: Floats = np.minimum(room, min(everything, 1.0))  # [depot]
        self.lost = float(problem.penalty[problem.offer_count == 0].sum())

        self.costs, self.limits = np.zeros((2, len(self.depots), len(fleets), 4))  # [depot, kind, amount]
        self.costs[:] = [(fleet.fixed_cost, 0, fleet.cost_per_distance, fleet.cost_per_minute) for fleet in fleets]
        self.costs[:, :, LOAD] = vehicle * problem.unit_cost[self.depots, None]
        self.limits[:] = tolerant(np.array([(np.inf, 1, fleet.max_distance, fleet.max_minutes) for fleet in fleets]))
        self.limits[:, :, LOAD] = np.minimum(self.route_room[:, None], self.size)
        self.reachable = self._within(self.length, LENGTH) & self._within(self.minutes, MINUTES)

        rows, usage = self._depot_rows(np.where(room < everything, room, 0))
        self.rows = np.concatenate([rows, self._average_rows()], axis=2)  # [depot, kind, row, amount]
        self.sites = Sites(
            cost=problem.depot_cost[self.depots],
            lower=problem.forced_open[self.depots].astype(float),
            upper=np.ones(len(self.depots)),
            usage=np.pad(usage, ((0, 0), (0, self.rows.shape[2] - usage.shape[1]))),
            least=np.where(problem.must_serve, -np.inf, -problem.penalty)[self.customers],
            fleet_weight=_FLEET_WEIGHT,
        )
        self.zones = self._zones()
        member, level = np.nonzero(self.zones.offer_at >= 0)
        customer = self.zones.customer[member]
        self.level_offers = problem.zone[self.customers[customer]], level, customer, self.zones.offer_at[member, level]

    def ramps(self, depot: np.ndarray | int, load: Floats) -> Floats:
        """[route, ramp]. A heavier route never counts less."""
        rise = ((load / self.route_room[depot])[:, None] - self._ramp_start[depot]) * self._ramp_slope[depot]
        return np.clip(rise, 0, 1) * WEIGHTS[RAMPS]

    def amounts(self, depot: Integers, size: Integers, stops: Integers, offers: Integers) -> Floats:
        """[route, amount]"""
        load = np.bincount(np.repeat(np.arange(len(size)), size), self.load[stops, offers], len(size))
        length = self.length.totals(depot, size, stops)
        minutes = self.minutes.totals(depot, size, stops) if self.problem.has_hours else np.zeros(len(size))
        return np.column_stack([np.ones(len(size)), load, length, minutes])

    def _legs(self, measure: Callable[[Integers, Integers], Floats]) -> Legs:
        nodes = self.problem.depot_count + self.customers
        between = np.empty((len(nodes), len(nodes)))
        for block in np.array_split(np.arange(len(nodes)), 16):
            between[block] = measure(nodes[block, None], nodes)
        return Legs(between, measure(self.depots[:, None], nodes), measure(nodes, self.depots[:, None]))

    def _within(self, legs: Legs, amount: int) -> np.ndarray:
        """[depot, kind, customer]: False where no route through the customer can keep this limit."""
        limits, trips = self.limits[:, :, amount, None], legs.out + legs.home
        if self.problem.scenario.matrices:  # a way round may be shorter
            trips = np.zeros(trips.shape)
            if np.isfinite(limits).any() and len(trips) * legs.between.size <= _MOST_PATH_STEPS:
                for depot, (out, home) in enumerate(zip(legs.out, legs.home, strict=True)):
                    trips[depot] = shortest_ways(legs.between.T, out) + shortest_ways(legs.between, home)
        return ~exceeds(trips[:, None], limits)

    def _depot_rows(self, room: Floats) -> tuple[Floats, Floats]:
        """`room` is 0 where there is no limit."""
        rows, usage = np.zeros((len(room), len(self.kinds), len(WEIGHTS), 4)), np.zeros((len(room), len(WEIGHTS)))
        full, part = np.divmod(room, 1)
        rows[:, :, [ROOM, WHOLE_VEHICLES], LOAD] = room[:, None, None] > 0
        rows[:, :, WHOLE_VEHICLES, ROUTES] = -np.minimum(part[:, None], self.size)
        rows[:, :, MOST_ROUTES, ROUTES], rows[:, :, FEWEST_ROUTES, ROUTES] = 1, -1
        usage[:, ROOM], usage[:, WHOLE_VEHICLES], usage[:, MOST_ROUTES] = (
            -room,
            (part - 1) * full,
            -self.problem.vehicles,
        )
        # With room for k whole routes and a part, a ramp from `room - k * top` up to `top` adds up to k at most.
        small = (room > 0) & (room < _MOST_VEHICLES_FOR_RAMPS)
        loads = np.maximum(room, 1)[:, None]
        whole = np.floor(loads)
        lightest = loads / (whole + 1)
        top = lightest + np.array(_RAMP_TOPS) * (1 - lightest)
        self._ramp_start = loads - whole * top
        self._ramp_slope = small[:, None] / np.maximum(top - self._ramp_start, 1e-6)
        usage[:, RAMPS] = -whole * small[:, None]
        return rows * WEIGHTS[:, None], usage * WEIGHTS

    def _average_rows(self) -> Floats:
        limited = np.argwhere(np.isfinite(self.limits[0])).tolist()
        rows = np.zeros((*self.limits.shape[:2], len(limited), 4))
        for row, (kind, amount) in enumerate(limited):
            limit = self.limits[:, kind, amount]
            scale = _AVERAGE_WEIGHTS[amount] / (self.size[kind] if amount == LOAD else limit)
            rows[:, kind, row, amount], rows[:, kind, row, ROUTES] = scale, -scale * limit
        return rows

    def _zones(self) -> Zones:
        zone = self.problem.zone[self.customers]
        members = np.flatnonzero(zone >= 0)
        members = members[np.argsort(zone[members], kind="stable")]
        offers = self.problem.offer_at[self.customers[members]] if len(members) else np.zeros((0, 0), dtype=np.int64)
        return Zones(np.searchsorted(zone[members], np.arange(self.problem.zone_count + 1)), members, offers)
