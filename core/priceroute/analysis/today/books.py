"""Today as modelled against the user's own books, and settings that bring the two together."""

from math import fsum
from typing import NamedTuple

from priceroute.model.distances import KM_PER_MILE
from priceroute.model.keys import keys_of
from priceroute.model.lines import Costing
from priceroute.model.numbers import number
from priceroute.model.scenario import Books, Scenario

_TOLERANCE = 0.15
_DETOURS, _SPEEDS_KM, _STOP_MINUTES = (1.0, 1.7), (15.0, 90.0), (2.0, 60.0)  # what is believable


class Check(NamedTuple):
    key: str
    label: str
    books: float
    modelled: float

    @property
    def is_off(self) -> bool:
        if self.key == "vehicles" and self.modelled > self.books:
            return True
        return abs(self.modelled - self.books) > _TOLERANCE * self.books


def check_books(scenario: Scenario, today: Costing) -> list[Check]:
    modelled = {
        "distance": today.distance,
        "hours": today.hours,
        "vehicles": today.vehicles.total(),
        "delivery_cost": today.delivery_cost,
    }
    given = dict(scenario.actual or Books())
    return [
        Check(key, keys_of(Books)[key].label, given[key], figure)
        for key, figure in modelled.items()
        if given[key] is not None
    ]


def match_books(scenario: Scenario, today: Costing) -> tuple[Scenario, str]:
    """The detour meets the distance; speed and time at stops share what is then missing of the hours."""
    books, unmet = scenario.actual or Books(), []
    changes: dict[str, float] = {}
    distance = today.distance
    if books.distance and distance:
        if not scenario.distance_matrix:
            detour = changes["detour_factor"] = _within(scenario.detour_factor * books.distance / distance, _DETOURS, 2)
            distance *= detour / scenario.detour_factor
        if Check("distance", "", books.distance, distance).is_off:
            unmet.append("distance")
    if books.hours:
        timing, minutes = _match_minutes(scenario, today, distance, 60 * books.hours)
        changes |= timing
        if Check("hours", "", books.hours, minutes / 60).is_off:
            unmet.append("hours")
    labels = keys_of(Scenario)
    moved = [
        f"{labels[key].label} from {number(getattr(scenario, key) or 0)} to {number(value)}"
        for key, value in changes.items()
        if value != getattr(scenario, key)
    ]
    said = f"Changed: {'; '.join(moved)}." if moved else "Nothing was changed."
    if unmet:
        said += f" No believable setting meets the books' {' and '.join(unmet)}; check each customer's deliveries."
    elif not (books.distance or books.hours):
        said += " Give the distance or the hours: vehicles and costs follow from them."
    return scenario.replace(**changes), said


def _match_minutes(
    scenario: Scenario, today: Costing, distance: float, wanted: float
) -> tuple[dict[str, float], float]:
    """New settings, and the minutes that today's routes would then take."""
    if not scenario.has_times or not today.routes:
        return {}, 0.0
    speed, stay = None if scenario.duration_matrix else scenario.speed, scenario.service_minutes or 0
    stops = fsum(stop.customer.frequency for stop in today.stops if stop.customer.service_minutes is None)
    driving = 60 * distance / speed if speed else 0.0
    fixed = 60 * today.hours - (60 * today.distance / speed if speed else 0) - stops * stay
    changes = {}
    if stops:
        even = stay * (wanted - fixed) / (driving + stops * stay) if stay else (wanted - fixed - driving) / stops
        stay = changes["service_minutes"] = _within(even, _STOP_MINUTES, 1)
    if speed and distance:
        per_unit = KM_PER_MILE if scenario.distance_unit == "mi" else 1
        limits = (_SPEEDS_KM[0] / per_unit, _SPEEDS_KM[1] / per_unit)
        changes["speed"] = _within(60 * distance / max(wanted - fixed - stops * stay, 1e-9), limits, 1)
        driving = 60 * distance / changes["speed"]
    return changes, fixed + driving + stops * stay


def _within(value: float, limits: tuple[float, float], digits: int) -> float:
    return round(min(max(value, limits[0]), limits[1]), digits)
