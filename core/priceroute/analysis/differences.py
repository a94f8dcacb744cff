"""What differs between the inputs of several scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from priceroute.analysis.parameters import CURVE_PARAMETERS, PARAMETERS
from priceroute.model.numbers import MISSING, exact, percent
from priceroute.model.scenario import Scenario

_MOST_NAMED = 6  # a column that differs for more places than this gets one row
_PLACE_COLUMNS = {
    "depots": {"name": "name", "fixed_cost": "fixed cost", "capacity": "capacity", "status": "status"},
    "customers": {
        "name": "name",
        "demand": "base demand",
        "status": "status",
        "segment": "segment",
        "markup": "locked markup",
        "unserved_penalty": "unserved penalty",
    },
}


@dataclass(frozen=True)
class Difference:
    what: str
    values: tuple[str, ...]  # one for each scenario


def input_differences(scenarios: Sequence[Scenario]) -> list[Difference]:
    settings = [_settings(scenario) for scenario in scenarios]
    rows = [
        Difference(what, tuple(_text(own.get(what, MISSING)) for own in settings))
        for what in dict.fromkeys(what for own in settings for what in own)
        if len({own.get(what, MISSING) for own in settings}) > 1
    ]
    matrices = list(dict.fromkeys(scenario.distance_matrix for scenario in scenarios if scenario.distance_matrix))
    kinds = tuple(
        f"matrix {matrices.index(s.distance_matrix) + 1}" if s.distance_matrix else "from positions" for s in scenarios
    )
    if len(set(kinds)) > 1:
        rows.append(Difference("Distances", kinds))
    return [*rows, *_place_differences(scenarios, "depots"), *_place_differences(scenarios, "customers")]


def _settings(scenario: Scenario) -> dict[str, Any]:
    pricing, fleet = scenario.pricing, scenario.fleet
    return {
        **{PARAMETERS[name]: getattr(pricing, name) for name in (*CURVE_PARAMETERS, "w")},
        "Markup levels": ", ".join(map(_markup, sorted(set(pricing.markups)))),
        **{
            f"Segment {segment}: {name}": getattr(curve, name)
            for segment, curve in pricing.segments.items()
            for name in CURVE_PARAMETERS
        },
        **{PARAMETERS[name]: getattr(fleet, name) for name in ("vehicles", "capacity", "cost_per_distance")},
        "Cost per vehicle": fleet.fixed_cost,
        "Longest route": fleet.max_route_distance,
        "Coordinates": scenario.coordinates,
        "Detour factor": scenario.detour_factor,
    }


def _place_differences(scenarios: Sequence[Scenario], table: str) -> Iterator[Difference]:
    noun = table.removesuffix("s").capitalize()
    tables = [{place.id: place for place in getattr(scenario, table)} for scenario in scenarios]
    places = {key: place for own in reversed(tables) for key, place in own.items()}
    partial = [key for key in places if not all(key in own for own in tables)]
    if len(partial) > _MOST_NAMED:
        counts = (f"{len(own):,}, of which {sum(key in own for key in partial):,} not in all" for own in tables)
        yield Difference(table.capitalize(), tuple(counts))
    else:
        for key in partial:
            yield Difference(f"{noun} {places[key].label}", tuple("there" if key in own else MISSING for own in tables))

    for column, label in {**_PLACE_COLUMNS[table], "position": "position"}.items():
        cells = [
            {key: _cell(s, place, column) for key, place in own.items()}
            for s, own in zip(scenarios, tables, strict=True)
        ]
        changed = [key for key in places if len({own[key] for own in cells if key in own}) > 1]
        if len(changed) > _MOST_NAMED:
            summaries = tuple(
                _summary([own.get(key) for key in changed], [cells[0].get(key) for key in changed], column)
                for own in cells
            )
            yield Difference(f"{len(changed):,} {table}: {label}", summaries)
        else:
            for key in changed:
                values = tuple(_text(own.get(key, MISSING)) for own in cells)
                yield Difference(f"{noun} {places[key].label}: {label}", values)


def _cell(scenario: Scenario, place: Any, column: str) -> Any:
    if column == "position":
        return ", ".join(_text(getattr(place, axis)) for axis in scenario.axes)
    value = getattr(place, column)
    return _markup(value) if column == "markup" and value is not None else value


def _summary(values: list[Any], first: list[Any], column: str) -> str:
    if column in ("fixed_cost", "demand", "unserved_penalty"):
        return f"{_text(sum(filter(None, values)))} in all"
    changed = sum(value != other for value, other in zip(values, first, strict=True))
    return f"{changed:,} differ from the first" if changed else "as in the first"


def _text(value: Any) -> str:
    if value is None:
        return "none set"
    return value if isinstance(value, str) else exact(value)


def _markup(share: float) -> str:
    """With enough digits that two different markups do not read the same."""
    return percent(share, digits=3)
