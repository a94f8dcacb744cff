"""The one function that costs a plan and lists the rules it breaks. Every figure a user sees comes from here."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum, inf

from priceroute.model.distances import Distances
from priceroute.model.places import Customer, Depot
from priceroute.model.plan import Plan, Route
from priceroute.model.scenario import Scenario

# Loads and lengths may pass their limit by this share, so that rounding cannot spoil an exact fit.
TOLERANCE = 1e-9


@dataclass(frozen=True, slots=True)
class Violation:
    """A broken rule: a short fixed name for programs, and a sentence for people."""

    rule: str
    message: str


@dataclass(frozen=True, slots=True)
class StopLine:
    customer: Customer
    markup: float
    price: float
    quantity: float
    margin: float
    leg: float  # the distance from the previous stop, or from the depot

    @property
    def change(self) -> float | None:
        """The price over today's, less 1."""
        today = self.customer.price_today
        return None if today is None else round(self.price / today - 1, 12) + 0.0


@dataclass(frozen=True, slots=True)
class RouteLine:
    number: int  # from 1, in the plan's order
    depot: Depot
    stops: tuple[StopLine, ...]
    load: float
    distance: float
    margin: float
    driving_cost: float
    vehicle_cost: float

    @property
    def profit(self) -> float:
        return self.margin - self.driving_cost - self.vehicle_cost


@dataclass(frozen=True, slots=True)
class DepotLine:
    depot: Depot
    routes: tuple[RouteLine, ...]

    @property
    def is_open(self) -> bool:
        return bool(self.routes) or self.depot.status == "open"

    @property
    def load(self) -> float:
        return fsum(route.load for route in self.routes)

    @property
    def fixed_cost(self) -> float:
        return self.depot.fixed_cost if self.is_open else 0.0

    @property
    def profit(self) -> float:
        return fsum(route.profit for route in self.routes) - self.fixed_cost


@dataclass(frozen=True, slots=True)
class Costing:
    """A plan's money, line by line. `depots` has every depot, open or not."""

    routes: tuple[RouteLine, ...]
    depots: tuple[DepotLine, ...]
    unserved: tuple[Customer, ...]
    violations: tuple[Violation, ...]

    @property
    def stops(self) -> tuple[StopLine, ...]:
        return tuple(stop for route in self.routes for stop in route.stops)

    @property
    def open_depots(self) -> tuple[Depot, ...]:
        return tuple(line.depot for line in self.depots if line.is_open)

    @property
    def distance(self) -> float:
        return fsum(route.distance for route in self.routes)

    @property
    def average_markup(self) -> float | None:
        """The plain mean over served customers."""
        stops = self.stops
        return fsum(stop.markup for stop in stops) / len(stops) if stops else None

    @property
    def margin(self) -> float:
        return fsum(route.margin for route in self.routes)

    @property
    def depot_cost(self) -> float:
        return fsum(line.fixed_cost for line in self.depots)

    @property
    def driving_cost(self) -> float:
        return fsum(route.driving_cost for route in self.routes)

    @property
    def vehicle_cost(self) -> float:
        return fsum(route.vehicle_cost for route in self.routes)

    @property
    def penalty_cost(self) -> float:
        return fsum(customer.unserved_penalty for customer in self.unserved)

    @property
    def profit(self) -> float:
        return self.margin - self.depot_cost - self.driving_cost - self.vehicle_cost - self.penalty_cost


def evaluate(scenario: Scenario, plan: Plan) -> Costing:
    """Cost any plan, right or wrong. Places that the scenario lacks are reported and left out of the sums."""
    ledger = _Ledger(scenario)
    costed = (ledger.cost_route(number, route) for number, route in enumerate(plan.routes, 1))
    routes = tuple(line for line in costed if line)
    by_depot = defaultdict(list)
    for route in routes:
        by_depot[route.depot.id].append(route)
    depots = tuple(DepotLine(depot, tuple(by_depot[depot.id])) for depot in scenario.depots)
    unserved = tuple(customer for customer in scenario.customers if customer.id not in ledger.served)
    violations = (*ledger.violations, *_fleet_violations(scenario, routes), *_place_violations(depots, unserved))
    return Costing(routes, depots, unserved, violations)


def within(value: float, limit: float | None) -> bool:
    return limit is None or value <= limit + TOLERANCE * max(1, limit)


class _Ledger:
    """Costs routes one by one, noting who was served and what was wrong with the stops."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.distances = Distances(scenario)
        self.depot_nodes = {depot.id: node for node, depot in enumerate(scenario.depots)}
        self.customers = {c.id: (node, c) for node, c in enumerate(scenario.customers, len(scenario.depots))}
        self.served: set[str] = set()
        self.violations: list[Violation] = []

    def cost_route(self, number: int, route: Route) -> RouteLine | None:
        if route.depot not in self.depot_nodes:
            self._note("unknown_depot", f'Route {number} starts at "{route.depot}", which is not a depot.')
            return None
        if not route.stops:
            self._note("empty_route", f"Route {number} has no stops.")
        for stop in route.stops:
            if stop.customer not in self.customers:
                self._note("unknown_customer", f'Route {number} visits "{stop.customer}", which is not a customer.')
        visits = [(*self.customers[s.customer], s.markup) for s in route.stops if s.customer in self.customers]
        home = self.depot_nodes[route.depot]
        nodes = [node for node, _, _ in visits]
        legs = self.distances.between([home, *nodes], [*nodes, home]).tolist() if nodes else []
        if inf in legs:
            legs = self._without_barred_legs(number, [home, *nodes, home], legs)
        stops = tuple(self._cost_stop(c, markup, leg) for (_, c, markup), leg in zip(visits, legs, strict=False))
        fleet, distance = self.scenario.fleet, fsum(legs)
        return RouteLine(
            number=number,
            depot=self.scenario.depots[home],
            stops=stops,
            load=fsum(stop.quantity for stop in stops),
            distance=distance,
            margin=fsum(stop.margin for stop in stops),
            driving_cost=fleet.cost_per_distance * distance,
            vehicle_cost=fleet.fixed_cost,
        )

    def _without_barred_legs(self, number: int, path: list[int], legs: list[float]) -> list[float]:
        places = self.scenario.places
        for start, end, leg in zip(path, path[1:], legs, strict=False):
            if leg == inf:
                between = f'from "{places[start].id}" to "{places[end].id}"'
                self._note("barred_leg", f"Route {number} drives {between}, and the matrix bars that leg.")
        return [0.0 if leg == inf else leg for leg in legs]

    def _cost_stop(self, customer: Customer, markup: float, leg: float) -> StopLine:
        pricing = self.scenario.pricing
        if customer.id in self.served:
            self._note("served_twice", f'Customer "{customer.id}" is visited more than once.')
        if customer.status == "skip":
            self._note("customer_skipped", f'Customer "{customer.id}" is served, but is marked skip.')
        self.served.add(customer.id)
        lowest = -1 if customer.price_today else -TOLERANCE
        multiplier = pricing.multiplier_for(customer, markup) if markup > lowest else None
        offered = pricing.markups_for(customer)
        if markup not in offered and all(abs(markup - level) > TOLERANCE for level in offered):
            self._note("markup_not_offered", f'A markup of {markup * 100:g}% is not on offer to "{customer.id}".')
        elif multiplier is None:
            self._note(
                "markup_not_offered", f'A markup of {markup * 100:g}% reaches the choke price of "{customer.id}".'
            )
        quantity = customer.demand * (multiplier or 0.0)
        return StopLine(customer, markup, pricing.price(markup), quantity, pricing.w * markup * quantity, leg)

    def _note(self, rule: str, message: str) -> None:
        self.violations.append(Violation(rule, message))


def _fleet_violations(scenario: Scenario, routes: tuple[RouteLine, ...]) -> Iterator[Violation]:
    fleet = scenario.fleet
    if fleet.vehicles is not None and len(routes) > fleet.vehicles:
        yield Violation("fleet_size", f"The plan has {len(routes)} routes, but the fleet has {fleet.vehicles}.")
    for route in routes:
        if not within(route.load, fleet.capacity):
            message = f"Route {route.number} carries {route.load:,.8g}, but a vehicle holds {fleet.capacity:,.8g}."
            yield Violation("vehicle_capacity", message)
        if not within(route.distance, fleet.max_route_distance):
            message = (
                f"Route {route.number} is {route.distance:,.8g} long; the limit is {fleet.max_route_distance:,.8g}."
            )
            yield Violation("route_length", message)


def _place_violations(depots: tuple[DepotLine, ...], unserved: tuple[Customer, ...]) -> Iterator[Violation]:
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
