"""The inputs that can be varied, and what varying each one does to a scenario."""

import difflib
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from priceroute.model.errors import InputError
from priceroute.model.pricing import Curve, Pricing
from priceroute.model.scenario import Scenario
from priceroute.model.settings import SETTINGS

MAX_POINTS = 1_000

PARAMETERS = {
    **{name: SETTINGS[name].key.label for name in ("a", "b", "v", "w", "vehicles", "capacity", "cost_per_distance")},
    "depot_cost_factor": "Depot costs (× today's)",
    "demand_factor": "Base demands (× today's)",
}
CURVE_PARAMETERS = ("a", "b", "v")
FACTORS = ("depot_cost_factor", "demand_factor")


def current_value(scenario: Scenario, name: str) -> float | None:
    """None for a fleet without a limit."""
    if name in FACTORS:
        return 1.0
    return getattr(scenario.pricing if name in Pricing.model_fields else scenario.fleet, name)


def vary(scenario: Scenario, values: Mapping[str, float]) -> Scenario:
    """The scenario with these parameters set.

    `a`, `b` and `v` set the default curve, and every segment's own value moves in proportion, so that the whole market
    shifts and the segments keep their differences. From a default `b` of 0, segments move by the same amount instead.
    """
    parts: dict[str, Any] = {}
    pricing, fleet = scenario.pricing, scenario.fleet
    for name, value in values.items():
        require_known(name)
        try:
            if name in CURVE_PARAMETERS:
                pricing = _shift_curves(pricing, name, value)
            elif name == "w":
                pricing = pricing.replace(w=value)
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


def setting(value: float) -> str:
    """A swept value, without the long tail that even spacing gives it."""
    return f"{float(f'{value:.5g}'):,.10g}"


def describe_values(values: dict[str, float]) -> str:
    return ", ".join(f"{PARAMETERS[name]} = {setting(value)}" for name, value in values.items())


def suggested_range(scenario: Scenario, name: str, vehicles_used: int = 0) -> tuple[float, float]:
    """A range around today's value, wide enough for the plan to change and narrow enough for it to stay sensible."""
    now = current_value(scenario, name)
    if name == "vehicles":
        return 1, max(math.ceil(1.5 * min(now or vehicles_used or 8, len(scenario.customers))), 3)
    if not now:
        return 0.0, 1.0
    # Demand hangs on the small difference a - bP, so that these three need little change to matter.
    low, high = (0.9, 1.1) if name in ("a", "b", "w") else (0.5, 2.0)
    return float(f"{low * now:.3g}"), float(f"{high * now:.3g}")


def _shift_curves(pricing: Pricing, name: str, value: float) -> Pricing:
    shifted, before = pricing.replace(**{name: value}), getattr(pricing, name)

    def shift(curve: Curve) -> Curve:
        own = getattr(curve, name)
        return curve.replace(**{name: own * (value / before) if before else own + value})

    return shifted.replace(segments={segment: shift(curve) for segment, curve in pricing.segments.items()})


def _scale(places: tuple[Any, ...], field: str, name: str, factor: float) -> tuple[Any, ...]:
    if factor < 0:
        raise InputError(f"{name} must be 0 or more, not {factor:g}.")
    return tuple(place.replace(**{field: getattr(place, field) * factor}) for place in places)
