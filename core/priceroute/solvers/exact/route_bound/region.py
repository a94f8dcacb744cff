"""A problem in the terms of the route bound: only the places that can be used, and loads in vehicles."""

import numpy as np

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.exact.route_bound.kernels.balancing import Sites
from priceroute.solvers.exact.route_bound.kernels.paths import Floats

ROUTES, LOAD, LENGTH, OPEN = range(4)
ROOM, WHOLE_VEHICLES, FULL, LONG, MOST_ROUTES, FEWEST_ROUTES, FIRST_RAMP = range(7)
_RAMPS = (0.7, 0.25)  # where each tops out, between the lightest load that is limited and a full vehicle
_MOST_VEHICLES_FOR_RAMPS = 8
# The heavier a row, the faster its dual moves against a customer's.
WEIGHTS = np.array([4, 4, 20, 4, 2, 2, *[3] * len(_RAMPS)], dtype=float)
_FLEET_WEIGHT = 2.0


class Region:
    """Each depot has a few rows of the form `rows[depot, row] @ (routes, load, length, open) <= 0`.

    Pricing rounds loads down and ignores the longest route, so FULL and LONG hold a depot's routes to these limits on
    average. The last rows add up `ramps` of each route's load.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.customers, self.depots = np.flatnonzero(problem.offer_count), np.flatnonzero(~problem.forced_closed)
        nodes, between = problem.depot_count + self.customers, problem.distances.between
        self.distance = np.empty((len(nodes), len(nodes)))
        for block in np.array_split(np.arange(len(nodes)), 16):
            self.distance[block] = between(nodes[block, None], nodes)
        self.out, self.home = between(self.depots[:, None], nodes), between(nodes, self.depots[:, None])
        self.symmetric = np.array_equal(self.out, self.home) and np.array_equal(self.distance, self.distance.T)

        offered = np.arange(problem.margin.shape[1]) < problem.offer_count[self.customers, None]
        vehicle = float(tolerant(problem.capacity))
        self.margin: Floats = np.where(offered, problem.margin[self.customers], -np.inf)
        self.load: Floats = np.maximum.accumulate(problem.quantity[self.customers], axis=1) / vehicle
        room, everything = tolerant(problem.depot_capacity[self.depots]) / vehicle, self.load[:, -1].sum() + 1e-9
        self.route_room: Floats = np.minimum(room, min(everything, 1.0))  # [depot]
        self.lost = float(problem.penalty[problem.offer_count == 0].sum())

        self.rows = np.zeros((len(self.depots), len(WEIGHTS), 4))
        self._limit_routes()
        self._limit_depots(np.where(room < everything, room, 0))
        self.rows *= WEIGHTS[:, None]
        self.sites = Sites(
            cost=problem.depot_cost[self.depots],
            lower=problem.forced_open[self.depots].astype(float),
            upper=np.ones(len(self.depots)),
            usage=self.rows[:, :, OPEN].copy(),
            least=np.where(problem.must_serve, -np.inf, -problem.penalty)[self.customers],
            fleet_weight=_FLEET_WEIGHT,
        )

    def ramps(self, depot: np.ndarray | int, fill: Floats) -> Floats:
        """[route, ramp], for routes that fill this share of their `route_room`. A fuller one never counts less."""
        rise = (fill[:, None] - self._ramp_start[depot]) * self._ramp_slope[depot]
        return np.clip(rise, 0, 1) * WEIGHTS[FIRST_RAMP:]

    def _limit_routes(self) -> None:
        rows, longest = self.rows, float(tolerant(self.problem.max_route_distance))
        rows[:, FULL, LOAD], rows[:, FULL, ROUTES] = 1, -self.route_room
        if longest < np.inf:
            rows[:, LONG, LENGTH], rows[:, LONG, ROUTES] = 1 / longest, -1
        rows[:, MOST_ROUTES, ROUTES], rows[:, MOST_ROUTES, OPEN] = 1, -self.problem.vehicles
        rows[:, FEWEST_ROUTES, ROUTES] = -1

    def _limit_depots(self, room: Floats) -> None:
        """`room` is 0 where there is no limit."""
        rows, (full, part) = self.rows, np.divmod(room, 1)
        rows[:, ROOM, LOAD], rows[:, ROOM, OPEN] = room > 0, -room
        rows[:, WHOLE_VEHICLES] = np.transpose([-part, room > 0, np.zeros(len(room)), -(1 - part) * full])
        # With room for k whole routes and a part, a ramp from `room - k * top` up to `top` adds up to k at most.
        small = (room > 0) & (room < _MOST_VEHICLES_FOR_RAMPS)
        loads = np.maximum(room, 1)[:, None]
        whole = np.floor(loads)
        lightest = loads / (whole + 1)
        top = lightest + np.array(_RAMPS) * (1 - lightest)
        self._ramp_start = loads - whole * top
        self._ramp_slope = small[:, None] / np.maximum(top - self._ramp_start, 1e-6)
        rows[:, FIRST_RAMP:, OPEN] = -whole * small[:, None]
