"""A scenario's inputs and assumptions as tables."""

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
from priceroute.model.numbers import distance_unit
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.model.settings import settings_in_use


def inputs(scenario: Scenario) -> PlanTable:
    rows = [
        (name, setting.key.label, describe_setting(name, setting.of(scenario)))
        for name, setting in settings_in_use(scenario).items()
        if setting.part and name not in keys_of(Curve)
    ]
    for segment in scenario.curves_in_use:
        rows.append((curve_mark(segment), curve_label(segment), describe_curve(scenario.pricing.curve(segment))))
    source = "from a matrix" if scenario.distance_matrix else describe_lines(scenario)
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
