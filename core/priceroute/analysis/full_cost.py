"""Each served customer's share of all that a plan costs. The shares are estimates, and add up to the costs."""

from collections import Counter
from math import fsum
from typing import NamedTuple

import numpy as np

from priceroute.analysis.kinds import leg_costs, travel_cost
from priceroute.model.distances import Distances
from priceroute.model.lines import Costing, RouteLine, StopLine
from priceroute.model.scenario import Scenario


class Share(NamedTuple):
    """A customer bears its detour, its time at the stop and its handling. All other costs are shared by quantity."""

    stop: StopLine
    depot: str
    delivery: float
    depot_cost: float
    rate: float  # the shared cost of delivering one unit on its route
    unit_cost: float  # of handling one unit at its depot

    @property
    def cost(self) -> float:
        return self.delivery + self.depot_cost

    @property
    def profit(self) -> float:
        return self.stop.margin - self.cost


def full_costs(scenario: Scenario, costing: Costing) -> dict[str, Share]:
    """By customer's id, for a period. An open depot that ships nothing is borne by everyone."""
    distances, first, cycle = Distances(scenario), len(scenario.depots), costing.week.cycle
    nodes = {customer.id: node for node, customer in enumerate(scenario.customers, first)}
    idle = fsum(line.fixed_cost for line in costing.depots if not line.routes)
    of_all = iter(_by_quantity([stop for line in costing.depots for route in line.routes for stop in route.stops]))
    shares: dict[str, Share] = {}
    for home, line in enumerate(costing.depots):
        unit_cost, trips = line.depot.unit_cost or 0.0, Counter(route.fleet for route in line.routes)
        leases = {
            kind: n * (kind.cost_per_period or 0) * cycle / trips[kind] for kind, n in line.vehicles.items() if kind
        }
        of_depot = iter(_by_quantity([stop for route in line.routes for stop in route.stops]))
        for route in line.routes:
            path = [home, *(nodes[stop.customer.id] for stop in route.stops), home]
            detours = _detour_costs(scenario, route, path, distances)
            shared = route.cost - route.handling_cost + leases.get(route.fleet or scenario.fleet, 0) - fsum(detours)
            rate = shared / route.load if route.load else 0.0
            for stop, detour, part in zip(route.stops, detours, _by_quantity(route.stops), strict=True):
                _, _, delivery, depot_cost, mean_rate, _ = shares.get(stop.customer.id, (0, 0, 0.0, 0.0, 0.0, 0))
                depot_cost += line.fixed_cost * next(of_depot) + idle * next(of_all)
                delivery += (detour + shared * part + unit_cost * stop.drop) / cycle
                mean_rate += rate / (stop.customer.frequency * cycle)
                shares[stop.customer.id] = Share(stop, line.depot.id, delivery, depot_cost, mean_rate, unit_cost)
    return shares


def _detour_costs(scenario: Scenario, route: RouteLine, path: list[int], distances: Distances) -> list[float]:
    """What dropping each stop alone would save, but no more together than the route's distance and time cost."""
    fleet = route.fleet or scenario.fleet
    legs = leg_costs(distances, fleet, path[:-1], path[1:])
    detours = np.maximum(legs[:-1] + legs[1:] - leg_costs(distances, fleet, path[:-2], path[2:]), 0)
    stays = travel_cost(fleet, 0, [scenario.minutes_at(stop.customer) for stop in route.stops])
    on_the_road = max(route.driving_cost + route.time_cost - stays.sum(), 0)
    return (stays + detours * min(1, on_the_road / (detours.sum() or 1))).tolist()


def _by_quantity(stops: list[StopLine] | tuple[StopLine, ...]) -> list[float]:
    total = fsum(stop.drop for stop in stops)
    return [stop.drop / total if total else 1 / len(stops) for stop in stops]
