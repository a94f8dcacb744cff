"""Where one more customer could go in a plan, with everything else left as it is."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from priceroute.analysis.kinds import available_kinds, vehicles_used
from priceroute.model.fleet import Fleet
from priceroute.model.lines import Costing, DepotLine, RouteLine
from priceroute.model.problem import Problem, Vehicles, tolerant
from priceroute.solvers.reach import spatial_axes

Obstacle = Literal["route_too_long", "shift_too_long", "fleet_full", "vehicle_full", "depot_full"]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Opening:
    """A gap in a route, or a trip of its own (`route` is None), with the offer that earns most there."""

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
    room: float  # in the vehicle or at the depot, whichever has less
    obstacle: Obstacle | None


class Openings:
    """Candidates are numbered: the plan's routes first, then a new trip from each usable depot by each kind."""

    def __init__(self, problem: Problem, costing: Costing) -> None:
        self.problem, self.costing = problem, costing
        scenario, routes = problem.scenario, costing.routes
        self.customer_index = {customer.id: index for index, customer in enumerate(scenario.customers)}
        self.depot_index = {depot.id: index for index, depot in enumerate(scenario.depots)}
        usable = np.flatnonzero(~problem.forced_closed).tolist()
        trips = [(depot, fleet) for depot in usable for fleet in available_kinds(scenario)]
        self.routes: list[RouteLine | None] = [*routes, *[None] * len(trips)]
        self.depots = np.array([*(self.depot_index[r.depot.id] for r in routes), *(d for d, _ in trips)], dtype=int)
        self.fleets = [*(route.fleet or scenario.fleet for route in routes), *(fleet for _, fleet in trips)]
        self.is_new = np.arange(len(self.routes)) >= len(routes)
        self._lay_out([*map(self.path, routes), *([depot, depot] for depot, _ in trips)])

        kinds = np.array([Vehicles.of(fleet, 0) for fleet in self.fleets], dtype=float)
        capacity, _, hire, self.per_distance, self.per_minute, longest, shift = kinds.reshape(-1, 7).T
        unpaid = np.array([line.depot.fixed_cost - line.fixed_cost for line in costing.depots])
        self.fixed = np.where(self.is_new, hire + unpaid[self.depots], 0.0)
        self.unit_costs, self.unit_cost_at = np.unique(problem.unit_cost[self.depots], return_inverse=True)
        so_far = np.array([(r.load, r.distance, r.minutes or 0) if r else (0, 0, 0) for r in self.routes], dtype=float)
        loads, self.lengths, self.minutes = so_far.reshape(-1, 3).T
        self.longest, self.shift, vehicle_room = tolerant(longest), tolerant(shift), tolerant(capacity) - loads
        depot_loads = np.array([line.load for line in costing.depots])
        depot_room = (tolerant(problem.depot_capacity) - depot_loads)[self.depots]
        self.room, self.depot_is_fuller = np.minimum(vehicle_room, depot_room), depot_room < vehicle_room
        used = vehicles_used(costing)
        is_full = [fleet.vehicles is not None and used[fleet.name] >= fleet.vehicles for fleet in self.fleets]
        self.no_vehicle = self.is_new & np.array(is_full, dtype=bool)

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

    def delays(self, customer: int) -> Floats:
        """The further minutes of driving, for every gap."""
        minutes, node = self.problem.distances.minutes, self.problem.depot_count + customer
        return minutes(self._nodes[:-1], node) + minutes(node, self._nodes[1:]) - self._drives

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
        if problem.has_hours and problem.distances.given_minutes is not None:  # the shortest may not be the quickest
            self._gaps = np.flatnonzero(self._detours < np.inf)
            at, further = openings.owners[self._gaps], self._detours[self._gaps]
            delays = openings.delays(customer)[self._gaps]
        else:
            shortest = np.minimum.reduceat(self._detours, openings.starts[:-1])
            at = np.flatnonzero(shortest < np.inf)
            further = shortest[at]
            delays = problem.distances.minutes_per_distance * further
        delays = delays + problem.service_minutes[customer]
        self._at, self._time_costs = at, openings.per_minute[at] * delays
        self._costs = openings.fixed[at] + openings.per_distance[at] * further + self._time_costs
        self._lengths, self._minutes = openings.lengths[at] + further, openings.minutes[at] + delays

    def __bool__(self) -> bool:
        return bool(len(self._at))

    def best(self, offers: NDArray[np.intp], *, alone: bool = False) -> Opening | None:
        """The most profitable with limits ignored; if `alone`, among the trips of its own."""
        among = np.flatnonzero(self._all.is_new[self._at]) if alone else np.arange(len(self._at))
        return self._best(among, offers, np.full(len(among), len(offers)))

    def best_allowed(self, offers: NDArray[np.intp]) -> Opening | None:
        """The most profitable that keeps all limits."""
        openings, at = self._all, self._at
        fitting = np.searchsorted(openings.problem.quantity[self._customer, offers], openings.room[at], side="right")
        in_time = (self._lengths <= openings.longest[at]) & (self._minutes <= openings.shift[at])
        among = np.flatnonzero((fitting > 0) & in_time & ~openings.no_vehicle[at])
        return self._best(among, offers, fitting[among])

    def _best(self, among: NDArray[np.intp], offers: NDArray[np.intp], fitting: NDArray[np.intp]) -> Opening | None:
        """Each of `among` may take the first `fitting` of the offers."""
        if not len(among):
            return None
        openings, problem = self._all, self._all.problem
        margins, quantities = problem.margin[self._customer, offers], problem.quantity[self._customer, offers]
        earned = margins - openings.unit_costs[:, None] * quantities
        rows = openings.unit_cost_at[self._at[among]]
        best = np.argmax(np.maximum.accumulate(earned, axis=1)[rows, fitting - 1] - self._costs[among])
        return self._opening(among[best], offers[earned[rows[best], : fitting[best]].argmax()])

    def _opening(self, choice: int, offer: int) -> Opening:
        openings, problem, at = self._all, self._all.problem, self._at[choice]
        quantity, room = float(problem.quantity[self._customer, offer]), float(openings.room[at])
        obstacles: dict[Obstacle, bool] = {
            "route_too_long": self._lengths[choice] > openings.longest[at],
            "shift_too_long": self._minutes[choice] > openings.shift[at],
            "fleet_full": openings.no_vehicle[at],
            "depot_full" if openings.depot_is_fuller[at] else "vehicle_full": quantity > room,
        }
        first, end = openings.starts[at], openings.starts[at + 1] - 1
        handling = float(problem.unit_cost[openings.depots[at]]) * quantity
        return Opening(
            depot=openings.costing.depots[openings.depots[at]],
            route=openings.routes[at],
            fleet=openings.fleets[at],
            position=int(self._detours[first:end].argmin() if self._gaps is None else self._gaps[choice] - first),
            cost=float(self._costs[choice]) + handling,
            time_cost=float(self._time_costs[choice]),
            handling_cost=handling,
            length=float(self._lengths[choice]),
            minutes=float(self._minutes[choice]),
            markup=float(problem.markup[self._customer, offer]),
            quantity=quantity,
            margin=float(problem.margin[self._customer, offer]),
            room=room,
            obstacle=next((name for name, holds in obstacles.items() if holds), None),
        )
