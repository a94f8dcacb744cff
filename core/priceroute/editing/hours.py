"""Edits that decide whether routes are timed."""

from priceroute.editing.matrix import usual_detour
from priceroute.files.reading.defaults import USUAL_SPEED
from priceroute.model.assumptions import assume, confirm
from priceroute.model.errors import InputError
from priceroute.model.matrix import NO_MATRIX
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.roads.networks import is_on_roads


def give_speed(scenario: Scenario, speed: float | None) -> Scenario:
    if speed is None and not scenario.duration_matrix and _needs_times(scenario):
        raise InputError("A longest shift and a cost per hour need the speed; clear those first.")
    return confirm(scenario.replace(speed=speed), ["speed"])


def give_every_kind(scenario: Scenario, key: str, value: float | None) -> Scenario:
    """One value of a key for all kinds of vehicle."""
    first, *others = (fleet.replace(**{key: value}) for fleet in scenario.fleets)
    return confirm(scenario.replace(fleet=first, other_fleets=others), [key])


def drop_matrices(scenario: Scenario) -> Scenario:
    """Distances come from coordinates again. What then stands in for roads and driving times is an assumption."""
    changes = {**dict.fromkeys(MATRICES, NO_MATRIX), "roads": None}
    guesses: dict[str, float] = {}
    if is_on_roads(scenario):
        guesses["detour_factor"] = round(usual_detour(scenario), 2)
    if not scenario.speed and _needs_times(scenario):
        guesses["speed"] = USUAL_SPEED[scenario.distance_unit or "km"]
    return assume(confirm(scenario, MATRICES).replace(**changes, **guesses), guesses)


def _needs_times(scenario: Scenario) -> bool:
    return any(fleet.needs_times for fleet in scenario.fleets)
