"""Each served customer's share of all that a plan costs. The shares are estimates, and add up to the costs."""

from math import fsum
from typing import NamedTuple

import numpy as np

from priceroute.model.distances import Distances
from priceroute.model.lines import Costing, RouteLine, StopLine
from priceroute.model.scenario import Scenario


class Share(NamedTuple):
    """A customer bears its own detour. The rest of its route's cost, and its depot's, is shared by quantity."""

    stop: StopLine
    depot: str
    delivery: float
    depot_cost: float
    rate: float  # the shared cost of delivering one unit on its route

    @property
    def cost(self) -> float:
        return self.delivery + self.depot_cost

    @property
    def profit(self) -> float:
        return self.stop.margin - self.cost


def full_costs(scenario: Scenario, costing: Costing) -> dict[str, Share]:
    """By customer's id. An open depot that ships nothing is borne by everyone."""
    distances, first = Distances(scenario), len(scenario.depots)
    nodes = {customer.id: node for node, customer in enumerate(scenario.customers, first)}
    stops = costing.stops
    idle = fsum(line.fixed_cost for line in costing.depots if not line.routes)
    of_all = dict(zip((stop.customer.id for stop in stops), _by_quantity(stops), strict=True))
    shares = {}
    for home, line in enumerate(costing.depots):
        of_depot = iter(_by_quantity([stop for route in line.routes for stop in route.stops]))
        for route in line.routes:
            path = [home, *(nodes[stop.customer.id] for stop in route.stops), home]
            detours = _detour_costs(route, path, distances, scenario.fleet.cost_per_distance)
            shared = route.driving_cost + route.vehicle_cost - fsum(detours)
            rate = shared / route.load if route.load else 0.0
            for stop, detour, part in zip(route.stops, detours, _by_quantity(route.stops), strict=True):
                depot_cost = line.fixed_cost * next(of_depot) + idle * of_all[stop.customer.id]
                shares[stop.customer.id] = Share(stop, line.depot.id, detour + shared * part, depot_cost, rate)
    return shares


def _detour_costs(route: RouteLine, path: list[int], distances: Distances, cost_per_distance: float) -> list[float]:
    """What dropping each stop alone would save, but no more together than the driving costs."""
    legs = distances.between(path[:-1], path[1:])
    detours = cost_per_distance * np.maximum(legs[:-1] + legs[1:] - distances.between(path[:-2], path[2:]), 0)
    return (detours * min(1, route.driving_cost / (detours.sum() or 1))).tolist()


def _by_quantity(stops: list[StopLine] | tuple[StopLine, ...]) -> list[float]:
    total = fsum(stop.quantity for stop in stops)
    return [stop.quantity / total if total else 1 / len(stops) for stop in stops]
