"""The one function that costs a plan and lists the rules it breaks. Every figure a user sees comes from here."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, chain, repeat
from math import copysign, fsum, inf

import numpy as np

from priceroute.model.distances import Distances
from priceroute.model.lines import Costing, DepotLine, RouteLine, StopLine, Violation
from priceroute.model.places import Customer, Depot
from priceroute.model.plan import Plan, Route
from priceroute.model.rules import (
    TOLERANCE,
    fleet_violations,
    place_violations,
    visit_violations,
    window_violations,
    zone_violations,
)
from priceroute.model.scenario import Scenario
from priceroute.model.windows import ALWAYS, Timetable, timetable


def evaluate(scenario: Scenario, plan: Plan) -> Costing:
    """Cost any plan, right or wrong. Places that the scenario lacks are reported and left out of the sums."""
    return Accountant(scenario, Distances(scenario)).evaluate(plan)


class Accountant:
    """`evaluate` for many plans of one scenario, with its look-up tables made once."""

    def __init__(self, scenario: Scenario, distances: Distances) -> None:
        self.scenario, self.distances = scenario, distances
        self.depot_nodes = {depot.id: node for node, depot in enumerate(scenario.depots)}
        self.customer_nodes = {c.id: node for node, c in enumerate(scenario.customers, len(scenario.depots))}
        self.fleets = {None: scenario.fleet} | {fleet.name: fleet for fleet in scenario.fleets}
        self.has_zones = any(customer.zone for customer in scenario.customers)
        self.week, self.has_windows = scenario.week, scenario.has_windows

    def evaluate(self, plan: Plan) -> Costing:
        scenario, ledger = self.scenario, _Ledger(self, plan)
        costed = (ledger.cost_route(number, route) for number, route in enumerate(plan.routes, 1))
        routes = tuple(line for line in costed if line)
        by_depot = defaultdict(list)
        for route in routes:
            by_depot[route.depot.id].append(route)
        depots = tuple(
            DepotLine(depot, tuple(by_depot[depot.id]), self.week.cycle, scenario.write_off_periods)
            for depot in scenario.depots
        )
        unserved = tuple([customer for customer in scenario.customers if customer.id not in ledger.served])
        costing = Costing(routes, depots, unserved, (), self.week)
        violations = [*ledger.violations, *fleet_violations(scenario, routes), *place_violations(depots, unserved)]
        if self.has_zones:
            violations += zone_violations(scenario, routes)
        if self.has_windows:
            violations += window_violations(routes)
        if self.week.horizon > 1 or plan.has_days or scenario.binds_depots:
            violations += visit_violations(scenario, costing)
        return replace(costing, violations=tuple(violations))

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
        self.drives = accountant.distances.minutes(nodes[:-1], nodes[1:]).tolist() if self.scenario.has_times else None
        self.fleets, self.has_windows = accountant.fleets, accountant.has_windows
        self.first_legs = [0, *accumulate(map(len, self.paths))]
        self.served: dict[str, int] = {}  # the days of each customer's visits, as bits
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
        if (fleet := self.fleets.get(route.fleet or None)) is None:
            self._note("unknown_fleet", f'Route {number} uses "{route.fleet}", which is not a kind of vehicle.')
            fleet = self.scenario.fleet
        own = slice(self.first_legs[number - 1], self.first_legs[number] - 1 if visits else 0)
        legs = self.legs[own]
        if inf in legs:
            legs = self._without_barred_legs(number, path, legs)
        first = len(self.scenario.depots)
        customers = [self.scenario.customers[node - first] for node in path[1:-1]]
        depot, day = self.scenario.depots[path[0]], 1 << route.day % 64
        times = None if self.drives is None else self._times(depot, customers, self.drives[own])
        arrivals, waits = times[1:] if times else (repeat(None), repeat(0.0))
        stops = [
            self._cost_stop(customer, visit.markup, day, leg, arrival, wait)
            for customer, visit, leg, arrival, wait in zip(customers, visits, legs, arrivals, waits, strict=False)
        ]
        distance, load = fsum(legs), fsum([stop.drop for stop in stops])
        minutes = None if times is None else max(times.arrivals, default=0.0)
        driving_cost, time_cost = fleet.running_costs(distance, minutes or 0)
        return RouteLine(
            number=number,
            depot=depot,
            stops=tuple(stops),
            load=load,
            distance=distance,
            margin=fsum([stop.margin / stop.customer.frequency for stop in stops]),
            driving_cost=driving_cost,
            vehicle_cost=fleet.fixed_cost,
            fleet=fleet,
            minutes=minutes,
            time_cost=time_cost,
            handling_cost=(depot.unit_cost or 0) * load,
            day=route.day,
            departure=times.departure if times and self.has_windows else None,
        )

    def _times(self, depot: Depot, customers: list[Customer], drives: list[float]) -> Timetable:
        stays = [0.0, *map(self.scenario.minutes_at, customers)]
        steps = [stay + (0.0 if drive == inf else drive) for stay, drive in zip(stays, drives, strict=False)]
        if not (self.has_windows and steps):
            return Timetable(0.0, [*accumulate(steps[:-1]), fsum(steps)], [0.0] * len(steps))
        return timetable(
            (depot.window or ALWAYS)[0], steps, [*(c.window or ALWAYS for c in customers), depot.window or ALWAYS]
        )

    def _without_barred_legs(self, number: int, path: list[int], legs: list[float]) -> list[float]:
        places = self.places
        for start, end, leg in zip(path, path[1:], legs, strict=False):
            if leg == inf:
                between = f'from "{places[start].id}" to "{places[end].id}"'
                self._note("barred_leg", f"Route {number} drives {between}, and the matrix bars that leg.")
        return [0.0 if leg == inf else leg for leg in legs]

    def _cost_stop(
        self, customer: Customer, markup: float, day: int, leg: float, arrival: float | None, wait: float
    ) -> StopLine:
        pricing = self.pricing
        if (days := self.served.get(customer.id, 0)) & day:
            self._note("served_twice", f'Customer "{customer.id}" is visited more than once.')
        if customer.status == "skip":
            self._note("customer_skipped", f'Customer "{customer.id}" is served, but is marked skip.')
        self.served[customer.id] = days | day
        lowest = -1 if customer.price_today else -TOLERANCE
        multiplier = pricing.multiplier_for(customer, markup) if markup > lowest else None
        if not self._is_offered(customer, markup):
            self._note("markup_not_offered", f'A markup of {markup * 100:g}% is not on offer to "{customer.id}".')
        elif multiplier is None:
            self._note(
                "markup_not_offered", f'A markup of {markup * 100:g}% reaches the choke price of "{customer.id}".'
            )
        quantity = customer.demand * (multiplier or 0.0)
        price, margin = pricing.price_for(customer, markup), pricing.margin_for(customer, markup) * quantity
        return StopLine(customer, markup, price, quantity, margin, leg, arrival, wait)

    def _is_offered(self, customer: Customer, markup: float) -> bool:
        pricing, changes, today = self.pricing, self.changes, customer.price_today
        if changes and today and not customer.is_locked:  # the likeliest level first: working all out is slow
            change = pricing.price_for(customer, markup) / today - 1
            index = (
                bisect_left(changes, change - copysign(TOLERANCE, change)) - (change < 0)  # steps round towards 0
            )
            if pricing.markup_for(customer, changes[index % len(changes)]) == markup:
                return True
        offered = pricing.markups_for(customer)
        return markup in offered or not all(abs(markup - level) > TOLERANCE for level in offered)

    def _note(self, rule: str, message: str) -> None:
        self.violations.append(Violation(rule, message))
