"""Edits that decide whether routes are timed."""

from priceroute.analysis.kinds import with_fleets
from priceroute.editing.matrix import usual_detour
from priceroute.files.reading.assemble.defaults import USUAL_SPEED
from priceroute.model.assumptions import assume, confirm, states_stops
from priceroute.model.errors import InputError
from priceroute.model.matrix import NO_MATRIX
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.roads.networks import is_on_roads

_HOURS = ("max_route_minutes", "cost_per_hour")


def give_speed(scenario: Scenario, speed: float | None) -> Scenario:
    if speed is None and not scenario.duration_matrix and scenario.needs_times:
        raise InputError("A longest shift, a cost per hour and windows need the speed; clear those first.")
    return with_gaps_marked(scenario, confirm(scenario.replace(speed=speed), ["speed"]))


def with_gaps_marked(before: Scenario, after: Scenario) -> Scenario:
    """The first driving times leave the stops open, and a new kind of vehicle its hours and its part in today."""
    marks = ["service_minutes"] if after.has_times and not before.has_times and not states_stops(after) else []
    if len(after.fleets) > len(before.fleets):
        marks += ["other_fleets"] if after.has_today else []
        marks += [key for key in _HOURS if len({getattr(fleet, key) is None for fleet in after.fleets}) > 1]
    return assume(after, marks) if marks else after


def give_every_kind(scenario: Scenario, key: str, value: float | None) -> Scenario:
    """One value of a key for all kinds of vehicle."""
    return confirm(with_fleets(scenario, (fleet.replace(**{key: value}) for fleet in scenario.fleets)), [key])


def drop_matrices(scenario: Scenario) -> Scenario:
    """Distances come from coordinates again. What then stands in for roads and driving times is an assumption."""
    changes = {**dict.fromkeys(MATRICES, NO_MATRIX), "roads": None}
    guesses: dict[str, float] = {}
    if is_on_roads(scenario):
        guesses["detour_factor"] = round(usual_detour(scenario), 2)
    if not scenario.speed and scenario.needs_times:
        guesses["speed"] = USUAL_SPEED[scenario.distance_unit or "km"]
    return assume(confirm(scenario, MATRICES).replace(**changes, **guesses), guesses)
