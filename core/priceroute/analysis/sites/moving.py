"""What a plan earns if one of its depots stands elsewhere, with each of its routes kept as a ring."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from priceroute.analysis.kinds import travel_cost
from priceroute.model.distances import Distances
from priceroute.model.lines import Costing, DepotLine
from priceroute.model.plan import Plan
from priceroute.model.scenario import Scenario

_STEPS = 60


class Move:
    """One depot of a costed plan, tried at each of some customers' addresses."""

    def __init__(self, scenario: Scenario, costing: Costing, depot: int, customers: NDArray[np.intp]) -> None:
        self._line = costing.depots[depot]
        distances, spots = Distances(scenario), len(scenario.depots) + customers[:, None]
        nodes = {customer.id: node for node, customer in enumerate(scenario.customers, len(scenario.depots))}
        self.profits = np.full(len(customers), costing.profit)
        self._first_stops = []
        for route in self._line.routes:
            fleet, ring = route.fleet or scenario.fleet, np.array([nodes[stop.customer.id] for stop in route.stops])
            lengths, minutes = (_entered(legs, spots, ring) for legs in (distances.between, distances.minutes))
            minutes += sum(scenario.minutes_at(stop.customer) for stop in route.stops)
            fits = _within(lengths, fleet.max_route_distance) & _within(minutes, fleet.max_route_minutes)
            costs = np.where(fits, travel_cost(fleet, lengths, minutes), np.inf)
            if scenario.has_windows:  # the order stays, and so do the waits, roughly
                costs[:, 1:] = np.inf
                costs += fleet.cost_per_minute * sum(stop.wait for stop in route.stops)
            self.profits += (route.driving_cost + route.time_cost - costs.min(axis=1)) / costing.week.cycle
            self._first_stops.append(costs.argmin(axis=1))

    def plan_at(self, plan: Plan, spot: int) -> Plan:
        """The plan with each ring entered where that is cheapest."""
        firsts, routes = (int(first[spot]) for first in self._first_stops), list(plan.routes)
        for line, first in zip(self._line.routes, firsts, strict=True):
            route = routes[line.number - 1]
            routes[line.number - 1] = replace(route, stops=route.stops[first:] + route.stops[:first])
        return Plan(tuple(routes))


def middle_of_ends(scenario: Scenario, line: DepotLine) -> tuple[float, float]:
    """The point nearest in sum to the first and last stops of a depot's routes, by Weiszfeld's iteration."""
    ends = [route.stops[end].customer for route in line.routes for end in (0, -1)]
    points = np.array([[getattr(place, axis) for axis in scenario.axes] for place in ends])
    stretch = np.array([np.cos(np.radians(points[:, 1].mean())) if scenario.coordinates == "latlon" else 1, 1])
    middle, least = points.mean(axis=0), 1e-9 * (np.ptp(points) or 1)
    for _ in range(_STEPS):
        middle = np.average(points, axis=0, weights=1 / np.maximum(np.hypot(*((points - middle) * stretch).T), least))
    east, north = (float(f"{value:.7g}") for value in middle)
    return east, north


def _entered(
    legs: Callable[..., NDArray[np.float64]], spots: NDArray[np.intp], ring: NDArray[np.intp]
) -> NDArray[np.float64]:
    """The sum of a ring's legs from each spot (rows), with each stop as its first (columns)."""
    lasts = np.roll(ring, 1)
    out, back = np.where(spots == ring, 0, legs(spots, ring)), np.where(spots == lasts, 0, legs(lasts, spots))
    return out + _all_but_each(legs(lasts, ring)) + back


def _within(sums: NDArray[np.float64], limit: float | None) -> NDArray[np.bool_]:
    return np.isfinite(sums) if limit is None else sums <= limit


def _all_but_each(legs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Without subtracting, because a leg may be infinite."""
    before, after = (np.concatenate([[0], np.cumsum(side)[:-1]]) for side in (legs, legs[::-1]))
    return before + after[::-1]
