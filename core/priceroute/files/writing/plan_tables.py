"""A plan as tables, the same for the workbook, the price list and the report."""

from typing import Any, NamedTuple

from priceroute.analysis.reasons import unserved_reasons
from priceroute.figures.tables import Kind, PlanTable, Units
from priceroute.model import numbers
from priceroute.model.lines import Costing
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario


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
    return [
        Figure("Profit", costing.profit, "money"),
        Figure("Margin on sales", costing.margin, "money"),
        Figure("Driving cost", costing.driving_cost, "money"),
        Figure("Vehicle cost", costing.vehicle_cost, "money"),
        Figure("Depot cost", costing.depot_cost, "money"),
        Figure("Penalties", costing.penalty_cost, "money"),
        Figure("Customers served", len(scenario.customers) - len(costing.unserved), "whole"),
        Figure("Customers not served", len(costing.unserved), "whole"),
        Figure("Depots open", len(costing.open_depots), "whole"),
        Figure("Vehicles used", len(costing.routes), "whole"),
        Figure("Average markup", costing.average_markup, "percent"),
        Figure(Units(scenario).distance("Distance"), costing.distance, "number"),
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
            units.quantity("Quantity"): "number",
            units.money("Margin"): "money",
            "Depot": "text",
            "Route": "whole",
        },
        [
            (c.id, c.name, c.segment, *charged, s.quantity, s.margin, route.depot.id, route.number)
            for c in scenario.customers
            if c.id in visits
            for route, s in [visits[c.id]]
            for charged in [(c.price_today, s.price, s.change) if has_today else (s.markup, s.price)]
        ],
    )
    return table.trimmed() if has_today else table  # programs may count on the columns of the other kind


def routes(scenario: Scenario, costing: Costing) -> PlanTable:
    units = Units(scenario)
    return PlanTable(
        "Routes",
        {
            "Route": "whole",
            "Depot": "text",
            "Stops": "whole",
            units.quantity("Load"): "number",
            units.distance("Distance"): "number",
            **dict.fromkeys(map(units.money, ("Margin", "Driving cost", "Vehicle cost", "Profit")), "money"),
        },
        [
            (r.number, r.depot.label, len(r.stops), r.load, r.distance, *money)
            for r in costing.routes
            for money in [(r.margin, r.driving_cost, r.vehicle_cost, r.profit)]
        ],
    )


def route_sheets(scenario: Scenario, costing: Costing) -> PlanTable:
    """Each route as its driver follows it, from loading at the depot to coming back."""
    units = Units(scenario)
    rows: list[tuple[Any, ...]] = []
    for route in costing.routes:
        depot, on_board, ahead = route.depot, route.load, route.distance
        rows.append((route.number, "Start", depot.id, depot.name, None, None, on_board, None))
        for position, stop in enumerate(route.stops, 1):
            on_board, ahead = max(on_board - stop.quantity, 0) * (position < len(route.stops)), ahead - stop.leg
            place = stop.customer
            rows.append((route.number, position, place.id, place.name, stop.leg, stop.quantity, on_board, stop.price))
        rows.append((route.number, "End", depot.id, depot.name, ahead, None, None, None))
    return PlanTable(
        "Route sheets",
        {
            "Route": "whole",
            "Stop": "text",
            "Place": "text",
            "Name": "text",
            units.distance("Leg"): "number",
            units.quantity("Deliver"): "number",
            units.quantity("On board"): "number",
            units.money("Price"): "price",
        },
        rows,
    )


def depots(scenario: Scenario, costing: Costing) -> PlanTable:
    units = Units(scenario)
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
            units.money("Profit"): "money",
        },
        [
            (d.id, d.name, decision, len(line.routes), line.load, d.capacity, line.fixed_cost, line.profit)
            for d, line in zip(scenario.depots, costing.depots, strict=True)
            for decision in [words[d.is_open_today, line.is_open]]
        ],
    )


def unserved(scenario: Scenario, costing: Costing) -> PlanTable:
    units, reasons = Units(scenario), unserved_reasons(scenario, costing)
    return PlanTable(
        "Unserved customers",
        {
            "Customer": "text",
            "Name": "text",
            "Segment": "text",
            "Status": "text",
            units.quantity("Base demand"): "number",
            units.money("Penalty"): "money",
            "Reason": "text",
        },
        [
            (c.id, c.name, c.segment, c.status, c.demand, c.unserved_penalty, reasons[c.id].text)
            for c in costing.unserved
        ],
    )
