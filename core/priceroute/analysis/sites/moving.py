"""What a plan earns if one of its depots stands elsewhere, with each of its routes kept as a ring."""

import numpy as np
from numpy.typing import NDArray

from priceroute.model.distances import Distances
from priceroute.model.lines import Costing, DepotLine
from priceroute.model.plan import Plan, Route
from priceroute.model.scenario import Scenario

_STEPS = 60


class Move:
    """One depot of a costed plan, tried at each of some customers' addresses."""

    def __init__(self, scenario: Scenario, costing: Costing, depot: int, customers: NDArray[np.intp]) -> None:
        self._line, fleet = costing.depots[depot], scenario.fleet
        distances, spots = Distances(scenario), len(scenario.depots) + customers[:, None]
        nodes = {customer.id: node for node, customer in enumerate(scenario.customers, len(scenario.depots))}
        self.profits = np.full(len(customers), costing.profit)
        self._first_stops = []
        longest = np.inf if fleet.max_route_distance is None else fleet.max_route_distance
        for route in self._line.routes:
            firsts = np.array([nodes[stop.customer.id] for stop in route.stops])
            lasts = np.roll(firsts, 1)
            lengths = distances.between(spots, firsts) + _all_but_each(distances.between(lasts, firsts))
            lengths += distances.between(lasts, spots)
            shortest = lengths.min(axis=1)
            fits = np.isfinite(shortest) & (shortest <= longest)
            saving = fleet.cost_per_distance * (route.distance - np.where(fits, shortest, 0))
            self.profits += np.where(fits, saving, -np.inf)
            self._first_stops.append(lengths.argmin(axis=1))

    def plan_at(self, plan: Plan, spot: int) -> Plan:
        """The plan with each ring entered where that is shortest."""
        firsts, routes = (int(first[spot]) for first in self._first_stops), list(plan.routes)
        for line, first in zip(self._line.routes, firsts, strict=True):
            depot, stops = routes[line.number - 1].depot, routes[line.number - 1].stops
            routes[line.number - 1] = Route(depot, stops[first:] + stops[:first])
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


def _all_but_each(legs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Without subtracting, because a leg may be infinite."""
    before, after = (np.concatenate([[0], np.cumsum(side)[:-1]]) for side in (legs, legs[::-1]))
    return before + after[::-1]
