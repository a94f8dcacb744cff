"""The inputs that can be varied, and what varying each one does to a scenario."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

from priceroute.model.bounds import MAX_LEVELS
from priceroute.model.errors import InputError
from priceroute.model.numbers import percent
from priceroute.model.pricing import Curve, Pricing
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS

MAX_POINTS = 1_000

CURVE_PARAMETERS = ("a", "b", "elasticity", "v")
CHANGE_LIMIT = "price_change_limit"
FACTORS = ("depot_cost_factor", "demand_factor")
PARAMETERS = {
    **{name: SETTINGS[name].key.label for name in (*CURVE_PARAMETERS, "w")},
    CHANGE_LIMIT: "Largest price change",
    **{name: SETTINGS[name].key.label for name in ("vehicles", "capacity", "cost_per_distance")},
    "depot_cost_factor": "Depot costs (× current)",
    "demand_factor": "Base demands (× current)",
}
_WHY_LACKING = {
    **dict.fromkeys("ab", "its demand is given by an elasticity, not by a and b; vary elasticity"),
    "elasticity": "its demand is given by a and b, not by an elasticity; vary b",
    CHANGE_LIMIT: "it has markups, not changes to today's prices; give it price_changes",
}
_USUAL_SPACING = 0.01


def parameters_of(scenario: Scenario) -> dict[str, str]:
    """The names and labels of those that bear on this scenario."""
    curves = [scenario.pricing.curve(segment) for segment in scenario.curves_in_use]
    lacking = {name for name in CURVE_PARAMETERS if all(getattr(curve, name) is None for curve in curves)}
    lacking |= set() if scenario.pricing.price_changes else {CHANGE_LIMIT}
    return {name: label for name, label in PARAMETERS.items() if name not in lacking}


def current_value(scenario: Scenario, name: str) -> float | None:
    """None for a fleet without a limit, and for a parameter that the scenario lacks."""
    if name in FACTORS:
        return 1.0
    if name == CHANGE_LIMIT:
        return max(map(abs, scenario.pricing.price_changes), default=None)
    if name in CURVE_PARAMETERS and is_mean(scenario, name):
        return _mean_over_customers(scenario, name)
    return getattr(scenario.pricing if name in Pricing.model_fields else scenario.fleet, name)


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
    parts: dict[str, Any] = {}
    pricing, fleet = scenario.pricing, scenario.fleet
    for name, value in values.items():
        require_known(name)
        if name in _WHY_LACKING and name not in parameters_of(scenario):
            raise InputError(f"This scenario has no {name} to vary: {_WHY_LACKING[name]}.")
        try:
            if name in CURVE_PARAMETERS:
                pricing = _shift_curves(pricing, name, current_value(scenario, name) or 0.0, value)
            elif name == "w":
                pricing = pricing.replace(w=value)
            elif name == CHANGE_LIMIT:
                pricing = pricing.replace(price_changes=_changes_within(pricing.price_changes, value))
            elif name == "depot_cost_factor":
                parts["depots"] = _scale(scenario.depots, "fixed_cost", name, value)
            elif name == "demand_factor":
                parts["customers"] = _scale(scenario.customers, "demand", name, value)
            else:
                fleet = fleet.replace(**{name: value})
        except InputError as error:
            raise InputError(error.problems[0]) from None
    return scenario.replace(pricing=pricing, fleet=fleet, **parts)


def require_known(name: str) -> None:
    if name not in PARAMETERS:
        nearest = difflib.get_close_matches(name.lower(), list(PARAMETERS), n=1, cutoff=0.5)
        hint = f'did you mean "{nearest[0]}"? Choose' if nearest else "choose"
        raise InputError(f'"{name}" cannot be varied; {hint} one of {", ".join(PARAMETERS)}.')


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
        return cls(name, tuple(dict.fromkeys(round(v) if name == "vehicles" else tidy(v) for v in values)))


def tidy(value: float) -> float:
    """0.3, not 0.30000000000000004."""
    return float(f"{value:.12g}")


def setting(name: str, value: float) -> str:
    """A swept value, without the long tail that even spacing gives it."""
    return percent(value, digits=3) if name == CHANGE_LIMIT else f"{float(f'{value:.5g}'):,.10g}"


def describe_values(values: dict[str, float]) -> str:
    return ", ".join(f"{PARAMETERS[name]} = {setting(name, value)}" for name, value in values.items())


def suggested_range(scenario: Scenario, name: str, vehicles_used: int = 0) -> tuple[float, float]:
    """Around the current value: wide enough for the plan to change, and narrow enough for it to stay sensible."""
    now = current_value(scenario, name)
    if name == "vehicles":
        return 1, max(math.ceil(1.5 * min(now or vehicles_used or 8, len(scenario.customers))), 3)
    if name == CHANGE_LIMIT:
        return 0.0, min(max(0.2, 2 * (now or 0)), 0.9)
    if not now:
        return 0.0, 5.0 if name == "elasticity" else 1.0
    # Demand hangs on the small difference a - bP, and margin on P - w, so these three need little change to matter.
    low, high = (0.9, 1.1) if name in ("a", "b", "w") else (0.5, 2.0)
    return float(f"{low * now:.3g}"), float(f"{high * now:.3g}")


def _mean_over_customers(scenario: Scenario, name: str) -> float | None:
    """Weighted by base demand, over those whose curve has the parameter."""
    own = {segment: getattr(scenario.pricing.curve(segment), name) for segment in scenario.curves_in_use}
    weights = {segment: 0.0 for segment, value in own.items() if value is not None}
    for customer in scenario.customers:
        if (customer.segment or None) in weights:
            weights[customer.segment or None] += customer.demand
    if not any(weights.values()):
        weights = dict.fromkeys(weights, 1.0)
    return tidy(sum(own[s] * weight for s, weight in weights.items()) / sum(weights.values())) if weights else None


def _shift_curves(pricing: Pricing, name: str, before: float, value: float) -> Pricing:
    def shifted(curve: Curve) -> dict[str, float]:
        own = getattr(curve, name)
        if own is None:
            return {}
        return {name: value if own == before else own * (value / before) if before else own + value}

    main = pricing.replace(**shifted(pricing))
    return main.replace(segments={key: curve.replace(**shifted(curve)) for key, curve in pricing.segments.items()})


def _changes_within(changes: tuple[float, ...], limit: float) -> tuple[float, ...]:
    """The furthest cut and rise move in proportion. The levels keep their spacing, so a wider range only adds some."""
    own, now = sorted(set(changes)), max(map(abs, changes))
    if limit == now:
        return changes
    low, high = (min(own[0], 0) / now * limit, max(own[-1], 0) / now * limit) if now else (-limit, limit)
    if limit < 0 or low <= -1:
        raise InputError(f"{CHANGE_LIMIT} must be a share from 0 to below 1, such as 0.05 or 5%, not {limit:g}.")
    spacing = min((after - before for before, after in pairwise(own)), default=_USUAL_SPACING)
    outwards = [(end, way) for end, way in ((own[0], -1), (own[-1], 1)) if end * way >= 0]
    beyond = [end + way * step * spacing for end, way in outwards for step in range(MAX_LEVELS + 1)]
    ends = {tidy(end) + 0.0 for end in (low, high) if end or not limit}
    levels = sorted(ends | {round(level, 12) + 0.0 for level in (*own, *beyond) if low <= round(level, 12) <= high})
    if len(levels) > MAX_LEVELS:
        steps = MAX_LEVELS - 2
        levels = sorted(
            {*(round(low + (high - low) * n / steps, 12) + 0.0 for n in range(steps + 1)), *({0.0} & {*own})}
        )
    return tuple(levels)


def _scale(places: tuple[Any, ...], field: str, name: str, factor: float) -> tuple[Any, ...]:
    if factor < 0:
        raise InputError(f"{name} must be 0 or more, not {factor:g}.")
    return tuple(place.replace(**{field: getattr(place, field) * factor}) for place in places)
