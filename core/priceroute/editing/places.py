"""Adding, changing, moving and deleting customers and depots."""

import itertools
import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from statistics import median_low
from typing import Any, Literal

from priceroute.editing.matrix import carry_matrices
from priceroute.files.reading.assemble.week import usual_write_off
from priceroute.model.assumptions import assume, confirm, place_mark
from priceroute.model.errors import InputError
from priceroute.model.places import RECORDS, Place
from priceroute.model.scenario import Scenario

Kind = Literal["customers", "depots"]


def find_place(scenario: Scenario, kind: Kind, id: str) -> Any:
    return next((place for place in getattr(scenario, kind) if place.id == id), None)


def add_place(scenario: Scenario, kind: Kind, east: float, north: float) -> Scenario:
    """With one more place, last of its kind, with the middle demand and price, or cost and capacity, as assumed."""
    places = getattr(scenario, kind)
    if kind == "customers":
        values = {"demand": _middle((place.demand for place in places), 1)}
        for name in ("visits", "unit_cost"):
            values |= {name: median_low(given)} if (given := [own for p in places if (own := getattr(p, name))]) else {}
        prices = [place.price_today for place in places if place.price_today]
        values |= (
            {"price_today": _middle(prices, scenario.pricing.w)} if prices or scenario.needs_price_today(None) else {}
        )
    else:
        capacity = _middle((math.inf if place.capacity is None else place.capacity for place in places), math.inf)
        values = {"fixed_cost": _middle((place.fixed_cost for place in places), 0)}
        values |= {"capacity": capacity} if capacity < math.inf else {}
        values |= {"open_today": False} if scenario.has_today and places else {}  # a new site is a what-if
    id = next(free_ids(kind, {place.id for place in places}))
    added = RECORDS[kind].from_dict({"id": id, **_position(scenario, east, north), **values})
    grown = with_places(scenario, kind, [*places, added], [*(place.id for place in places), None])
    return assume(grown, [place_mark(kind, id)])


def add_prospect(scenario: Scenario, east: float, north: float, **values: Any) -> Scenario:
    """With one more customer, last, who is not served today. Its figures are the user's own."""
    grown = add_place(scenario, "customers", east, north)
    id = grown.customers[-1].id
    return confirm(change_place(grown, "customers", id, served_today=False, **values), [place_mark("customers", id)])


def change_place(scenario: Scenario, kind: Kind, id: str, **changes: Any) -> Scenario:
    old = _require(scenario, kind, id)
    places = getattr(scenario, kind)
    changed = [old.replace(**changes) if place is old else place for place in places]
    return with_places(scenario, kind, changed, [place.id for place in places])


def move_place(scenario: Scenario, kind: Kind, id: str, east: float, north: float) -> Scenario:
    return change_place(scenario, kind, id, **_position(scenario, east, north))


def delete_place(scenario: Scenario, kind: Kind, id: str) -> Scenario:
    gone = _require(scenario, kind, id)
    places = [place for place in getattr(scenario, kind) if place is not gone]
    return with_places(scenario, kind, places, [place.id for place in places])


def estimate_distances(scenario: Scenario, kind: Kind, id: str) -> Scenario:
    """Replace a place's row and column of the matrix by estimates from where it now stands."""
    places = getattr(scenario, kind)
    return with_places(scenario, kind, places, [None if place.id == id else place.id for place in places])


def with_places(scenario: Scenario, kind: Kind, places: Sequence[Place], former_ids: Sequence[str | None]) -> Scenario:
    """With other places of one kind. `former_ids` says which old place each one is, for the matrix's sake."""
    changes: dict[str, Any] = {kind: places}
    if kind == "depots":  # customers follow a renamed depot, and are freed of a deleted one
        ids = {former or place.id: place.id for former, place in zip(former_ids, places, strict=True)}
        changes["customers"] = [
            c.replace(depot_today=ids.get(c.depot_today))
            if c.depot_today and ids.get(c.depot_today) != c.depot_today
            else c
            for c in scenario.customers
        ]
        if not scenario.write_off_periods and any(
            getattr(p, key) for p in places for key in ("opening_cost", "closing_cost")
        ):
            changes |= {
                "write_off_periods": usual_write_off(scenario.period),
                "assumed": (*scenario.assumed, "write_off_periods"),
            }
    changed = scenario.without_matrices().replace(**changes)
    if not scenario.matrices:
        return changed
    depots, total = len(scenario.depots), len(scenario.places)
    nodes = {place.id: node for node, place in enumerate(getattr(scenario, kind), 0 if kind == "depots" else depots)}
    own = [None if id is None else nodes[id] for id in former_ids]
    former = [*own, *range(depots, total)] if kind == "depots" else [*range(depots), *own]
    return carry_matrices(scenario, changed, former)


def free_ids(kind: str, taken: Collection[str]) -> Iterator[str]:
    """Ids such as C81, C82, ... that are not in use."""
    ids = (f"{kind[0].upper()}{number}" for number in itertools.count(len(taken) + 1))
    return (id for id in ids if id not in taken)


def _require(scenario: Scenario, kind: Kind, id: str) -> Place:
    if place := find_place(scenario, kind, id):
        return place
    raise InputError(f'"{id}" is no longer among the {kind}.')


def _middle(values: Iterable[float], default: float) -> float:
    return median_low(list(values) or [default])


def _position(scenario: Scenario, east: float, north: float) -> dict[str, float]:
    """A click, without the digits that no click can mean."""
    if scenario.coordinates == "latlon":  # a world map repeats to the east and west
        return {"lon": round((east + 180) % 360 - 180, 5), "lat": round(max(-90, min(90, north)), 5)}
    xs, ys = ([getattr(place, axis) for place in scenario.places] or [0] for axis in "xy")
    extent = max(max(xs) - min(xs), max(ys) - min(ys)) or 1
    digits = 4 - math.floor(math.log10(extent))
    return {"x": round(east, digits), "y": round(north, digits)}
