"""A plan as tables, the same for the workbook, the price list and the report."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from priceroute.model import numbers
from priceroute.model.costing import Costing
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

Kind = Literal["text", "whole", "number", "money", "percent"]

_WRITERS: dict[Kind, Callable[[Any], str]] = {
    "text": str,
    "whole": "{:,}".format,
    "number": numbers.number,
    "money": numbers.money,
    "percent": numbers.percent,
}


class PlanTable(NamedTuple):
    title: str
    columns: dict[str, Kind]
    rows: list[tuple[Any, ...]]

    def written_rows(self) -> list[list[str]]:
        return [[written(*cell) for cell in zip(row, self.columns.values(), strict=True)] for row in self.rows]


class Figure(NamedTuple):
    label: str
    value: Any
    kind: Kind


def written(value: Any, kind: Kind) -> str:
    return "" if value is None else _WRITERS[kind](value)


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
        Figure(_distance("Distance", scenario), costing.distance, "number"),
    ]


def price_list(scenario: Scenario, costing: Costing) -> PlanTable:
    """Served customers, in the scenario's order."""
    visits = {stop.customer.id: (route, stop) for route in costing.routes for stop in route.stops}
    return PlanTable(
        "Price list",
        {
            "Customer": "text",
            "Name": "text",
            "Segment": "text",
            "Markup": "percent",
            "Price": "money",
            "Quantity": "number",
            "Margin": "money",
            "Depot": "text",
            "Route": "whole",
        },
        [
            (c.id, c.name, c.segment, s.markup, s.price, s.quantity, s.margin, route.depot.id, route.number)
            for c in scenario.customers
            if c.id in visits
            for route, s in [visits[c.id]]
        ],
    )


def routes(scenario: Scenario, costing: Costing) -> PlanTable:
    return PlanTable(
        "Routes",
        {
            "Route": "whole",
            "Depot": "text",
            "Stops": "whole",
            "Load": "number",
            _distance("Distance", scenario): "number",
            "Margin": "money",
            "Driving cost": "money",
            "Vehicle cost": "money",
            "Profit": "money",
        },
        [
            (
                r.number,
                r.depot.label,
                len(r.stops),
                r.load,
                r.distance,
                r.margin,
                r.driving_cost,
                r.vehicle_cost,
                r.profit,
            )
            for r in costing.routes
        ],
    )


def route_sheets(scenario: Scenario, costing: Costing) -> PlanTable:
    """Each route as its driver follows it, from loading at the depot to coming back."""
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
            _distance("Leg", scenario): "number",
            "Deliver": "number",
            "On board": "number",
            "Price": "money",
        },
        rows,
    )


def depots(costing: Costing) -> PlanTable:
    return PlanTable(
        "Depots",
        {
            "Depot": "text",
            "Name": "text",
            "Decision": "text",
            "Routes": "whole",
            "Load": "number",
            "Capacity": "number",
            "Fixed cost paid": "money",
            "Profit": "money",
        },
        [
            (d.id, d.name, decision, len(line.routes), line.load, d.capacity, line.fixed_cost, line.profit)
            for line in costing.depots
            for d, decision in [(line.depot, "Open" if line.is_open else "Closed")]
        ],
    )


def unserved(costing: Costing) -> PlanTable:
    return PlanTable(
        "Unserved customers",
        {
            "Customer": "text",
            "Name": "text",
            "Segment": "text",
            "Status": "text",
            "Base demand": "number",
            "Penalty": "money",
        },
        [(c.id, c.name, c.segment, c.status, c.demand, c.unserved_penalty) for c in costing.unserved],
    )


def _distance(label: str, scenario: Scenario) -> str:
    return f"{label} (km)" if numbers.distance_unit(scenario) == "km" else label
