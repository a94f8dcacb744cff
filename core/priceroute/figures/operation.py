"""A plan's hours, kinds of vehicle and price zones, in words and tables. What is not in use gives nothing."""

from collections.abc import Callable
from math import fsum

from priceroute.analysis.price_reasons import Wording
from priceroute.analysis.zone_cost import ZoneCost
from priceroute.analysis.zones import has_zones, zone_prices
from priceroute.figures.tables import Kind, PlanTable, Units
from priceroute.figures.week import day_table
from priceroute.model.lines import Costing
from priceroute.model.numbers import count, in_currency, number, percent
from priceroute.model.rules import TOLERANCE
from priceroute.model.scenario import Scenario

_VEHICLES, _ZONES = "Vehicles to run", "Zone prices"


def clock(minutes: float) -> str:
    """For example 7:35."""
    return "{}:{:02}".format(*divmod(round(minutes), 60))


def level_text(scenario: Scenario, level: float) -> str:
    return Wording(scenario).level(level)


def describe_vehicles(scenario: Scenario, costing: Costing) -> str:
    """How many of each kind it runs; empty where that is just the number of routes."""
    used, kinds = costing.vehicles, scenario.fleets if scenario.other_fleets else ()
    if not kinds and costing.week.horizon > 1 and costing.routes:
        return count(used.total(), "vehicle")
    return ", ".join(f"{used[kind.name]:,} × {kind.name}" for kind in kinds if used[kind.name])


def describe_operation(scenario: Scenario, costing: Costing) -> str:
    """How many of each kind to run, and for how long."""
    vehicles, minutes = (
        describe_vehicles(scenario, costing),
        [r.minutes for r in costing.routes if r.minutes is not None],
    )
    span = " to ".join(dict.fromkeys(clock(end(minutes)) for end in (min, max))) if minutes else ""
    return " ".join(filter(None, (vehicles and f"Run {vehicles}.", span and f"Routes take {span} h.")))


def describe_zone_cost(scenario: Scenario, cost: ZoneCost) -> str:
    def about(amount: float) -> str:
        return in_currency(number(float(f"{amount:.2g}")), scenario.currency)

    if cost.free.profit is None:
        return "No plan was found without this rule either."
    if cost.amount is None:
        return "No plan was found with this rule, but there is one without it."
    if cost.amount <= TOLERANCE * abs(cost.free.profit):
        return "This rule costs nothing so far: no plan was found that earns more without it."
    if cost.amount <= cost.noise:
        return f"This rule costs {about(cost.amount)} so far, within the search's noise of about {about(cost.noise)}."
    period = f" per {scenario.period}" if scenario.period else ""
    share = f" ({percent(cost.amount / cost.free.profit)} of the profit)" if cost.amount < cost.free.profit else ""
    return f"This rule costs about {about(cost.amount)}{period}{share}, against the best plan found without it."


def tables_in_use(scenario: Scenario) -> dict[str, Callable[[Scenario, Costing], PlanTable]]:
    """What makes each, by its title."""
    tables = (
        ("Days", day_table, scenario.week.horizon > 1),
        (_VEHICLES, vehicle_table, scenario.other_fleets),
        (_ZONES, zone_table, has_zones(scenario)),
    )
    return {title: make for title, make, is_used in tables if is_used}


def operation_tables(scenario: Scenario, costing: Costing) -> list[PlanTable]:
    return [make(scenario, costing).trimmed() for make in tables_in_use(scenario).values()]


def vehicle_table(scenario: Scenario, costing: Costing) -> PlanTable:
    units, rows, cycle, needed = Units(scenario), [], costing.week.cycle, costing.vehicles
    for kind in scenario.fleets:
        routes = [route for route in costing.routes if route.fleet and route.fleet.name == kind.name]
        load, distance = fsum(route.load for route in routes) / cycle, fsum(route.distance for route in routes) / cycle
        hours = fsum(route.minutes or 0 for route in routes) / 60 / cycle if scenario.has_times else None
        cost = fsum(route.cost for route in routes) / cycle + needed[kind.name] * (kind.cost_per_period or 0)
        rows.append((kind.name, needed[kind.name], kind.vehicles, kind.capacity, load, distance, hours, cost))
    columns: dict[str, Kind] = {"Kind": "text", "To run": "whole", "Available": "whole"}
    columns |= dict.fromkeys((*map(units.quantity, ("Each holds", "Load")), units.distance("Distance")), "number")
    return PlanTable(_VEHICLES, columns | {"Hours": "number", units.money("Cost of routes"): "money"}, rows)


def zone_table(scenario: Scenario, costing: Costing) -> PlanTable:
    units, pricing = Units(scenario), scenario.pricing
    columns: dict[str, Kind] = {"Zone": "text", "Customers": "whole", "Served at its level": "whole"}
    columns |= {"Change": "change"} if pricing.price_changes else {"Markup": "percent"}
    columns |= {units.money("Price"): "price", units.quantity("Quantity"): "number", units.money("Margin"): "money"}
    rows = [
        (zone, size, len(stops), level, price, fsum(s.quantity for s in stops), fsum(s.margin for s in stops))
        for zone, size, stops, level in zone_prices(scenario, costing)
        for price in [None if pricing.price_changes or len({s.price for s in stops}) != 1 else stops[0].price]
    ]
    return PlanTable(_ZONES, columns, rows)
