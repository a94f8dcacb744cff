"""Where one more customer could go in a plan, with everything else left as it is."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from priceroute.model.lines import Costing, DepotLine, RouteLine
from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.reach import spatial_axes

Obstacle = Literal["route_too_long", "fleet_full", "vehicle_full", "depot_full"]


@dataclass(frozen=True)
class Opening:
    """The cheapest gap in a route, or a trip of its own (`route` is None), with the offer that earns most there."""

    depot: DepotLine
    route: RouteLine | None
    position: int  # how many stops come before
    cost: float  # driving, and the vehicle and the depot if they are not paid for yet
    length: float  # of the whole route afterwards
    markup: float
    quantity: float
    margin: float
    room: float  # in the vehicle or at the depot, whichever has less
    obstacle: Obstacle | None


class Openings:
    """Candidates are numbered: the plan's routes first, then a new trip from each depot that is not marked closed."""

    def __init__(self, problem: Problem, costing: Costing) -> None:
        self.problem, self.costing = problem, costing
        scenario, routes = problem.scenario, costing.routes
        self.customer_index = {customer.id: index for index, customer in enumerate(scenario.customers)}
        self.depot_index = {depot.id: index for index, depot in enumerate(scenario.depots)}
        fleet_is_full = scenario.fleet.vehicles is not None and len(routes) >= scenario.fleet.vehicles
        usable = np.flatnonzero(~problem.forced_closed).tolist()
        self.routes: list[RouteLine | None] = [*routes, *[None] * len(usable)]
        self.depots = np.array([*(self.depot_index[route.depot.id] for route in routes), *usable], dtype=int)
        self.is_new = np.arange(len(self.routes)) >= len(routes)

        paths = [*(self.path(route) for route in routes), *([depot, depot] for depot in usable)]
        self.starts = np.cumsum([0, *map(len, paths)])
        self._nodes = np.array([node for path in paths for node in path], dtype=int)
        tails, heads = self._nodes[:-1], self._nodes[1:]
        self._legs = np.where(tails == heads, 0.0, problem.distances.between(tails, heads))
        self._legs[self.starts[1:-1] - 1] = -np.inf  # there is no gap between one path's end and the next one's start
        self._axes = spatial_axes(problem.distances)
        self._path_axes = np.ascontiguousarray(self._axes[:, self._nodes])

        unpaid = np.array([line.depot.fixed_cost - line.fixed_cost for line in costing.depots])
        self.fixed = np.where(self.is_new, problem.vehicle_cost + unpaid[self.depots], 0.0)
        self.lengths = np.array([route.distance if route else 0.0 for route in self.routes])
        vehicle_room = tolerant(problem.capacity) - np.array([r.load if r else 0.0 for r in self.routes])
        depot_loads = np.array([line.load for line in costing.depots])
        depot_room = (tolerant(problem.depot_capacity) - depot_loads)[self.depots]
        self.room, self.depot_is_fuller = np.minimum(vehicle_room, depot_room), depot_room < vehicle_room
        self.longest, self.no_vehicle = tolerant(problem.max_route_distance), self.is_new & fleet_is_full

    def path(self, route: RouteLine) -> list[int]:
        """A route's nodes, from its depot back to it."""
        home, first = self.depot_index[route.depot.id], self.problem.depot_count
        return [home, *(first + self.customer_index[stop.customer.id] for stop in route.stops), home]

    def detours(self, customer: int) -> NDArray[np.float64]:
        """For every gap of every path. Each place is measured once, since a large plan asks this thousands of times."""
        distances, node = self.problem.distances, self.problem.depot_count + customer
        if distances.given is not None:
            return distances.given[self._nodes[:-1], node] + distances.given[node, self._nodes[1:]] - self._legs
        offsets = self._path_axes - self._axes[:, node, None]
        away = np.sqrt(np.einsum("ij,ij->j", offsets, offsets))
        if distances.on_globe:
            away = 2 * distances.radius * np.arcsin(np.minimum(away / 2, 1))
        return distances.detour_factor * (away[:-1] + away[1:]) - self._legs


class Choices:
    """One customer's openings; none needs a barred leg. It must have an offer, and some depot must be usable."""

    def __init__(self, openings: Openings, customer: int) -> None:
        self._all, self._customer, problem = openings, customer, openings.problem
        self._quantities = problem.quantity[customer, : problem.offer_count[customer]]
        self._detours = openings.detours(customer)
        self._shortest = np.minimum.reduceat(self._detours, openings.starts[:-1])
        self._drivable = self._shortest < np.inf
        driving = problem.cost_per_distance * np.where(self._drivable, self._shortest, 0.0)
        self._costs = np.where(self._drivable, driving + openings.fixed, np.inf)

    def cheapest(self, *, alone: bool = False) -> Opening | None:
        """With limits ignored; if `alone`, among the trips of its own."""
        costs = np.where(self._all.is_new, self._costs, np.inf) if alone else self._costs
        at = int(costs.argmin())
        return self._opening(at, len(self._quantities) - 1) if costs[at] < np.inf else None

    def best_allowed(self) -> Opening | None:
        """The most profitable that keeps all limits."""
        openings = self._all
        fits = (openings.room >= self._quantities[0]) & ~self._too_long & ~openings.no_vehicle
        allowed = np.flatnonzero(fits & self._drivable)
        if not len(allowed):
            return None
        offers = np.searchsorted(self._quantities, openings.room[allowed], side="right") - 1
        best = np.argmax(openings.problem.margin[self._customer, offers] - self._costs[allowed])
        return self._opening(allowed[best], offers[best])

    @cached_property
    def _too_long(self) -> NDArray[np.bool_]:
        return self._all.lengths + self._shortest > self._all.longest

    def _opening(self, at: int, offer: int) -> Opening:
        openings, problem = self._all, self._all.problem
        quantity, room = float(self._quantities[offer]), float(openings.room[at])
        obstacles: dict[Obstacle, bool] = {
            "route_too_long": self._too_long[at],
            "fleet_full": openings.no_vehicle[at],
            "depot_full" if openings.depot_is_fuller[at] else "vehicle_full": quantity > room,
        }
        return Opening(
            depot=openings.costing.depots[openings.depots[at]],
            route=openings.routes[at],
            position=int(self._detours[openings.starts[at] : openings.starts[at + 1] - 1].argmin()),
            cost=float(self._costs[at]),
            length=float(openings.lengths[at] + self._shortest[at]),
            markup=float(problem.markup[self._customer, offer]),
            quantity=quantity,
            margin=float(problem.margin[self._customer, offer]),
            room=room,
            obstacle=next((name for name, holds in obstacles.items() if holds), None),
        )
