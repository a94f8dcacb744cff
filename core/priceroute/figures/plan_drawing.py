"""A plan as a drawing."""

import math
from functools import cache

from priceroute.figures import palette
from priceroute.figures.drawing import Dot, Drawing, Line, Pin, Ramp, Symbol, empty_drawing, point_of
from priceroute.model.costing import Costing, DepotLine, RouteLine, StopLine, evaluate
from priceroute.model.numbers import count, distance_unit, money, number, percent
from priceroute.model.places import Customer
from priceroute.model.plan import Plan
from priceroute.model.scenario import Scenario

_MOST_LABELS = 12


def draw_plan(scenario: Scenario, costing: Costing | None) -> Drawing:
    """Depots, routes and customers; without a costing, only the places."""
    costing = costing or evaluate(scenario, Plan())
    drawing, levels = empty_drawing(scenario), scenario.pricing.markups
    colour = cache(lambda markup: palette.markup_colour(markup, levels))
    largest_radius = min(11.0, max(3.0, 85 / math.sqrt(len(scenario.customers) or 1)))
    largest_quantity = max((stop.quantity for stop in costing.stops), default=0) or 1

    for customer in costing.unserved:
        tooltip = f"{_heading(customer)}\nNot served\nBase demand {number(customer.demand)}"
        drawing.dots.append(Dot(point_of(scenario, customer), tooltip, radius=0.48 * largest_radius, hollow=True))
    for route in costing.routes:
        home, points = point_of(scenario, route.depot), [point_of(scenario, stop.customer) for stop in route.stops]
        drawing.lines.append(Line([home, *points, home], _route_tooltip(scenario, route)))
        for position, (stop, point) in enumerate(zip(route.stops, points, strict=True), 1):
            radius = largest_radius * max(0.3, math.sqrt(stop.quantity / largest_quantity))
            drawing.dots.append(Dot(point, _stop_tooltip(route, position, stop), colour(stop.markup), round(radius, 1)))
    labelled = len(costing.open_depots) <= _MOST_LABELS
    for line in costing.depots:
        shade = palette.DEPOT if line.is_open else palette.NEUTRAL
        label = line.depot.label if labelled and line.is_open else ""
        drawing.pins.append(Pin(point_of(scenario, line.depot), _depot_tooltip(line), shade, label, not line.is_open))

    drawing.legend = [
        Symbol("square", "Open depot", palette.DEPOT),
        Symbol("square", "Closed", palette.NEUTRAL, hollow=True),
        Symbol("line", "Route", palette.ROUTE),
        Symbol("circle", "Not served", palette.NEUTRAL, hollow=True),
        Symbol("circle", "Size: quantity", colour((min(levels) + max(levels)) / 2)),
    ]
    if len(set(levels)) > 1:
        drawing.ramp = Ramp("Markup", percent(min(levels)), percent(max(levels)))
    return drawing


def _heading(customer: Customer) -> str:
    return f"{customer.label} ({customer.segment})" if customer.segment else customer.label


def _stop_tooltip(route: RouteLine, position: int, stop: StopLine) -> str:
    return (
        f"{_heading(stop.customer)}\nMarkup {percent(stop.markup)}, price {money(stop.price)}\n"
        f"Buys {number(stop.quantity)}, margin {money(stop.margin)}\nStop {position} of route {route.number}"
    )


def _route_tooltip(scenario: Scenario, route: RouteLine) -> str:
    return (
        f"Route {route.number} from {route.depot.label}\n"
        f"{count(len(route.stops), 'stop')}, {number(route.distance)} {distance_unit(scenario)}\n"
        f"Load {number(route.load)} of {number(scenario.fleet.capacity)}\nProfit {money(route.profit)}"
    )


def describe_shipping(line: DepotLine) -> str:
    room = "" if line.depot.capacity is None else f" of {number(line.depot.capacity)}"
    return f"Ships {number(line.load)}{room}"


def _depot_tooltip(line: DepotLine) -> str:
    depot = line.depot
    if not line.is_open:
        return f"{depot.label}\nClosed\nOpening it costs {money(depot.fixed_cost)}"
    return (
        f"{depot.label}\nOpen, {count(len(line.routes), 'route')}\n{describe_shipping(line)}\n"
        f"Profit {money(line.profit)} after its fixed cost of {money(depot.fixed_cost)}"
    )
