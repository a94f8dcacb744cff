"""The one function that costs a plan and lists the rules it breaks. Every figure a user sees comes from here."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, chain
from math import copysign, fsum, inf

import numpy as np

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
    return Accountant(scenario, Distances(scenario)).evaluate(plan)


def within(value: float, limit: float | None) -> bool:
    return limit is None or value <= limit + TOLERANCE * max(1, limit)


class Accountant:
    """`evaluate` for many plans of one scenario, with its look-up tables made once."""

    def __init__(self, scenario: Scenario, distances: Distances) -> None:
        self.scenario, self.distances = scenario, distances
        self.depot_nodes = {depot.id: node for node, depot in enumerate(scenario.depots)}
        self.customer_nodes = {c.id: node for node, c in enumerate(scenario.customers, len(scenario.depots))}

    def evaluate(self, plan: Plan) -> Costing:
        scenario, ledger = self.scenario, _Ledger(self, plan)
        costed = (ledger.cost_route(number, route) for number, route in enumerate(plan.routes, 1))
        routes = tuple(line for line in costed if line)
        by_depot = defaultdict(list)
        for route in routes:
            by_depot[route.depot.id].append(route)
        depots = tuple(DepotLine(depot, tuple(by_depot[depot.id])) for depot in scenario.depots)
        unserved = tuple([customer for customer in scenario.customers if customer.id not in ledger.served])
        violations = (*ledger.violations, *_fleet_violations(scenario, routes), *_place_violations(depots, unserved))
        return Costing(routes, depots, unserved, violations)

    def path(self, route: Route) -> list[int]:
        """The known nodes that a route passes, from its depot and back; none if the depot is unknown."""
        if (home := self.depot_nodes.get(route.depot)) is None:
            return []
        nodes = [self.customer_nodes.get(stop.customer) for stop in route.stops]
        return [home, *[node for node in nodes if node is not None], home]


class _Ledger:
    """Costs a plan's routes one by one, noting who was served and what was wrong with the stops."""

    def __init__(self, accountant: Accountant, plan: Plan) -> None:
        self.scenario, self.known = accountant.scenario, accountant.customer_nodes
        self.pricing, self.places = self.scenario.pricing, self.scenario.places
        self.changes = sorted(self.pricing.price_changes)
        self.paths = [accountant.path(route) for route in plan.routes]
        nodes = np.fromiter(chain.from_iterable(self.paths), np.intp)
        self.legs = accountant.distances.between(nodes[:-1], nodes[1:]).tolist()  # all at once, which is far quicker
        self.first_legs = [0, *accumulate(map(len, self.paths))]
        self.served: set[str] = set()
        self.violations: list[Violation] = []

    def cost_route(self, number: int, route: Route) -> RouteLine | None:
        path, visits = self.paths[number - 1], route.stops
        if not path:
            self._note("unknown_depot", f'Route {number} starts at "{route.depot}", which is not a depot.')
            return None
        if not visits:
            self._note("empty_route", f"Route {number} has no stops.")
        if len(path) < len(visits) + 2:
            for name in (stop.customer for stop in visits if stop.customer not in self.known):
                self._note("unknown_customer", f'Route {number} visits "{name}", which is not a customer.')
            visits = tuple(stop for stop in visits if stop.customer in self.known)
        legs = self.legs[self.first_legs[number - 1] : self.first_legs[number] - 1] if visits else []
        if inf in legs:
            legs = self._without_barred_legs(number, path, legs)
        customers, first = self.scenario.customers, len(self.scenario.depots)
        stops = [
            self._cost_stop(customers[node - first], visit.markup, leg)
            for node, visit, leg in zip(path[1:], visits, legs, strict=False)
        ]
        fleet, distance = self.scenario.fleet, fsum(legs)
        return RouteLine(
            number=number,
            depot=self.scenario.depots[path[0]],
            stops=tuple(stops),
            load=fsum([stop.quantity for stop in stops]),
            distance=distance,
            margin=fsum([stop.margin for stop in stops]),
            driving_cost=fleet.cost_per_distance * distance,
            vehicle_cost=fleet.fixed_cost,
        )

    def _without_barred_legs(self, number: int, path: list[int], legs: list[float]) -> list[float]:
        places = self.places
        for start, end, leg in zip(path, path[1:], legs, strict=False):
            if leg == inf:
                between = f'from "{places[start].id}" to "{places[end].id}"'
                self._note("barred_leg", f"Route {number} drives {between}, and the matrix bars that leg.")
        return [0.0 if leg == inf else leg for leg in legs]

    def _cost_stop(self, customer: Customer, markup: float, leg: float) -> StopLine:
        pricing = self.pricing
        if customer.id in self.served:
            self._note("served_twice", f'Customer "{customer.id}" is visited more than once.')
        if customer.status == "skip":
            self._note("customer_skipped", f'Customer "{customer.id}" is served, but is marked skip.')
        self.served.add(customer.id)
        lowest = -1 if customer.price_today else -TOLERANCE
        multiplier = pricing.multiplier_for(customer, markup) if markup > lowest else None
        if not self._is_offered(customer, markup):
            self._note("markup_not_offered", f'A markup of {markup * 100:g}% is not on offer to "{customer.id}".')
        elif multiplier is None:
            self._note(
                "markup_not_offered", f'A markup of {markup * 100:g}% reaches the choke price of "{customer.id}".'
            )
        quantity = customer.demand * (multiplier or 0.0)
        return StopLine(customer, markup, pricing.price(markup), quantity, pricing.w * markup * quantity, leg)

    def _is_offered(self, customer: Customer, markup: float) -> bool:
        pricing, changes, today = self.pricing, self.changes, customer.price_today
        if changes and today and customer.markup is None:  # the likeliest level first: working all out is slow
            change = pricing.price(markup) / today - 1
            index = (
                bisect_left(changes, change - copysign(TOLERANCE, change)) - (change < 0)  # steps round towards 0
            )
            if pricing.markup_at(changes[index % len(changes)], today) == markup:
                return True
        offered = pricing.markups_for(customer)
        return markup in offered or not all(abs(markup - level) > TOLERANCE for level in offered)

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
