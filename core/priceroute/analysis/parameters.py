"""The inputs that can be varied, and what varying each one does to a scenario."""

import difflib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

from priceroute.analysis.kinds import figure_label, kind_named, kind_names, with_fleets, with_kind
from priceroute.analysis.price_shifts import changes_within, mean_over_customers, shift_curves, tidy
from priceroute.model.bounds import MAX_DAYS
from priceroute.model.errors import InputError
from priceroute.model.numbers import percent
from priceroute.model.scenario import Scenario
from priceroute.model.settings import FLEET_SETTINGS, INPUTS
from priceroute.model.text import name_some

MAX_POINTS = 1_000

CURVE_PARAMETERS = ("a", "b", "elasticity", "v")
CHANGE_LIMIT = "price_change_limit"
FACTORS = {
    "driving_cost_factor": "Costs per distance, all kinds",
    "stop_time_factor": "Times at the stops",
    "handling_cost_factor": "Handling costs",
    "depot_cost_factor": "Depot costs",
    "demand_factor": "Base demands",
    "unit_cost_factor": "Costs of a unit, all customers",
}
OF_UNIT_COSTS = frozenset({"w", "unit_cost_factor"})
_FLEET = tuple(name for name in FLEET_SETTINGS if name in INPUTS)
# With several kinds of vehicle, a fleet's parameter names its kind too, as in "capacity:Van".
PARAMETERS = {
    **{name: INPUTS[name].key.label for name in (*CURVE_PARAMETERS, "w")},
    CHANGE_LIMIT: "Largest price change",
    **{name: INPUTS[name].key.full_label for name in ("vehicles", *_FLEET, "speed", "service_minutes", "days")},
    **{name: f"{label} (× current)" for name, label in FACTORS.items()},
}
_TIMED = ("max_route_minutes", "cost_per_hour", "service_minutes", "stop_time_factor")
_WHY_LACKING = {
    **dict.fromkeys("ab", "its demand is given by an elasticity, not by a and b; vary elasticity"),
    "elasticity": "its demand is given by a and b, not by an elasticity; vary b",
    CHANGE_LIMIT: "it has markups, not changes to today's prices; give it price_changes",
    **dict.fromkeys(_TIMED, "its routes are not timed; give it a speed or a duration_matrix"),
    "speed": "its driving times come from a matrix, which overrules a speed",
    "handling_cost_factor": "no depot has a unit_cost; give one",
    "w": "every customer has a unit_cost of its own; vary unit_cost_factor",
}
_FROM_NOTHING = {
    "elasticity": (0.0, 5.0),
    "max_route_minutes": (120.0, 600.0),
    "max_route_distance": (50.0, 500.0),
    **dict.fromkeys(("cost_per_hour", "service_minutes", "vehicle_cost"), (0.0, 40.0)),
    "cost_per_period": (0.0, 400.0),
}


def parameters_of(scenario: Scenario) -> dict[str, str]:
    """The names and labels of those that bear on this scenario."""
    in_use = {
        "vehicle_cost": any(fleet.fixed_cost for fleet in scenario.fleets),
        "max_route_distance": any(fleet.max_route_distance is not None for fleet in scenario.fleets),
        "speed": bool(scenario.speed),
        "service_minutes": any(customer.service_minutes is None for customer in scenario.customers),
        "stop_time_factor": any(customer.service_minutes for customer in scenario.customers),
        "driving_cost_factor": bool(scenario.other_fleets),
        "unit_cost_factor": any(customer.unit_cost for customer in scenario.customers),
        "cost_per_period": any(fleet.cost_per_period for fleet in scenario.fleets),
        "days": scenario.week.days > 1,
    }
    names = [
        f"{name}:{kind}" if kind else name
        for name in PARAMETERS
        if in_use.get(name, True) and not _lacks(scenario, name)
        for kind in (kind_names(scenario) if name in _FLEET else [""])
    ]
    return {name: label_of(name) for name in names}


def label_of(name: str) -> str:
    """It may hold the user's name for a kind of vehicle."""
    key, _, kind = name.partition(":")
    return figure_label(INPUTS[key].key, kind) if kind else PARAMETERS[key]


def is_count(name: str) -> bool:
    return name.partition(":")[0] in ("vehicles", "days")


def current_value(scenario: Scenario, name: str) -> float | None:
    """None for a limit that is not set, and for a parameter that the scenario lacks."""
    key, _, kind = name.partition(":")
    if name in FACTORS:
        return 1.0
    if name == CHANGE_LIMIT:
        return max(map(abs, scenario.pricing.price_changes), default=None)
    if name in CURVE_PARAMETERS and is_mean(scenario, name):
        return mean_over_customers(scenario, name)
    value = getattr(kind_named(scenario, kind), INPUTS[key].key.name) if key in _FLEET else INPUTS[key].of(scenario)
    return value or 0.0 if key in ("cost_per_hour", "service_minutes", "cost_per_period") else value


def is_mean(scenario: Scenario, name: str) -> bool:
    """Whether a curve's parameter stands for the mean over the customers, because the main curve cannot speak for them.

    Where every curve has a and b, the main curve always does.
    """
    pricing = scenario.pricing
    if all(curve.elasticity is None for curve in (pricing, *pricing.segments.values())):
        return False
    return getattr(pricing, name) is None or None not in scenario.curves_in_use


def vary(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """The scenario with these parameters set, so that `current_value` gives them.

    `a`, `b`, `elasticity` and `v` move in proportion on every curve that has them, so that the whole market shifts and
    the segments keep their differences. From a value of 0, they all move by the same amount instead.
    """
    varied = scenario
    for name in sorted(values, key=FACTORS.__contains__):  # factors last, since they scale what others set
        _require_present(scenario, name)
        try:
            varied = _with_value(varied, name, values[name])
        except InputError as error:
            raise InputError(error.problems[0]) from None
    return varied


def require_known(name: str) -> None:
    key, colon, kind = name.partition(":")
    if key not in PARAMETERS:
        nearest = difflib.get_close_matches(key.lower(), list(PARAMETERS), n=1, cutoff=0.5)
        hint = f'did you mean "{nearest[0]}"? Choose' if nearest else "choose"
        raise InputError(f'"{key}" cannot be varied; {hint} one of {", ".join(PARAMETERS)}.')
    if colon and not (kind and key in _FLEET):
        raise InputError(f'"{name}" cannot be varied; only a figure of the fleet takes a kind, as in capacity:Van.')


@dataclass(frozen=True)
class Axis:
    """One parameter and the values that a sweep gives it."""

    name: str
    values: tuple[float, ...]

    @classmethod
    def between(cls, name: str, first: float, last: float, count: int) -> Self:
        """Evenly spaced, ends included. Vehicles are rounded to whole numbers, and repeats are left out."""
        require_known(name)
        if not (math.isfinite(first) and math.isfinite(last)):
            raise InputError(f"The range of {name} needs two finite numbers, not {first} and {last}.")
        if not 1 <= count <= MAX_POINTS:
            raise InputError(f"The number of values of {name} must be from 1 to {MAX_POINTS:,}, not {count:,}.")
        shares = [step / max(count - 1, 1) for step in range(count)]
        values = [first * (1 - share) + last * share for share in shares]
        return cls(name, tuple(dict.fromkeys(round(v) if is_count(name) else tidy(v) for v in values)))


def setting(name: str, value: float) -> str:
    """A swept value, without the long tail that even spacing gives it."""
    return percent(value, digits=3) if name == CHANGE_LIMIT else f"{float(f'{value:.5g}'):,.10g}"


def describe_values(values: dict[str, float]) -> str:
    return ", ".join(f"{label_of(name)} = {setting(name, value)}" for name, value in values.items())


def suggested_range(scenario: Scenario, name: str, vehicles_used: int = 0) -> tuple[float, float]:
    """Around the current value: wide enough for the plan to change, and narrow enough for it to stay sensible."""
    now = current_value(scenario, name)
    if name == "days":
        fewest = max(
            (math.ceil(max([c.frequency, *map(max, c.visit_days or ())])) for c in scenario.customers), default=1
        )
        return fewest, min(max(7, (now or 0) + 1), MAX_DAYS)
    if is_count(name):
        return 0 if scenario.other_fleets else 1, max(
            math.ceil(1.5 * min(now or vehicles_used or 8, len(scenario.customers))), 3
        )
    if name == CHANGE_LIMIT:
        return 0.0, min(max(0.2, 2 * (now or 0)), 0.9)
    if not now:
        return _FROM_NOTHING.get(name.partition(":")[0], (0.0, 1.0))
    # Demand hangs on the small difference a - bP, and margin on P - w, so these need little change to matter.
    low, high = (0.9, 1.1) if name in ("a", "b", *OF_UNIT_COSTS) else (0.5, 2.0)
    return float(f"{low * now:.3g}"), float(f"{high * now:.3g}")


def _lacks(scenario: Scenario, key: str) -> bool:
    """Whether no value of it could mean anything for this scenario."""
    if key in CURVE_PARAMETERS:
        return all(getattr(scenario.pricing.curve(own), key) is None for own in scenario.curves_in_use)
    return {
        CHANGE_LIMIT: not scenario.pricing.price_changes,
        **dict.fromkeys(_TIMED, not scenario.has_times),
        "speed": bool(scenario.duration_matrix),
        "w": not scenario.uses_usual_cost,
        "handling_cost_factor": not any(depot.unit_cost for depot in scenario.depots),
    }.get(key, False)


def _require_present(scenario: Scenario, name: str) -> None:
    require_known(name)
    key, _, kind = name.partition(":")
    if _lacks(scenario, key):
        raise InputError(f"This scenario has no {key} to vary: {_WHY_LACKING[key]}.")
    if key in _FLEET and kind not in (*kind_names(scenario), scenario.fleet.name):
        names = name_some((f"{key}:{own}" if own else key for own in kind_names(scenario)), shown=10)
        fault = f'no kind of vehicle "{kind}"' if kind else "several kinds of vehicle"
        raise InputError(f"This scenario has {fault}; vary {'one of ' * bool(scenario.other_fleets)}{names}.")


def _with_value(scenario: Scenario, name: str, value: float) -> Scenario:
    (key, _, kind), pricing = name.partition(":"), scenario.pricing
    if key in FACTORS:
        return _scaled(scenario, key, value)
    if key in CURVE_PARAMETERS:
        return scenario.replace(pricing=shift_curves(pricing, key, current_value(scenario, key) or 0.0, value))
    if key == CHANGE_LIMIT:
        return scenario.replace(pricing=pricing.replace(price_changes=changes_within(pricing.price_changes, value)))
    if value == current_value(scenario, name):  # a cost of 0 that was never given stays so
        return scenario
    if key in _FLEET:
        return with_kind(scenario, kind, **{INPUTS[key].key.name: value})
    return INPUTS[key].changed(scenario, value)


def _scaled(scenario: Scenario, name: str, factor: float) -> Scenario:
    if factor < 0:
        raise InputError(f"{name} must be 0 or more, not {factor:g}.")

    def scale(records: Iterable[Any], field: str) -> list[Any]:
        return [each.replace(**{field: own * factor}) if (own := getattr(each, field)) else each for each in records]

    if name == "driving_cost_factor":
        return with_fleets(scenario, scale(scenario.fleets, "cost_per_distance"))
    if name == "stop_time_factor":
        usual = scenario.service_minutes and factor * scenario.service_minutes
        return scenario.replace(service_minutes=usual, customers=scale(scenario.customers, "service_minutes"))
    if name == "unit_cost_factor":
        pricing = scenario.pricing.replace(w=factor * scenario.pricing.w)
        return scenario.replace(pricing=pricing, customers=scale(scenario.customers, "unit_cost"))
    if name == "demand_factor":
        return scenario.replace(customers=scale(scenario.customers, "demand"))
    return scenario.replace(depots=scale(scenario.depots, "fixed_cost" if name == "depot_cost_factor" else "unit_cost"))
