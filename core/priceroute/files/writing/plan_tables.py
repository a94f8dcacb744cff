"""A plan as tables, the same for the workbook, the price list and the report."""

from typing import Any, NamedTuple

from priceroute.analysis.costs import ROUTE_COSTS, costs_in_use
from priceroute.analysis.kinds import kind_names, vehicles_used
from priceroute.analysis.reasons import unserved_reasons
from priceroute.analysis.zones import has_zones
from priceroute.figures.operation import clock, hours_on_routes
from priceroute.figures.tables import Kind, PlanTable, Units
from priceroute.model import numbers
from priceroute.model.lines import Costing
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_DURATION, _ARRIVAL, _STAY = "Duration (min)", "Time from start (h:mm)", "Stay (min)"


class Figure(NamedTuple):
    label: str
    value: Any
    kind: Kind


def verdict(result: Result) -> str:
    """What is known about how good the plan is."""
    if result.status == "feasible" and result.gap is not None:
        return f"At most {numbers.percent_at_most(result.gap)} below the best possible"
    return {
        "optimal": "Proven to be the best possible plan",
        "feasible": "The best plan found, not proven to be the best possible",
        "infeasible": "No plan meets the rules",
        "no_plan": "No plan was found, though one may exist",
    }[result.status]


def summary(scenario: Scenario, costing: Costing) -> list[Figure]:
    """The profit, the parts that add up to it, and the size of the plan."""
    used = vehicles_used(costing)
    return [
        Figure("Profit", costing.profit, "money"),
        Figure("Margin on sales", costing.margin, "money"),
        *(Figure(cost.label, cost.of(costing), "money") for cost in costs_in_use(scenario)),
        Figure("Customers served", len(scenario.customers) - len(costing.unserved), "whole"),
        Figure("Customers not served", len(costing.unserved), "whole"),
        Figure("Depots open", len(costing.open_depots), "whole"),
        Figure("Vehicles used", len(costing.routes), "whole"),
        *(Figure(f"Vehicles used: {kind}", used[kind], "whole") for kind in kind_names(scenario) if kind),
        Figure("Average markup", costing.average_markup, "percent"),
        Figure(Units(scenario).distance("Distance"), costing.distance, "number"),
        *[Figure("Hours on routes", hours_on_routes(costing), "number")] * scenario.has_times,
    ]


def price_list(scenario: Scenario, costing: Costing) -> PlanTable:
    """Served customers, in the scenario's order."""
    units = Units(scenario)
    visits = {stop.customer.id: (route, stop) for route in costing.routes for stop in route.stops}
    prices: dict[str, Kind] = {"Markup": "percent", units.money("Price"): "price"}
    if has_today := scenario.has_today:
        prices = {units.money("Old price"): "price", units.money("New price"): "price", "Change": "change"}
    table = PlanTable(
        "Price list",
        {
            "Customer": "text",
            "Name": "text",
            "Segment": "text",
            **prices,
            "Zone": "text",
            units.quantity("Quantity"): "number",
            units.money("Margin"): "money",
            "Depot": "text",
            "Route": "whole",
        },
        [
            (c.id, c.name, c.segment, *charged, c.zone, s.quantity, s.margin, depot, route.number)
            for c in scenario.customers
            if c.id in visits
            for route, s in [visits[c.id]]
            for depot in [route.depot.label if has_today else route.depot.id]
            for charged in [(c.price_today, s.price, s.change) if has_today else (s.markup, s.price)]
        ],
    ).without(_unused(scenario))
    return table.trimmed() if has_today else table  # programs may count on the columns of the other kind


def routes(scenario: Scenario, costing: Costing) -> PlanTable:
    units, costs = Units(scenario), costs_in_use(scenario, among=ROUTE_COSTS)
    return PlanTable(
        "Routes",
        {
            "Route": "whole",
            "Depot": "text",
            "Vehicle": "text",
            "Stops": "whole",
            units.quantity("Load"): "number",
            units.distance("Distance"): "number",
            _DURATION: "number",
            **dict.fromkeys(map(units.money, ("Margin", *(cost.label for cost in costs), "Profit")), "money"),
        },
        [
            (r.number, r.depot.label, r.fleet and r.fleet.name, len(r.stops), r.load, r.distance, r.minutes, *money)
            for r in costing.routes
            for money in [(r.margin, *(cost.of(r) for cost in costs), r.profit)]
        ],
    ).without(_unused(scenario))


def route_sheets(scenario: Scenario, costing: Costing) -> PlanTable:
    """Each route as its driver follows it, from loading at the depot to coming back."""
    units = Units(scenario)
    rows: list[tuple[Any, ...]] = []
    for route in costing.routes:
        depot, on_board, ahead = route.depot, route.load, route.distance
        head = (route.number, route.fleet and route.fleet.name)
        rows.append((*head, "Start", depot.id, depot.name, clock(0), None, None, None, on_board, None))
        for position, stop in enumerate(route.stops, 1):
            on_board, ahead = max(on_board - stop.quantity, 0) * (position < len(route.stops)), ahead - stop.leg
            place, times = stop.customer, (clock(stop.arrival or 0), scenario.minutes_at(stop.customer))
            rows.append((*head, position, place.id, place.name, *times, stop.leg, stop.quantity, on_board, stop.price))
        rows.append((*head, "End", depot.id, depot.name, clock(route.minutes or 0), None, ahead, None, None, None))
    return PlanTable(
        "Route sheets",
        {
            "Route": "whole",
            "Vehicle": "text",
            "Stop": "text",
            "Place": "text",
            "Name": "text",
            _ARRIVAL: "written",
            _STAY: "number",
            units.distance("Leg"): "number",
            units.quantity("Deliver"): "number",
            units.quantity("On board"): "number",
            units.money("Price"): "price",
        },
        rows,
    ).without(_unused(scenario))


def depots(scenario: Scenario, costing: Costing) -> PlanTable:
    units = Units(scenario)
    handling = units.money("Handling cost paid")
    words = {(True, True): "Keep", (True, False): "Close", (False, True): "Open", (False, False): "Leave closed"}
    if not scenario.has_today:
        words = {key: "Open" if key[1] else "Closed" for key in words}
    return PlanTable(
        "Depots",
        {
            "Depot": "text",
            "Name": "text",
            "Decision": "text",
            "Routes": "whole",
            units.quantity("Load"): "number",
            units.quantity("Capacity"): "number",
            units.money("Fixed cost paid"): "money",
            handling: "money",
            units.money("Profit"): "money",
        },
        [
            (d.id, d.name, decision, len(line.routes), line.load, d.capacity, *money)
            for d, line in zip(scenario.depots, costing.depots, strict=True)
            for decision in [words[d.is_open_today, line.is_open]]
            for money in [(line.fixed_cost, (d.unit_cost or 0) * line.load, line.profit)]
        ],
    ).without([] if any(depot.unit_cost for depot in scenario.depots) else [handling])


def unserved(scenario: Scenario, costing: Costing) -> PlanTable:
    units, reasons = Units(scenario), unserved_reasons(scenario, costing)
    return PlanTable(
        "Unserved customers",
        {
            "Customer": "text",
            "Name": "text",
            "Segment": "text",
            "Zone": "text",
            "Status": "text",
            units.quantity("Base demand"): "number",
            units.money("Penalty"): "money",
            "Reason": "text",
        },
        [
            (c.id, c.name, c.segment, c.zone, c.status, c.demand, c.unserved_penalty, reasons[c.id].text)
            for c in costing.unserved
        ],
    ).without(_unused(scenario))


def _unused(scenario: Scenario) -> list[str]:
    """The headings of rules that the scenario does not have."""
    in_use = {"Zone": has_zones(scenario), "Vehicle": bool(scenario.other_fleets)}
    in_use |= dict.fromkeys((_DURATION, _ARRIVAL, _STAY), scenario.has_times)
    return [heading for heading, is_used in in_use.items() if not is_used]
