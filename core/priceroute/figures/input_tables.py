"""A scenario's inputs and assumptions as tables."""

from collections.abc import Iterator

from priceroute.analysis.kinds import figure_label, kind_names
from priceroute.analysis.zones import current_choice
from priceroute.figures.tables import PlanTable
from priceroute.model.assumptions import (
    assumptions,
    curve_label,
    curve_mark,
    describe_curve,
    describe_lines,
    describe_setting,
)
from priceroute.model.keys import keys_of
from priceroute.model.numbers import count, distance_unit, exact, input_text
from priceroute.model.places import Customer, Depot
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.model.settings import INPUTS, settings_in_use
from priceroute.roads.names import read_key

_Row = tuple[str, str, str]  # its mark as an assumption, its label and its value


def inputs(scenario: Scenario) -> PlanTable:
    rows = [
        (name, setting.key.label, describe_setting(name, setting.of(scenario)))
        for name, setting in settings_in_use(scenario).items()
        if setting.part == "pricing" and name not in keys_of(Curve) and (name != "w" or scenario.uses_usual_cost)
    ]
    rows += [*_zone_rows(scenario), *_fleet_rows(scenario), *_time_rows(scenario), *_week_rows(scenario)]
    for depot in scenario.depots:
        for name in ("unit_cost", "opening_cost", "closing_cost", "window"):
            if value := getattr(depot, name):
                key = keys_of(Depot)[name]
                rows.append((f"depots.{name}", f"{depot.label}: {key.label.lower()}", input_text(key, value)))
    for segment in scenario.curves_in_use:
        rows.append((curve_mark(segment), curve_label(segment), describe_curve(scenario.pricing.curve(segment))))
    source = _matrix_source(scenario) if scenario.distance_matrix else describe_lines(scenario)
    rows.append(("detour_factor", "Distances", f"{source}, in {distance_unit(scenario)}"))
    assumed = {assumption.mark for assumption in assumptions(scenario)}
    return PlanTable(
        "Inputs",
        {"Input": "text", "Value": "text", "Source": "text"},
        [(label, value, "Assumed" if mark in assumed else None) for mark, label, value in rows],
    )


def assumed(scenario: Scenario) -> PlanTable:
    rows = [(assumption.label, assumption.value) for assumption in assumptions(scenario)]
    return PlanTable("Assumptions", {"Assumed, not confirmed": "text", "Value": "text"}, list(rows))


def _zone_rows(scenario: Scenario) -> Iterator[_Row]:
    if zones := {customer.zone for customer in scenario.customers if customer.zone}:
        yield "customers.zone", "One price for", f"{current_choice(scenario).label} ({count(len(zones), 'zone')})"


def _fleet_rows(scenario: Scenario) -> Iterator[_Row]:
    for kind, fleet in zip(kind_names(scenario), scenario.fleets, strict=True):
        for name, (part, key) in INPUTS.items():
            if part == "fleet" and (
                key.format == 1 or (key.format == 2 and scenario.has_times) or getattr(fleet, key.name)
            ):
                value = getattr(fleet, key.name)
                yield name, figure_label(key, kind), describe_setting(name, value)


def _time_rows(scenario: Scenario) -> Iterator[_Row]:
    if scenario.duration_matrix:
        yield "duration_matrix", "Driving times", _matrix_source(scenario)
    elif scenario.speed:
        yield "speed", INPUTS["speed"].key.label, f"{exact(scenario.speed)} {distance_unit(scenario)} an hour"
    own = sum(customer.service_minutes is not None for customer in scenario.customers)
    if scenario.has_times:
        but = f", but for {count(own, 'customer')} with their own" * bool(own)
        yield "service_minutes", INPUTS["service_minutes"].key.label, exact(scenario.service_minutes or 0) + but


def _week_rows(scenario: Scenario) -> Iterator[_Row]:
    for name in ("days", "write_off_periods"):
        if value := INPUTS[name].of(scenario):
            yield name, INPUTS[name].key.label, exact(value)
    if scenario.week.horizon > 1:
        yield "customers.visits", "Deliveries in a period", exact(sum(c.frequency for c in scenario.customers))
    for name in ("visit_days", "window", "unit_cost", "keep_price"):
        if given := sum(bool(getattr(customer, name)) for customer in scenario.customers):
            yield f"customers.{name}", keys_of(Customer)[name].label, f"for {count(given, 'customer')}"


def _matrix_source(scenario: Scenario) -> str:
    return f"by road ({read_key(scenario.roads)[0]})" if scenario.roads else "from a matrix"
