"""The rules that hold for whole routes, depots and zones, and how a costed plan breaks them."""

from collections import Counter
from collections.abc import Iterable, Iterator

from priceroute.model.lines import Costing, DepotLine, RouteLine, StopLine, Violation
from priceroute.model.places import Customer, Depot
from priceroute.model.pricing import Pricing
from priceroute.model.scenario import Scenario
from priceroute.model.week import busiest_days
from priceroute.model.windows import clock_time

# Loads and lengths may pass their limit by this share, so that rounding cannot spoil an exact fit.
TOLERANCE = 1e-9


def within(value: float, limit: float | None) -> bool:
    return limit is None or value <= limit + TOLERANCE * max(1, limit)


def fleet_violations(scenario: Scenario, routes: tuple[RouteLine, ...]) -> Iterator[Violation]:
    used: Counter[str | None] = Counter()
    for (_, name), count in busiest_days((r.depot.id, (r.fleet or scenario.fleet).name, r.day) for r in routes).items():
        used[name] += count
    for fleet in scenario.fleets:
        if fleet.vehicles is not None and used[fleet.name] > fleet.vehicles:
            verb, noun = ("needs", "vehicles") if scenario.week.horizon > 1 else ("has", "routes")
            kind = f' for "{fleet.name}"' if scenario.other_fleets else ""
            message = f"The plan {verb} {used[fleet.name]} {noun}{kind}, but the fleet has {fleet.vehicles}."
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


def visit_violations(scenario: Scenario, costing: Costing) -> Iterator[Violation]:
    """A served customer gets all its visits, on days that it accepts, from one depot and at one price."""
    for name, visits in costing.visits_by_customer().items():
        (first_route, first), days = visits[0], tuple(sorted({route.day for route, _ in visits}))
        customer = first.customer
        if days not in (patterns := costing.week.patterns(customer.frequency, customer.visit_days)):
            given, example = (", ".join(map(str, own)) for own in (days, patterns[0]))
            yield Violation(
                "visit_days", f'Customer "{name}" is visited on days {given}; it takes days such as {example}.'
            )
        if any(route.depot is not first_route.depot for route, _ in visits):
            yield Violation("two_depots", f'Customer "{name}" is served from more than one depot.')
        if any(abs(stop.markup - first.markup) > TOLERANCE for _, stop in visits):
            yield Violation("two_prices", f'Customer "{name}" is charged more than one price.')
        if scenario.home_of(customer) not in (None, first_route.depot.id):
            yield Violation("depot_today", f'Customer "{name}" is served from "{customer.depot_today}" today.')


def late_arrivals(route: RouteLine) -> Iterator[tuple[Customer | Depot, float]]:
    """The places that a route reaches after their window, each with the time."""
    calls: list[tuple[Customer | Depot, float | None]] = [
        *((stop.customer, stop.arrival) for stop in route.stops),
        (route.depot, route.minutes),
    ]
    for place, minutes in calls:
        if place.window and not within(time := (route.departure or 0) + (minutes or 0), place.window[1]):
            yield place, time


def window_violations(routes: tuple[RouteLine, ...]) -> Iterator[Violation]:
    for route in routes:
        for place, time in late_arrivals(route):
            rule, verb = ("depot_window", "is back at") if place is route.depot else ("window", "reaches")
            times = f"at {clock_time(time)}, after its window ends at {clock_time((place.window or (0, 0))[1])}"
            yield Violation(rule, f'Route {route.number} {verb} "{place.id}" {times}.')


def zone_violations(scenario: Scenario, routes: tuple[RouteLine, ...]) -> Iterator[Violation]:
    for zone, levels in shared_levels(scenario.pricing, (stop for route in routes for stop in route.stops)).items():
        if not levels:
            level = "price change" if scenario.pricing.price_changes else "price"
            yield Violation("zone_levels", f'The customers of zone "{zone}" do not all get the same {level}.')


def shared_levels(pricing: Pricing, stops: Iterable[StopLine]) -> dict[str, list[float]]:
    """For each zone among the stops, the levels that give all of them their markup. Rounding can leave several."""
    levels: dict[str, list[float]] = {}
    for stop in stops:
        zone, customer = stop.customer.zone, stop.customer
        if zone and not customer.is_locked:
            possible = levels.get(zone, pricing.levels)
            levels[zone] = [at for at in possible if abs(pricing.markup_for(customer, at) - stop.markup) <= TOLERANCE]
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
