"""Where one more customer could go in a plan, with everything else left as it is."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from priceroute.analysis.kinds import available_kinds
from priceroute.model.fleet import Fleet
from priceroute.model.lines import Costing, DepotLine, RouteLine
from priceroute.model.problem import Problem, Vehicles, tolerant
from priceroute.model.week import Days
from priceroute.model.windows import Segment, join
from priceroute.solvers.driving import drivable
from priceroute.solvers.reach import spatial_axes

Obstacle = Literal["window_missed", "route_too_long", "shift_too_long", "fleet_full", "vehicle_full", "depot_full"]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Opening:
    """A gap in a route, or a trip of its own (`route` is None), with the offer that earns most there.

    In a week, the money is for all its `days`, and the rest for the first of them that breaks a limit, if any does.
    """

    depot: DepotLine
    route: RouteLine | None
    fleet: Fleet
    position: int  # how many stops come before
    cost: float  # driving, time and handling, and the vehicle and the depot if they are not paid for yet
    time_cost: float
    handling_cost: float
    length: float  # of the whole route afterwards
    minutes: float  # likewise
    markup: float
    quantity: float
    margin: float
    room: float  # in the vehicle or, if that is the obstacle, at the depot
    obstacle: Obstacle | None
    day: int = 1
    days: Days = (1,)


class Openings:
    """Candidates are numbered: the plan's routes first, then a new trip from each usable depot by each kind, daily."""

    def __init__(self, problem: Problem, costing: Costing) -> None:
        self.problem, self.costing = problem, costing
        scenario, routes = problem.scenario, costing.routes
        self.customer_index = {customer.id: index for index, customer in enumerate(scenario.customers)}
        self.depot_index = {depot.id: index for index, depot in enumerate(scenario.depots)}
        usable = np.flatnonzero(~problem.forced_closed).tolist()
        days = range(1, costing.week.horizon + 1)
        trips = [(depot, fleet, day) for depot in usable for fleet in available_kinds(scenario) for day in days]
        self.routes: list[RouteLine | None] = [*routes, *[None] * len(trips)]
        self.depots = np.array([*(self.depot_index[r.depot.id] for r in routes), *(d for d, *_ in trips)], dtype=int)
        self.fleets = [*(route.fleet or scenario.fleet for route in routes), *(fleet for _, fleet, _ in trips)]
        self.days = np.array([*(route.day for route in routes), *(day for *_, day in trips)], dtype=int)
        self.is_new = np.arange(len(self.routes)) >= len(routes)
        self._lay_out([*map(self.path, routes), *([depot, depot] for depot, *_ in trips)])

        kinds = np.array([Vehicles.of(fleet, 0, len(days)) for fleet in self.fleets], dtype=float)
        capacity, _, hire, self.per_distance, self.per_minute, longest, shift, lease = kinds.reshape(-1, 8).T
        self.unpaid = np.array([0.0 if line.routes else line.cost_of_using for line in costing.depots])
        running, held = (
            Counter((r.depot.id, r.fleet, r.day) for r in routes),
            [line.vehicles for line in costing.depots],
        )
        is_busiest = [running[scenario.depots[d].id, fleet, day] == held[d].get(fleet, 0) for d, fleet, day in trips]
        needs_vehicle = np.array([False] * len(routes) + is_busiest, dtype=bool)
        self.hire, self.lease = hire * self.is_new, lease * needs_vehicle
        so_far = np.array([(r.load, r.distance, r.minutes or 0) if r else (0, 0, 0) for r in self.routes], dtype=float)
        loads, self.lengths, self.minutes = so_far.reshape(-1, 3).T
        self.longest, self.shift, self.room = tolerant(longest), tolerant(shift), tolerant(capacity) - loads
        depot_loads = np.array([line.load for line in costing.depots])
        self.depot_room = tolerant(problem.depot_capacity) - depot_loads
        used = costing.vehicles
        is_full = [fleet.vehicles is not None and used[fleet.name] >= fleet.vehicles for fleet in self.fleets]
        self.no_vehicle = needs_vehicle & np.array(is_full, dtype=bool)

    def path(self, route: RouteLine) -> list[int]:
        """A route's nodes, from its depot back to it."""
        home, first = self.depot_index[route.depot.id], self.problem.depot_count
        return [home, *(first + self.customer_index[stop.customer.id] for stop in route.stops), home]

    def detours(self, customer: int) -> Floats:
        """For every gap of every path. Each place is measured once, since a large plan asks this thousands of times."""
        distances, node = self.problem.distances, self.problem.depot_count + customer
        if distances.given is not None:
            return distances.given[self._nodes[:-1], node] + distances.given[node, self._nodes[1:]] - self._legs
        offsets = self._path_axes - self._axes[:, node, None]
        away = np.sqrt(np.einsum("ij,ij->j", offsets, offsets))
        if distances.on_globe:
            away = 2 * distances.radius * np.arcsin(np.minimum(away / 2, 1))
        return distances.detour_factor * (away[:-1] + away[1:]) - self._legs

    def delays(self, customer: int, gaps: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """For these gaps: how many minutes longer the route takes, and by how many it then misses windows."""
        problem, node = self.problem, self.problem.depot_count + customer
        there, onward = (
            problem.distances.minutes(self._nodes[gaps], node),
            problem.distances.minutes(node, self._nodes[gaps + 1]),
        )
        if not problem.has_windows:
            return there + onward - self._drives[gaps] + problem.service_minutes[customer], np.zeros(len(gaps))
        heads, tails = self._segments
        whole = join(join(Segment(*heads[gaps].T), there, self._segment(node)), onward, Segment(*tails[gaps + 1].T))
        return whole.duration - self.minutes[self.owners[gaps]], whole.lateness

    @cached_property
    def _segments(self) -> tuple[Floats, Floats]:
        """For every node of every path, the segment that ends there and the one that begins there."""
        heads, drives = [self._segment(node) for node in self._nodes.tolist()], drivable(self._drives)
        tails = heads.copy()
        for first, end in pairwise(self.starts.tolist()):
            for ahead, behind in zip(range(first + 1, end - 1), range(end - 2, first, -1), strict=True):
                heads[ahead] = join(heads[ahead - 1], drives[ahead - 1], heads[ahead])
                tails[behind] = join(tails[behind], drives[behind], tails[behind + 1])
        return np.array(heads), np.array(tails)

    def _segment(self, node: int) -> Segment:
        problem, (opens, closes) = self.problem, self.problem.windows[node]
        stay = problem.service_minutes[node - problem.depot_count] if node >= problem.depot_count else 0.0
        return Segment(stay, 0.0, opens, tolerant(closes))

    def _lay_out(self, paths: list[list[int]]) -> None:
        """End to end, so that all gaps are measured at once."""
        distances = self.problem.distances
        self.starts = np.cumsum([0, *map(len, paths)])
        self.owners = np.repeat(np.arange(len(paths)), np.diff(self.starts))[:-1]  # the candidate of each gap
        self._nodes = np.array([node for path in paths for node in path], dtype=int)
        tails, heads, between_paths = self._nodes[:-1], self._nodes[1:], self.starts[1:-1] - 1
        self._legs = np.where(tails == heads, 0.0, distances.between(tails, heads))
        self._drives = np.where(tails == heads, 0.0, distances.minutes(tails, heads))
        self._legs[between_paths], self._drives[between_paths] = -np.inf, 0.0  # those are no gaps
        self._axes = spatial_axes(distances)
        self._path_axes = np.ascontiguousarray(self._axes[:, self._nodes])


class Choices:
    """One customer's openings; none needs a barred leg. Some depot must be usable.

    Offers are given by their numbers in the `Problem`, in rising order; there must be one.
    """

    def __init__(self, openings: Openings, customer: int) -> None:
        self._all, self._customer, problem = openings, customer, openings.problem
        self._detours = openings.detours(customer)
        self._gaps: NDArray[np.intp] | None = None
        if problem.has_windows or (problem.has_hours and problem.distances.given_minutes is not None):
            self._gaps = np.flatnonzero(self._detours < np.inf)  # the shortest may not be the quickest
            at, further = openings.owners[self._gaps], self._detours[self._gaps]
            delays, self._lateness = openings.delays(customer, self._gaps)
        else:
            shortest = np.minimum.reduceat(self._detours, openings.starts[:-1])
            at = np.flatnonzero(shortest < np.inf)
            further, self._lateness = shortest[at], np.zeros(len(at))
            delays = problem.distances.minutes_per_distance * further + problem.service_minutes[customer]
        self._at, self._time_costs = at, openings.per_minute[at] * delays
        self._costs = openings.hire[at] + openings.per_distance[at] * further + self._time_costs
        self._lengths, self._minutes = openings.lengths[at] + further, openings.minutes[at] + delays
        self._patterns = np.array(problem.patterns[customer]) - 1

    def __bool__(self) -> bool:
        return self.best(np.zeros(1, np.intp)) is not None

    def best(self, offers: NDArray[np.intp], *, alone: bool = False) -> Opening | None:
        """The most profitable with limits ignored; if `alone`, among the trips of its own."""
        return self._best(np.flatnonzero(self._all.is_new[self._at] | (not alone)), offers, needs_room=False)

    def best_allowed(self, offers: NDArray[np.intp]) -> Opening | None:
        """The most profitable that keeps all limits."""
        openings, at = self._all, self._at
        in_time = (self._lengths <= openings.longest[at]) & (self._minutes <= openings.shift[at])
        return self._best(
            np.flatnonzero(in_time & (self._lateness <= 0) & ~openings.no_vehicle[at]), offers, needs_room=True
        )

    def _best(self, among: NDArray[np.intp], offers: NDArray[np.intp], *, needs_room: bool) -> Opening | None:
        """For each offer, the cheapest choice of each depot and day; then the best depot and pattern of days."""
        if not len(among):
            return None
        openings, problem, week = self._all, self._all.problem, self._all.costing.week
        group = openings.depots[self._at[among]] * week.horizon + openings.days[self._at[among]] - 1
        among, group = among[order := np.argsort(group, kind="stable")], group[order]
        at, (groups, starts) = self._at[among], np.unique(group, return_index=True)
        quantity, drop = (table[self._customer, offers, None] for table in (problem.quantity, problem.drop))
        costs = self._costs[among] / week.cycle + openings.lease[at] / self._patterns.shape[1]
        costs = np.where(needs_room & (drop > openings.room[at]), np.inf, costs)
        cheapest = np.full((len(offers), problem.depot_count * week.horizon), np.inf)
        cheapest[:, groups] = np.minimum.reduceat(costs, starts, axis=1)
        earned = problem.margin[self._customer, offers, None] - problem.unit_cost * quantity - openings.unpaid
        earned[needs_room & (quantity > openings.depot_room)] = -np.inf
        gains = earned[:, :, None] - cheapest.reshape(len(offers), -1, week.horizon)[:, :, self._patterns].sum(axis=3)
        offer, depot, pattern = np.unravel_index(gains.argmax(), gains.shape)
        if gains[offer, depot, pattern] == -np.inf:
            return None
        days = depot * week.horizon + self._patterns[pattern]
        return self._opening(
            [among[np.where(group == day, costs[offer], np.inf).argmin()] for day in days], int(offers[offer])
        )

    def _opening(self, choices: list[int], offer: int) -> Opening:
        openings, problem, cycle = self._all, self._all.problem, self._all.costing.week.cycle
        obstacles = [self._obstacle(choice, offer) for choice in choices]
        choice, obstacle = next((pair for pair in zip(choices, obstacles, strict=True) if pair[1]), (choices[0], None))
        at, everywhere = self._at[choice], self._at[choices]
        first, end, depot = openings.starts[at], openings.starts[at + 1] - 1, openings.depots[at]
        quantity = float(problem.quantity[self._customer, offer])
        handling = float(problem.unit_cost[depot]) * quantity
        leases = {openings.fleets[own]: openings.lease[own] for own in everywhere if openings.lease[own]}
        return Opening(
            depot=openings.costing.depots[depot],
            route=openings.routes[at],
            fleet=openings.fleets[at],
            position=int(self._detours[first:end].argmin() if self._gaps is None else self._gaps[choice] - first),
            cost=float(self._costs[choices].sum() / cycle + sum(leases.values()) + openings.unpaid[depot]) + handling,
            time_cost=float(self._time_costs[choices].sum() / cycle),
            handling_cost=handling,
            length=float(self._lengths[choice]),
            minutes=float(self._minutes[choice]),
            markup=float(problem.markup[self._customer, offer]),
            quantity=quantity,
            margin=float(problem.margin[self._customer, offer]),
            room=float(openings.depot_room[depot] if obstacle == "depot_full" else openings.room[at]),
            obstacle=obstacle,
            day=int(openings.days[at]),
            days=tuple(openings.days[everywhere].tolist()),
        )

    def _obstacle(self, choice: int, offer: int) -> Obstacle | None:
        openings, problem, at = self._all, self._all.problem, self._at[choice]
        in_vehicle, at_depot = (
            openings.room[at] * problem.visits[self._customer],
            openings.depot_room[openings.depots[at]],
        )
        obstacles: dict[Obstacle, bool] = {
            "window_missed": self._lateness[choice] > 0,
            "route_too_long": self._lengths[choice] > openings.longest[at],
            "shift_too_long": self._minutes[choice] > openings.shift[at],
            "fleet_full": openings.no_vehicle[at],
            "depot_full" if at_depot < in_vehicle else "vehicle_full": problem.quantity[self._customer, offer]
            > min(in_vehicle, at_depot),
        }
        return next((name for name, holds in obstacles.items() if holds), None)
