"""A scenario's places as a drawing, before any plan."""

import math

from priceroute.figures import palette
from priceroute.figures.drawing import Dot, Drawing, Pin, Symbol, empty_drawing, point_of, tooltip_of
from priceroute.model.numbers import exact, percent
from priceroute.model.places import Customer, Depot, Place
from priceroute.model.scenario import Scenario
from priceroute.model.windows import window_text

_CUSTOMER_STATUS = {"serve": "Must be served", "skip": "Never served"}
_DEPOT_STATUS = {"open": "Always open", "closed": "Never opened"}
_CUSTOMER, _SELECTED = palette.SERIES[4], palette.SERIES[1]


def draw_places(scenario: Scenario, *, editable: bool = False, selected: Place | None = None) -> Drawing:
    """If `editable`, each place has a key such as `depots:D1`, and depots and the selected customer can be dragged."""
    drawing = empty_drawing(scenario)
    largest_radius = min(10.0, max(3.0, 85 / math.sqrt(len(scenario.customers) or 1)))
    largest_demand = max((customer.demand for customer in scenario.customers), default=0) or 1
    for customer in scenario.customers:
        point, tooltip = point_of(scenario, customer), _customer_tooltip(customer)
        key = f"customers:{customer.id}" if editable else ""
        if customer is selected:
            drawing.pins.append(Pin(point, tooltip, _SELECTED, customer.label, False, key, True, "circle"))
        else:
            radius = round(largest_radius * max(0.45, math.sqrt(customer.demand / largest_demand)), 1)
            skipped = customer.status == "skip"
            drawing.dots.append(Dot(point, tooltip, palette.NEUTRAL if skipped else _CUSTOMER, radius, skipped, key))
    for depot in scenario.depots:
        closed = depot.status == "closed"
        colour = _SELECTED if depot is selected else palette.NEUTRAL if closed else palette.DEPOT
        key = f"depots:{depot.id}" if editable else ""
        pin = Pin(point_of(scenario, depot), _depot_tooltip(depot), colour, depot.label, closed, key, editable)
        drawing.pins.insert(0 if depot is selected else len(drawing.pins), pin)  # the first labels get room first

    drawing.legend = [
        Symbol("square", "Depot", palette.DEPOT),
        Symbol("circle", "Customer, sized by demand", _CUSTOMER),
    ]
    if any(mark.hollow for mark in drawing.dots) or any(mark.hollow for mark in drawing.pins):
        drawing.legend.append(Symbol("circle", "Left out of every plan", palette.NEUTRAL, hollow=True))
    if selected:
        drawing.legend.append(Symbol("circle" if isinstance(selected, Customer) else "square", "Selected", _SELECTED))
    return drawing


def _customer_tooltip(customer: Customer) -> str:
    lines = (
        customer.label,
        f"Base demand {exact(customer.demand)}",
        customer.segment and f"Segment {customer.segment}",
        customer.zone and f"Price zone {customer.zone}",
        None if customer.markup is None else f"Markup locked at {percent(customer.markup)}",
        None if customer.visits is None else f"Deliveries {exact(customer.visits)}",
        customer.window and f"Window {window_text(customer.window)}",
        _CUSTOMER_STATUS.get(customer.status),
    )
    return tooltip_of(customer, "\n".join(filter(None, lines)))


def _depot_tooltip(depot: Depot) -> str:
    capacity = "No limit on capacity" if depot.capacity is None else f"Capacity {exact(depot.capacity)}"
    lines = (depot.label, f"Fixed cost {exact(depot.fixed_cost)}", capacity, _DEPOT_STATUS.get(depot.status))
    return tooltip_of(depot, "\n".join(filter(None, lines)))
