"""The costs that lie between a plan's margin and its profit, by the names that tables and charts give them."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from priceroute.model.costing import Accountant
from priceroute.model.lines import Costing, RouteLine
from priceroute.model.offers import Floats
from priceroute.model.places import Customer, Depot
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.scenario import Scenario


class Cost(NamedTuple):
    field: str  # of a costing and, for a cost of routes, of each route
    label: str

    def of(self, line: Costing | RouteLine) -> float:
        return getattr(line, self.field)


ROUTE_COSTS = {
    "Driving": Cost("driving_cost", "Driving cost"),
    "Time": Cost("time_cost", "Time cost"),
    "Vehicles": Cost("vehicle_cost", "Vehicle cost"),
    "Handling": Cost("handling_cost", "Handling cost"),
}
COSTS = {**ROUTE_COSTS, "Depots": Cost("depot_cost", "Depot cost"), "Penalties": Cost("penalty_cost", "Penalties")}


def costs_in_use(*scenarios: Scenario, among: dict[str, Cost] = COSTS) -> list[Cost]:
    """Without time and handling, unless one of the scenarios pays for them."""
    is_paid = {
        "Time": any(fleet.cost_per_hour for scenario in scenarios for fleet in scenario.fleets),
        "Handling": any(depot.unit_cost for scenario in scenarios for depot in scenario.depots),
    }
    return [cost for name, cost in among.items() if is_paid.get(name, True)]


def net_margin(scenario: Scenario, depot: Depot, customer: Customer, markup: float) -> float:
    """What one unit earns, after its handling."""
    return scenario.pricing.margin_for(customer, markup) - (depot.unit_cost or 0)


def routes_without(
    accountant: Accountant, routes: Sequence[RouteLine], gone: Collection[str]
) -> list[RouteLine | None]:
    """Each route costed again without these customers: None if it is left empty, or would drive a barred leg."""
    kept = [[Stop(s.customer.id, s.markup) for s in route.stops if s.customer.id not in gone] for route in routes]
    shorter = [
        Route(r.depot.id, tuple(own), r.fleet.name if r.fleet else None, r.day)
        for r, own in zip(routes, kept, strict=True)
    ]
    lines = accountant.evaluate(Plan(tuple(shorter))).routes if routes else ()
    paths = map(accountant.path, shorter)
    lengths = (accountant.distances.between(path[:-1], path[1:]).sum() for path in paths)
    return [line if line.stops and length < math.inf else None for line, length in zip(lines, lengths, strict=True)]


class Deliveries:
    """A plan's visits as arrays, for costing other quantities on the same routes. Quantities are for a period."""

    def __init__(self, scenario: Scenario, costing: Costing) -> None:
        self.depots = [line for line in costing.depots if line.routes]
        self.routes = [route for line in self.depots for route in line.routes]
        visits = costing.visits_by_customer()
        self.stops = [own[0][1] for own in visits.values()]  # one for each customer
        number = {id: position for position, id in enumerate(visits)}
        self.unit_margin = np.array(
            [net_margin(scenario, r.depot, s.customer, s.markup) for (r, s), *_ in visits.values()]
        )
        self.capacity = np.array([(route.fleet or scenario.fleet).capacity for route in self.routes])
        self.depot_capacity = np.array([np.inf if d.depot.capacity is None else d.depot.capacity for d in self.depots])
        self._customers = np.array([number[stop.customer.id] for route in self.routes for stop in route.stops], int)
        self._visits, self._cycle = np.array([stop.customer.frequency for stop in self.stops]), costing.week.cycle
        self._first_stops = np.cumsum([0, *(len(route.stops) for route in self.routes[:-1])])
        self._first_routes = np.cumsum([0, *(len(line.routes) for line in self.depots[:-1])])

    def by_route(self, amounts: Floats) -> Floats:
        """From each customer's amount in a period, along the last axis, to each route's on one trip."""
        drops = (amounts / self._visits)[..., self._customers]
        return np.add.reduceat(drops, self._first_stops, axis=-1) if self.routes else drops

    def by_depot(self, amounts: Floats) -> Floats:
        """From each route's amount to each depot's in a period."""
        return np.add.reduceat(amounts, self._first_routes, axis=-1) / self._cycle if self.routes else amounts
