"""The rules that hold for whole routes, depots and zones, and how a costed plan breaks them."""

from collections import Counter
from collections.abc import Iterable, Iterator

from priceroute.model.lines import DepotLine, RouteLine, StopLine, Violation
from priceroute.model.places import Customer
from priceroute.model.pricing import Pricing
from priceroute.model.scenario import Scenario

# Loads and lengths may pass their limit by this share, so that rounding cannot spoil an exact fit.
TOLERANCE = 1e-9


def within(value: float, limit: float | None) -> bool:
    return limit is None or value <= limit + TOLERANCE * max(1, limit)


def fleet_violations(scenario: Scenario, routes: tuple[RouteLine, ...]) -> Iterator[Violation]:
    used = Counter((route.fleet or scenario.fleet).name for route in routes)
    for fleet in scenario.fleets:
        if fleet.vehicles is not None and used[fleet.name] > fleet.vehicles:
            kind = f' for "{fleet.name}"' if scenario.other_fleets else ""
            message = f"The plan has {used[fleet.name]} routes{kind}, but the fleet has {fleet.vehicles}."
            yield Violation("fleet_size", message)
    for route in routes:
        fleet = route.fleet or scenario.fleet
        if not within(route.load, fleet.capacity):
            message = f"Route {route.number} carries {route.load:,.8g}, but a vehicle holds {fleet.capacity:,.8g}."
            yield Violation("vehicle_capacity", message)
        if not within(route.distance, fleet.max_route_distance):
            message = (
                f"Route {route.number} is {route.distance:,.8g} long; the limit is {fleet.max_route_distance:,.8g}."
            )
            yield Violation("route_length", message)
        if not within(route.minutes or 0, fleet.max_route_minutes):
            message = (
                f"Route {route.number} takes {route.minutes:,.8g} minutes; a shift has {fleet.max_route_minutes:,.8g}."
            )
            yield Violation("route_minutes", message)


def zone_violations(scenario: Scenario, routes: tuple[RouteLine, ...]) -> Iterator[Violation]:
    for zone, levels in shared_levels(scenario.pricing, (stop for route in routes for stop in route.stops)).items():
        if not levels:
            level = "price change" if scenario.pricing.price_changes else "price"
            yield Violation("zone_levels", f'The customers of zone "{zone}" do not all get the same {level}.')


def shared_levels(pricing: Pricing, stops: Iterable[StopLine]) -> dict[str, list[float]]:
    """For each zone among the stops, the levels that give all of them their markup. Rounding can leave several."""
    levels: dict[str, list[float]] = {}
    for stop in stops:
        zone, today = stop.customer.zone, stop.customer.price_today
        if zone and stop.customer.markup is None:
            possible = levels.get(zone, pricing.levels)
            levels[zone] = [at for at in possible if abs(pricing.markup_at(at, today) - stop.markup) <= TOLERANCE]
    return levels


def place_violations(depots: tuple[DepotLine, ...], unserved: tuple[Customer, ...]) -> Iterator[Violation]:
    for line in depots:
        depot = line.depot
        if line.routes and depot.status == "closed":
            yield Violation("depot_closed", f'Depot "{depot.id}" is used, but is marked closed.')
        if not within(line.load, depot.capacity):
            message = f'Depot "{depot.id}" ships {line.load:,.8g}, but its capacity is {depot.capacity:,.8g}.'
            yield Violation("depot_capacity", message)
    for customer in unserved:
        if customer.status == "serve":
            yield Violation("customer_unserved", f'Customer "{customer.id}" is marked serve, but is not served.')
