"""What an import understood, in the user's own words, and what it left out."""

import re
from typing import Any, NamedTuple

from priceroute.files.reading.draft import Draft, TableView
from priceroute.files.reading.words.columns import LABELS, LEDGER_LABELS
from priceroute.files.reading.words.units import time_of, words_of
from priceroute.model.keys import Key, keys_of
from priceroute.model.numbers import distance_unit, exact, input_text, money, price
from priceroute.model.places import RECORDS, Depot
from priceroute.model.scenario import Scenario
from priceroute.model.settings import FLEET_SETTINGS, SETTINGS

_OF_A_PERIOD = (keys_of(Depot)["fixed_cost"], keys_of(Depot)["capacity"])
_PLAIN = {"cost_per_distance", "cost_per_hour", "service_minutes"}  # their units say what they are
_UNTOLD = {"id", "name", "lat", "lon", "x", "y", "status", "vehicle_name", "product"}


class Reading(NamedTuple):
    heading: str  # the user's own, or else the key's label
    meaning: str


def readings_of(view: TableView, scenario: Scenario) -> list[Reading]:
    """With the figures as the scenario has them, so that a wrong unit or period shows."""
    found = []
    for field, heading in view.columns.items():
        if not heading or (field in _UNTOLD and (view.role, field) != ("ledger", "id")):
            continue
        if view.role in RECORDS:
            key, values = keys_of(RECORDS[view.role])[field], [getattr(p, field) for p in getattr(scenario, view.role)]
        elif view.role in ("costs", "vehicles") and field in SETTINGS:
            key = SETTINGS[field].key
            is_each = view.role == "vehicles" and field in FLEET_SETTINGS
            values = [getattr(own, key.name) for own in scenario.fleets] if is_each else [SETTINGS[field].of(scenario)]
        else:
            found.append(Reading(heading, (LEDGER_LABELS if view.role == "ledger" else LABELS)[field].lower()))
            continue
        figure = _figure(key, [value for value in values if value is not None], scenario)
        label = "demand" if field == "demand" else key.label.lower().removesuffix(" (w)")
        if key.unit == "minutes" and time_of(heading) == "h" and len(set(values)) == 1 and values[0]:
            figure = f"{exact(values[0] / 60)} h"
        is_said = heading == field or {*words_of(label)[-1:]} <= {*words_of(heading)} or field in _PLAIN
        found.append(
            Reading(label.capitalize() if heading == field else heading, f"{label * (not is_said)} {figure}".strip())
        )
    if view.role == "vehicles" and "vehicles" not in view.columns and all(own.vehicles for own in scenario.fleets):
        found.insert(0, Reading("Its rows", ", ".join(f"{own.vehicles} × {own.name}" for own in scenario.fleets)))
    return found


def left_out(draft: Draft) -> list[str]:
    """By their own names, those that matter first."""
    entries = sorted(draft.unused, key=lambda entry: not draft.unused[entry])
    return list(dict.fromkeys(re.sub(r'^(.*, )?(column|row) (?=".*"$)', "", entry) for entry in entries))


def _figure(key: Key, values: list[Any], scenario: Scenario) -> str:
    if not values:
        return ""
    if key.unit == "yes_no":
        return f"for {sum(values):,}"
    if key.unit in ("window", "patterns"):
        return f"for {len(values):,}"
    if key.is_text or key.unit == "shares":
        return f"({len(set(values))} different)" if values[1:] else input_text(key, values[0])
    is_total = key.name in ("demand", "visits")
    ends = dict.fromkeys([sum(values)] if is_total else [min(values), max(values)])
    if key.unit in ("money", "price"):
        text = " to ".join((price if end < 100 else money)(end, currency=scenario.currency) for end in ends)
    else:
        text = " to ".join(input_text(key, end) if key.unit == "share" else exact(round(end, 2)) for end in ends)
    length = distance_unit(scenario)
    units = {"quantity": scenario.unit, "distance": length, "minutes": "min"}
    rates = {
        "cost_per_distance": f"per {length}",
        "cost_per_hour": "an hour",
        "service_minutes": "a stop",
        "speed": f"{length}/h",
    }
    is_periodic = is_total or key.name == "cost_per_period" or key in _OF_A_PERIOD
    per = f"a {scenario.period}" if scenario.period and is_periodic else ""
    return " ".join(filter(None, (text, units.get(key.unit), rates.get(key.name), per, "in all" * is_total)))
