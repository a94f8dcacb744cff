"""A plan as tables, the same for the workbook, the price list and the report."""

from typing import Any, NamedTuple

from priceroute.analysis.costs import ROUTE_COSTS, costs_in_use
from priceroute.analysis.kinds import kind_names
from priceroute.analysis.reasons import unserved_reasons
from priceroute.analysis.zones import has_zones
from priceroute.figures.operation import clock
from priceroute.figures.tables import Kind, PlanTable, Units
from priceroute.model import numbers
from priceroute.model.lines import Costing, RouteLine
from priceroute.model.places import Customer, Depot
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.model.windows import clock_time, window_text

_WAIT = "Wait (min)"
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
    used = costing.vehicles
    return [
        Figure("Profit", costing.profit, "money"),
        Figure("Margin on sales", costing.margin, "money"),
        *(Figure(cost.label, cost.of(costing), "money") for cost in costs_in_use(scenario)),
        *[Figure("Leases, within the vehicle cost", costing.lease_cost, "money")] * bool(costing.lease_cost),
        *[Figure("Paid once, to open and close depots", costing.one_off_cost, "money")] * bool(costing.one_off_cost),
        Figure("Customers served", len(scenario.customers) - len(costing.unserved), "whole"),
        Figure("Customers not served", len(costing.unserved), "whole"),
        Figure("Depots open", len(costing.open_depots), "whole"),
        Figure("Vehicles used", used.total(), "whole"),
        *(Figure(f"Vehicles used: {kind}", used[kind], "whole") for kind in kind_names(scenario) if kind),
        Figure("Average markup", costing.average_markup, "percent"),
        Figure(Units(scenario).distance("Distance"), costing.distance, "number"),
        *[Figure("Hours on routes", costing.hours, "number")] * scenario.has_times,
    ]


def price_list(scenario: Scenario, costing: Costing) -> PlanTable:
    """Served customers, in the scenario's order."""
    units = Units(scenario)
    visits, week = costing.visits_by_customer(), costing.week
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
            "Days": "text",
        },
        [
            (c.id, c.name, c.segment, *charged, c.zone, s.quantity, s.margin, depot, route.number, days)
            for c in scenario.customers
            if c.id in visits
            for route, s in visits[c.id][:1]
            for days in [week.describe(own.day for own, _ in visits[c.id])]
            for depot in [route.depot.label if has_today else route.depot.id]
            for charged in [(c.price_today, s.price, s.change) if has_today else (s.markup, s.price)]
        ],
    ).without([*_unused(scenario), "Route" if week.horizon > 1 else "Days"])
    return table.trimmed() if has_today else table  # programs may count on the columns of the other kind


def routes(scenario: Scenario, costing: Costing) -> PlanTable:
    units, costs = Units(scenario), costs_in_use(scenario, among=ROUTE_COSTS)
    return PlanTable(
        "Routes",
        {
            "Route": "whole",
            "Day": "text",
            "Depot": "text",
            "Vehicle": "text",
            "Leaves": "written",
            "Stops": "whole",
            units.quantity("Load"): "number",
            units.distance("Distance"): "number",
            _DURATION: "number",
            **dict.fromkeys(map(units.money, ("Margin", *(cost.label for cost in costs), "Profit")), "money"),
        },
        [
            (*head, clock_time(r.departure or 0), len(r.stops), r.load, r.distance, r.minutes, *money)
            for r in costing.routes
            for head in [(r.number, costing.week.day_name(r.day), r.depot.label, r.fleet and r.fleet.name)]
            for money in [(r.margin, *(cost.of(r) for cost in costs), r.profit)]
        ],
    ).without(_unused(scenario))


def route_sheets(scenario: Scenario, costing: Costing) -> PlanTable:
    """Each route as its driver follows it, from loading at the depot to coming back."""
    units = Units(scenario)
    rows: list[tuple[Any, ...]] = []

    def call(route: RouteLine, label: str | int, place: Customer | Depot, minutes: float | None) -> tuple[Any, ...]:
        times = (
            clock(minutes or 0),
            clock_time((route.departure or 0) + (minutes or 0)),
            place.window and window_text(place.window),
        )
        return (
            costing.week.day_name(route.day),
            route.number,
            route.fleet and route.fleet.name,
            label,
            place.id,
            place.name,
            *times,
        )

    for route in sorted(costing.routes, key=lambda route: route.day):
        on_board, ahead = route.load, route.distance
        rows.append((*call(route, "Start", route.depot, 0), None, None, None, None, on_board, None))
        for position, stop in enumerate(route.stops, 1):
            on_board, ahead = max(on_board - stop.drop, 0) * (position < len(route.stops)), ahead - stop.leg
            figures = stop.wait or None, scenario.minutes_at(stop.customer), stop.leg, stop.drop, on_board, stop.price
            rows.append((*call(route, position, stop.customer, stop.arrival), *figures))
        rows.append((*call(route, "End", route.depot, route.minutes), None, None, ahead, None, None, None))
    return PlanTable(
        "Route sheets",
        {
            "Day": "text",
            "Route": "whole",
            "Vehicle": "text",
            "Stop": "text",
            "Place": "text",
            "Name": "text",
            _ARRIVAL: "written",
            "Time": "written",
            "Window": "written",
            _WAIT: "number",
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
            "Routes": "whole" if costing.week.cycle == 1 else "number",
            units.quantity("Load"): "number",
            units.quantity("Capacity"): "number",
            units.money("Fixed cost paid"): "money",
            handling: "money",
            units.money("Profit"): "money",
        },
        [
            (
                d.id,
                d.name,
                decision,
                len(line.routes) / line.cycle if line.cycle > 1 else len(line.routes),
                line.load,
                d.capacity,
                *money,
            )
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
    in_use |= dict.fromkeys((_DURATION, _STAY), scenario.has_times)
    in_use |= dict.fromkeys(("Leaves", "Time", "Window", _WAIT), scenario.has_windows)
    in_use |= {_ARRIVAL: scenario.has_times and not scenario.has_windows, "Day": scenario.week.horizon > 1}
    return [heading for heading, is_used in in_use.items() if not is_used]
