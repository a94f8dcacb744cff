"""Proofs and the quick bound under the rules of an operation: hours, kinds of vehicle, zones and handling costs."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import priceroute
from benchmarks.bounds import bound_row
from benchmarks.exact import outcome
from benchmarks.tables import print_table
from priceroute import Scenario
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.solvers import prepare

_CUSTOMERS_PER_ZONE = 16


def _with_shifts(scenario: Scenario, minutes: float = 140) -> Scenario:
    """A full vehicle would take about 180 minutes. A third of the cost of driving is now paid by the hour."""
    rate = scenario.fleet.cost_per_distance
    fleet = scenario.fleet.replace(max_route_minutes=minutes, cost_per_distance=rate * 2 / 3, cost_per_hour=10 * rate)
    return scenario.replace(speed=60, service_minutes=8, fleet=fleet)


def _with_driving_times(scenario: Scenario) -> Scenario:
    straight = Distances(scenario).matrix()
    minutes = straight * np.random.default_rng(0).uniform(0.8, 1.4, straight.shape)
    return _with_shifts(scenario, 180).replace(duration_matrix=minutes.tolist())


def _with_kinds(scenario: Scenario) -> Scenario:
    """Vans without number, and too few of the two larger kinds."""

    def kind(name: str, size: float, vehicles: int | None) -> object:
        own = scenario.fleet
        costs = {"fixed_cost": own.fixed_cost * size**0.7, "cost_per_distance": own.cost_per_distance * size**0.5}
        return own.replace(name=name, capacity=own.capacity * size, vehicles=vehicles, **costs)

    few = 1 + len(scenario.customers) // 50
    return scenario.replace(fleet=kind("Van", 0.5, None), other_fleets=[kind("Truck", 1, few), kind("Lorry", 1.4, few)])


def _with_zones(scenario: Scenario) -> Scenario:
    """Strips from west to east, of equally many customers."""
    ranks = np.argsort(np.argsort([customer.x or 0 for customer in scenario.customers])) // _CUSTOMERS_PER_ZONE
    return scenario.replace(customers=[c.replace(zone=f"Z{n}") for c, n in zip(scenario.customers, ranks, strict=True)])


def _with_all(scenario: Scenario) -> Scenario:
    depots = [depot.replace(unit_cost=0.1 * (number % 4)) for number, depot in enumerate(scenario.depots)]
    return _with_zones(_with_kinds(_with_shifts(scenario, 180))).replace(depots=depots)


_RULES: dict[str, Callable[[Scenario], Scenario]] = {
    "none": lambda scenario: scenario,
    "short shifts": _with_shifts,
    "shifts, one-way driving times": _with_driving_times,
    "three kinds of vehicle": _with_kinds,
    "price zones": _with_zones,
    "shifts, kinds, zones, handling": _with_all,
}


def run(data: Path | None) -> None:
    prepare("exact")
    header = ("Customers", "Rules", "Status", "Profit", "Bound", "Gap", "Seconds")
    proofs = (
        [str(len(scenario.customers)), name, *outcome(priceroute.solve(scenario, "exact", 30))]
        for name, scenario in _scenarios(25, 3)
    )
    print_table("`exact` under the rules of an operation, 30 s at most", header, proofs)
    header = ("Customers", "Rules", "Search's profit", "Under 10% after", "At 3 s", "At 10 s")
    bounds = (bound_row(name, scenario, 5, (3, 10)) for name, scenario in _scenarios(150, 8))
    print_table("The quick bound under those rules, above the profit of a 5 s search", header, bounds)


def _scenarios(customers: int, depots: int) -> Iterator[tuple[str, Scenario]]:
    for name, add_rules in _RULES.items():
        yield name, add_rules(generate(customers, depots, 1400 + customers, segments=True))
