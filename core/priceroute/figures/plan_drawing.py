"""A plan as a drawing."""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import accumulate

from priceroute.figures import palette
from priceroute.figures.drawing import Dot, Drawing, Line, Pin, Ramp, Symbol, empty_drawing, point_of, tooltip_of
from priceroute.figures.operation import clock
from priceroute.model.costing import evaluate
from priceroute.model.lines import Costing, DepotLine, RouteLine, StopLine, Visits
from priceroute.model.numbers import count, distance_unit, money, number, percent, price
from priceroute.model.places import Customer
from priceroute.model.plan import Plan
from priceroute.model.scenario import Scenario
from priceroute.model.windows import clock_time, window_text
from priceroute.roads.shapes import Leg, route_shapes


def draw_plan(scenario: Scenario, costing: Costing | None, day: int | None = None) -> Drawing:
    """Depots, routes and customers; without a costing, only the places. With a `day`, that day's routes."""
    has_plan, costing = costing is not None, costing or evaluate(scenario, Plan())
    drawing, words = empty_drawing(scenario), _Tooltips(scenario, against_today=has_plan and scenario.has_today)
    colour, drawing.ramp = _by_change(scenario, costing) if scenario.has_today else _by_markup(scenario)
    largest_radius = min(11.0, max(3.0, 85 / math.sqrt(len(scenario.customers) or 1)))
    largest_quantity = max((stop.quantity for stop in costing.stops), default=0) or 1

    for customer in costing.unserved:
        point = point_of(scenario, customer)
        drawing.dots.append(Dot(point, words.unserved(customer), radius=round(0.48 * largest_radius, 1), hollow=True))
    routes, visits = [route for route in costing.routes if day in (None, route.day)], costing.visits_by_customer()
    shade_of, route_legend = _route_colours(scenario, costing, is_one_day=day is not None)
    undrawn = set(visits)
    for route, legs in zip(routes, route_shapes(scenario, routes), strict=True):
        home, points = point_of(scenario, route.depot), [point_of(scenario, stop.customer) for stop in route.stops]
        line = Line([home, *points, home], words.route(route), shade_of(route))
        drawing.lines.append(_along(line, legs) if legs else line)
        for position, (stop, point) in enumerate(zip(route.stops, points, strict=True), 1):
            if stop.customer.id in undrawn:
                undrawn.remove(stop.customer.id)
                radius = largest_radius * max(0.3, math.sqrt(stop.quantity / largest_quantity))
                tooltip = words.stop(route, position, stop, visits[stop.customer.id])
                drawing.dots.append(Dot(point, tooltip, colour(stop), round(radius, 1)))
    for own in (own for id, own in visits.items() if id in undrawn):
        customer = own[0][1].customer
        drawing.dots.append(Dot(point_of(scenario, customer), _about(customer, words.days(own)), palette.NEUTRAL, 2.0))
    for depot in costing.depots:
        point, shade = point_of(scenario, depot.depot), palette.DEPOT if depot.is_open else palette.NEUTRAL
        tooltip = tooltip_of(depot.depot, words.depot(depot))
        drawing.pins.append(Pin(point, tooltip, shade, words.depot_label(depot), not depot.is_open))

    middle = palette.CHANGE_RAMP[2] if scenario.has_today else palette.markup_colour(0, [0])
    drawing.legend = [
        Symbol("square", "Open depot", palette.DEPOT),
        Symbol("square", "Closed", palette.NEUTRAL, hollow=True),
        *route_legend,
        *[Symbol("circle", "Other days", palette.NEUTRAL)] * bool(undrawn),
        Symbol("circle", "Not served", palette.NEUTRAL, hollow=True),
        Symbol("circle", "Size: quantity", middle),
    ]
    if any(customer.zone for customer in scenario.customers):
        from priceroute.figures.zone_drawing import add_zones  # loads shapely

        add_zones(drawing, scenario, costing)
    return drawing


def describe_shipping(line: DepotLine) -> str:
    room = "" if line.depot.capacity is None else f" of {number(line.depot.capacity)}"
    return f"Ships {number(line.load)}{room}"


def describe_routes(line: DepotLine) -> str:
    """For a period."""
    if len({route.day for route in line.routes}) < 2 and line.cycle == 1:
        return count(len(line.routes), "route")
    return f"{number(len(line.routes) / line.cycle)} routes with {count(sum(line.vehicles.values()), 'vehicle')}"


def _along(line: Line, legs: list[Leg]) -> Line:
    points = [legs[0][0], *(point for leg in legs for point in leg[1:])]
    return line._replace(points=points, stops=tuple(accumulate((len(leg) - 1 for leg in legs), initial=0)))


def _route_colours(
    scenario: Scenario, costing: Costing, *, is_one_day: bool
) -> tuple[Callable[[RouteLine], str], list[Symbol]]:
    """By weekday where several are shown, or else by kind of vehicle; and the legend. Each keeps its colour."""

    def nth(position: int) -> str:  # without the second of the series, which is the amber of dearer customers
        return palette.series_colour(position and position + 1)

    week, used = costing.week, costing.vehicles
    if week.days > 1 and costing.routes and not is_one_day:
        legend = [Symbol("line", week.weekday_name(day + 1, short=True), nth(day)) for day in range(week.days)]
        return lambda route: nth((route.day - 1) % week.days), legend
    if not (scenario.other_fleets and costing.routes):
        return lambda _: palette.ROUTE, [Symbol("line", "Route", palette.ROUTE)]
    colours = {fleet.name: nth(at) for at, fleet in enumerate(scenario.fleets)}
    legend = [Symbol("line", f"{kind} × {used[kind]:,}", colour) for kind, colour in colours.items() if used[kind]]
    return lambda route: colours[(route.fleet or scenario.fleet).name], legend


def _by_markup(scenario: Scenario) -> tuple[Callable[[StopLine], str], Ramp | None]:
    levels = scenario.pricing.levels
    colour = cache(partial(palette.markup_colour, levels=levels))
    ramp = Ramp("Markup", percent(min(levels)), percent(max(levels))) if len(set(levels)) > 1 else None
    return lambda stop: colour(stop.markup), ramp


def _by_change(scenario: Scenario, costing: Costing) -> tuple[Callable[[StopLine], str], Ramp]:
    changes = scenario.pricing.price_changes or [stop.change or 0 for stop in costing.stops]
    reach = max(map(abs, changes), default=0) or 0.05
    colour = cache(partial(palette.change_colour, reach=reach))
    ramp = Ramp("Price change", percent(-reach), percent(reach, signed=True), palette.CHANGE_RAMP)
    return lambda stop: colour(round(stop.change or 0, 4)), ramp


class _Tooltips:
    def __init__(self, scenario: Scenario, *, against_today: bool) -> None:
        self.scenario, self.against_today = scenario, against_today
        self.money = partial(money, currency=scenario.currency)
        self.price = cache(partial(price, currency=scenario.currency))
        self.percent = cache(percent)
        self.week = scenario.week
        self.unit = f" {scenario.unit}" if scenario.unit else ""

    def unserved(self, customer: Customer) -> str:
        if customer.price_today and self.scenario.pricing.curve(customer.segment).elasticity is not None:
            now = f"Buys {number(customer.demand)}{self.unit} at {self.price(customer.price_today)} today"
        else:
            now = f"Base demand {number(customer.demand)}"
        return _about(customer, f"Not served\n{now}")

    def stop(self, route: RouteLine, position: int, stop: StopLine, visits: Visits) -> str:
        if stop.change is None:
            charged = f"Markup {self.percent(stop.markup)}, price {self.price(stop.price)}"
        elif stop.change:
            old, change = self.price(stop.customer.price_today), self.percent(stop.change, signed=True)
            charged = f"Price {old} → {self.price(stop.price)} ({change})"
        else:
            charged = f"Price {self.price(stop.price)}, as today"
        sold = f"Buys {number(stop.quantity)}{self.unit}, margin {self.money(stop.margin)}"
        when = "" if stop.arrival is None else f", {clock(stop.arrival)} h after leaving"
        if route.departure is not None:
            when = f", at {clock_time(route.departure + (stop.arrival or 0) + stop.wait)}"
            when += f" (window {window_text(stop.customer.window)})" if stop.customer.window else ""
        days = f"{self.days(visits)}\n" if self.week.horizon > 1 else ""
        return _about(stop.customer, f"{charged}\n{sold}\n{days}Stop {position} of route {route.number}{when}")

    def days(self, visits: Visits) -> str:
        return (
            f"{number(visits[0][1].drop)}{self.unit} each time: {self.week.describe(route.day for route, _ in visits)}"
        )

    def route(self, route: RouteLine) -> str:
        fleet = route.fleet or self.scenario.fleet
        kind = f" ({fleet.name})" if fleet.name else ""
        kind += f", {self.week.day_name(route.day)}" if self.week.horizon > 1 else ""
        kind += "" if route.departure is None else f", leaves at {clock_time(route.departure)}"
        takes = "" if route.minutes is None else f", {clock(route.minutes)} h"
        costs = {"time": route.time_cost, "handling": route.handling_cost}
        after = " and ".join(f"{self.money(cost)} for {name}" for name, cost in costs.items() if cost)
        return (
            f"Route {route.number} from {route.depot.label}{kind}\n"
            f"{count(len(route.stops), 'stop')}, {number(route.distance)} {distance_unit(self.scenario)}{takes}\n"
            f"Load {number(route.load)} of {number(fleet.capacity)}\n"
            f"Profit {self.money(route.profit)}{after and f', counting {after}'}"
        )

    def depot(self, line: DepotLine) -> str:
        depot, cost = line.depot, self.money(line.depot.fixed_cost)
        if not line.is_open:
            return f"{depot.label}\nClosed\nIts fixed cost is {cost}"
        return (
            f"{depot.label}\nOpen, {describe_routes(line)}\n{describe_shipping(line)}\n"
            f"Profit {self.money(line.profit)} after its fixed cost of {cost}"
        )

    def depot_label(self, line: DepotLine) -> str:
        if self.against_today and line.is_open != line.depot.is_open_today:
            return f"{'Open' if line.is_open else 'Close'}: {line.depot.label}"
        return line.depot.label


def _about(customer: Customer, text: str) -> str:
    name = f"{customer.label} ({customer.segment})" if customer.segment else customer.label
    zone = f"\nPrice zone {customer.zone}" if customer.zone else ""
    return tooltip_of(customer, f"{name}{zone}\n{text}")
