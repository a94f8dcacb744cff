"""The inputs that nobody gave: which they are, and when they stop being assumptions.

`Scenario.assumed` holds marks. A mark is a setting's name, `curve` or `curve:SEGMENT`, `depots`, a matrix's key, a
column such as `depots.fixed_cost`, a place with made-up figures such as `customers#C7`, or `other_fleets`.
"""

from collections.abc import Iterable
from operator import attrgetter
from typing import Any, NamedTuple

from priceroute.model.elasticity import loss_at_a_tenth_more
from priceroute.model.keys import keys_of
from priceroute.model.numbers import count, exact, input_text, percent, two_digits
from priceroute.model.places import RECORDS
from priceroute.model.placing import note_moves, position_mark, rough_places
from priceroute.model.pricing import Curve
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.model.settings import FLEET_SETTINGS, INPUTS
from priceroute.model.text import name_some

_MADE_UP = {
    "customers": ("demand", "price_today", "visits", "unit_cost"),
    "depots": ("fixed_cost", "capacity"),
}  # changing the first confirms


class Assumption(NamedTuple):
    mark: str
    label: str
    value: str


def curve_mark(segment: str | None) -> str:
    return f"curve:{segment}" if segment else "curve"


def place_mark(table: str, id: str) -> str:
    return f"{table}#{id}"


def curve_label(segment: str | None) -> str:
    return f"Demand of {segment}" if segment else "Demand"


def assumptions(scenario: Scenario) -> list[Assumption]:
    """Those that bear on the plan, in words."""
    return [found for mark in scenario.assumed if (found := _describe(scenario, mark))]


def assume(scenario: Scenario, marks: Iterable[str]) -> Scenario:
    return scenario.replace(assumed=tuple(dict.fromkeys([*scenario.assumed, *marks])))


def confirm(scenario: Scenario, marks: Iterable[str]) -> Scenario:
    gone = set(marks)
    return scenario.replace(assumed=tuple(mark for mark in scenario.assumed if mark not in gone))


def confirm_changed(before: Scenario, after: Scenario) -> Scenario:
    """A value that the user has changed is the user's own. That holds for a column once all of it has changed."""
    after = note_moves(before, after)
    changed = [mark for mark in after.assumed if mark in before.assumed and _is_replaced(before, after, mark)]
    # One control scales all curves together, and so says nothing of any one.
    curves = [curve_mark(segment) for segment in after.curves_in_use]
    if sum(_value(before, mark) != _value(after, mark) for mark in curves) > 1:
        changed = [mark for mark in changed if mark not in curves]
    return confirm(after, changed) if changed else after


def describe_curve(curve: Curve) -> str:
    if curve.elasticity is None:
        return f"base demand × ({curve.a:g} − {curve.b:g} × price) ^ (1 / {curve.v:g})"
    shape = "" if curve.v == 1 else f", v = {curve.v:g}"
    return f"{percent(loss_at_a_tenth_more(curve))} less at 10% more (elasticity {two_digits(curve.elasticity)}{shape})"


def _made_up_figures(scenario: Scenario, mark: str) -> tuple[Any, dict[str, float]] | None:
    """The place of a `place_mark`, if it is still there, and its figures by their labels."""
    table, _, id = mark.partition("#")
    if place := next((place for place in getattr(scenario, table) if place.id == id), None):
        keys = (keys_of(RECORDS[table])[name] for name in _MADE_UP[table])
        return place, {key.label.lower(): value for key in keys if (value := getattr(place, key.name)) is not None}
    return None


def _is_replaced(before: Scenario, after: Scenario, mark: str) -> bool:
    if mark.partition("#")[0] in RECORDS and "#" in mark:
        was, now = (_made_up_figures(scenario, mark) for scenario in (before, after))
        return not (was and now) or next(iter(was[1].values())) != next(iter(now[1].values()))
    table, _, column = mark.partition(".")
    if table in RECORDS:
        cell = attrgetter(column) if column in keys_of(RECORDS[table]) else attrgetter(*after.axes)
        old = {place.id: cell(place) for place in getattr(before, table)}
        return all(cell(place) != old[place.id] for place in getattr(after, table) if place.id in old)
    if mark in FLEET_SETTINGS and after.other_fleets:
        figure = attrgetter(FLEET_SETTINGS[mark].key.name)
        return all(figure(old) != figure(new) for old, new in zip(before.fleets, after.fleets, strict=False))
    return _value(before, mark) != _value(after, mark)


def _value(scenario: Scenario, mark: str) -> Any:
    kind, _, segment = mark.partition(":")
    if kind == "curve":
        curve = scenario.pricing.segments.get(segment) if segment else scenario.pricing
        return curve and [getattr(curve, name) for name in keys_of(Curve)]
    if mark in MATRICES:
        return mark in scenario.matrices
    return INPUTS[mark].of(scenario) if mark in INPUTS else None


def _describe(scenario: Scenario, mark: str) -> Assumption | None:
    kind, _, segment = mark.partition(":")
    table, _, column = mark.partition(".")
    if kind == "curve":
        if (segment or None) not in scenario.curves_in_use:
            return None
        return Assumption(mark, curve_label(segment), describe_curve(scenario.pricing.curve(segment)))
    if mark.partition("#")[0] in RECORDS and "#" in mark:
        place, figures = _made_up_figures(scenario, mark) or (None, {})
        listed = ", ".join(f"{label} {exact(value)}" for label, value in figures.items())
        return place and Assumption(mark, f"{place.label}, newly added", f"{listed}, like the middle of the others")
    if mark == "other_fleets":
        is_open = scenario.other_fleets and scenario.has_today
        return Assumption(mark, "Vehicles today", "every kind, so a new one adds to both profits") if is_open else None
    if mark == "service_minutes" and (not scenario.has_times or states_stops(scenario)):
        return None
    if mark == "depots":
        return Assumption(mark, "Depots", f"{count(len(scenario.depots), 'made-up site')}, with made-up costs")
    if mark == "depots.open_today":
        used = sum(depot.is_open_today for depot in scenario.depots)
        return Assumption(mark, "Depots in use today", f"{used} of {len(scenario.depots)}")
    if table in RECORDS and mark == position_mark(table):
        names = [place.label for place in rough_places(scenario, table)]
        value = f"{len(names):,} only at the centre of a town, postcode or long street: {name_some(names, 3)}"
        return Assumption(mark, f"Positions of {table}", value) if names else None
    if table in RECORDS and (key := keys_of(RECORDS[table]).get(column)):
        values = {getattr(place, column) for place in getattr(scenario, table)}
        value = f"{input_text(key, values.pop())} for all" if len(values) == 1 else "not given for some"
        return Assumption(mark, f"{key.label} of {table}", value)
    if mark == "distance_matrix" and scenario.distance_matrix:
        return Assumption(mark, "Distances", "partly estimated from straight lines")
    if mark == "duration_matrix" and scenario.duration_matrix:
        return Assumption(mark, "Driving times", "partly estimated from distances")
    if mark == "speed" and (scenario.duration_matrix or not scenario.speed):
        return None
    if mark == "detour_factor":
        return None if scenario.distance_matrix else Assumption(mark, "Distances", describe_lines(scenario))
    if mark in FLEET_SETTINGS and scenario.other_fleets:
        key = FLEET_SETTINGS[mark].key
        if key.format > 1 and all(getattr(fleet, key.name) is not None for fleet in scenario.fleets):
            return None  # it was about the kinds that had none
        each = (f"{fleet.name} {input_text(key, getattr(fleet, key.name))}" for fleet in scenario.fleets)
        return Assumption(mark, key.label, ", ".join(each))
    if mark in INPUTS and (value := INPUTS[mark].of(scenario)) != ():
        step = scenario.pricing.price_step if mark == "price_changes" else None
        rounding = f", rounded to {exact(step)}" if step else ""
        return Assumption(mark, INPUTS[mark].key.label, describe_setting(mark, value) + rounding)
    return None


def states_stops(scenario: Scenario) -> bool:
    """Whether it says how long every stop takes."""
    return scenario.service_minutes is not None or all(c.service_minutes is not None for c in scenario.customers)


def describe_lines(scenario: Scenario) -> str:
    return "straight lines" + (f" × {exact(scenario.detour_factor)}" if scenario.detour_factor != 1 else "")


def describe_setting(name: str, value: Any) -> str:
    key = INPUTS[name].key
    if name == "price_changes" and len(set(value)) > 2:
        low, high = (percent(end(value), signed=True, digits=2) for end in (min, max))
        return f"{low} to {high}, in {len(set(value))} levels"
    return input_text(key, value, key.empty.lower())
