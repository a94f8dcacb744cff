"""Where one more customer could go in a plan, with everything else left as it is."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from priceroute.model.costing import Costing, DepotLine, RouteLine
from priceroute.model.problem import Problem, tolerant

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
        self.fleet_is_full = scenario.fleet.vehicles is not None and len(routes) >= scenario.fleet.vehicles
        usable = np.flatnonzero(~problem.forced_closed).tolist()
        self._routes: list[RouteLine | None] = [*routes, *[None] * len(usable)]
        self._depots = np.array([*(self.depot_index[route.depot.id] for route in routes), *usable], dtype=int)
        self._is_new = np.arange(len(self._routes)) >= len(routes)

        paths = [*(self.path(route) for route in routes), *([depot, depot] for depot in usable)]
        self._first_legs = np.cumsum([0, *(len(path) - 1 for path in paths)])
        self._tails = np.array([node for path in paths for node in path[:-1]], dtype=int)
        self._heads = np.array([node for path in paths for node in path[1:]], dtype=int)
        self._legs = np.where(self._tails == self._heads, 0.0, problem.distances.between(self._tails, self._heads))

        unpaid = np.array([line.depot.fixed_cost - line.fixed_cost for line in costing.depots])
        self._fixed = np.where(self._is_new, problem.vehicle_cost + unpaid[self._depots], 0.0)
        self._lengths = np.array([route.distance if route else 0.0 for route in self._routes])
        self._vehicle_room = tolerant(problem.capacity) - np.array([r.load if r else 0.0 for r in self._routes])
        depot_loads = np.array([line.load for line in costing.depots])
        self._depot_room = (tolerant(problem.depot_capacity) - depot_loads)[self._depots]

    def path(self, route: RouteLine) -> list[int]:
        """A route's nodes, from its depot back to it."""
        home, first = self.depot_index[route.depot.id], self.problem.depot_count
        return [home, *(first + self.customer_index[stop.customer.id] for stop in route.stops), home]

    def best_for(self, customer: int) -> tuple[Opening, Opening | None, Opening]:
        """The cheapest opening with limits ignored; the most profitable that keeps them; the cheapest trip of its own.

        The customer must have an offer, and some depot must be usable.
        """
        problem = self.problem
        node, count, between = problem.depot_count + customer, problem.offer_count[customer], problem.distances.between
        detours = between(self._tails, node) + between(node, self._heads) - self._legs
        shortest = np.minimum.reduceat(detours, self._first_legs[:-1])
        costs = problem.cost_per_distance * shortest + self._fixed
        room = np.minimum(self._vehicle_room, self._depot_room)
        offers = np.searchsorted(problem.quantity[customer, :count], room, side="right") - 1
        too_long = self._lengths + shortest > tolerant(problem.max_route_distance)
        no_vehicle = self._is_new & self.fleet_is_full
        allowed = (offers >= 0) & ~too_long & ~no_vehicle

        def opening(at: np.intp, offer: int) -> Opening:
            quantity = float(problem.quantity[customer, offer])
            obstacles: dict[Obstacle, bool] = {
                "route_too_long": too_long[at],
                "fleet_full": no_vehicle[at],
                "depot_full" if self._depot_room[at] < self._vehicle_room[at] else "vehicle_full": quantity > room[at],
            }
            return Opening(
                depot=self.costing.depots[self._depots[at]],
                route=self._routes[at],
                position=int(np.argmin(detours[self._first_legs[at] : self._first_legs[at + 1]])),
                cost=float(costs[at]),
                length=float(self._lengths[at] + shortest[at]),
                markup=float(problem.markup[customer, offer]),
                quantity=quantity,
                margin=float(problem.margin[customer, offer]),
                room=float(room[at]),
                obstacle=next((name for name, holds in obstacles.items() if holds), None),
            )

        gains: NDArray[np.float64] = np.where(allowed, problem.margin[customer, offers] - costs, -np.inf)
        best = np.argmax(gains)
        return (
            opening(np.argmin(costs), count - 1),
            opening(best, offers[best]) if allowed.any() else None,
            opening(np.argmin(np.where(self._is_new, costs, np.inf)), count - 1),
        )
