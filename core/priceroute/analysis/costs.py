"""The costs that lie between a plan's margin and its profit, by the names that tables and charts give them."""

from typing import NamedTuple

from priceroute.model.lines import Costing, RouteLine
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


def net_margin(scenario: Scenario, route: RouteLine, markup: float) -> float:
    """What one unit on this route earns, after its handling."""
    return scenario.pricing.w * markup - (route.depot.unit_cost or 0)


def route_cost(route: RouteLine) -> float:
    return sum(cost.of(route) for cost in ROUTE_COSTS.values())
