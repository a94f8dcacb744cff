"""What differs between the inputs of several scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from priceroute.model.assumptions import describe_setting
from priceroute.model.keys import Key, keys_of
from priceroute.model.numbers import MISSING, exact, input_text
from priceroute.model.places import RECORDS
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.model.settings import INPUTS

_MOST_NAMED = 6  # a column that differs for more places than this gets one row
_POSITION = Key("Position", unit="position")


@dataclass(frozen=True)
class Difference:
    what: str
    values: tuple[str, ...]  # one for each scenario


def input_differences(scenarios: Sequence[Scenario]) -> list[Difference]:
    settings = [_settings(scenario) for scenario in scenarios]
    rows = [
        Difference(what, tuple(own.get(what, MISSING) for own in settings))
        for what in dict.fromkeys(what for own in settings for what in own)
        if len({own.get(what, MISSING) for own in settings}) > 1
    ]
    digests = [scenario.distance_matrix.digest if scenario.distance_matrix else None for scenario in scenarios]
    distinct = list(dict.fromkeys(filter(None, digests)))
    kinds = tuple(f"matrix {distinct.index(digest) + 1}" if digest else "from positions" for digest in digests)
    if len(set(kinds)) > 1:
        rows.append(Difference("Distances", kinds))
    return [*rows, *_place_differences(scenarios, "depots"), *_place_differences(scenarios, "customers")]


def _settings(scenario: Scenario) -> dict[str, str]:
    return {
        **{setting.key.label: _setting_text(name, scenario) for name, setting in INPUTS.items()},
        **{
            f"Segment {segment}: {name}": input_text(key, getattr(curve, name))
            for segment, curve in scenario.pricing.segments.items()
            for name, key in keys_of(Curve).items()
        },
    }


def _setting_text(name: str, scenario: Scenario) -> str:
    value = INPUTS[name].of(scenario)
    evenly = name == "price_changes" and len({round(b - a, 5) for a, b in pairwise(sorted(set(value)))}) == 1
    return describe_setting(name, value) if evenly else input_text(INPUTS[name].key, value)


def _place_differences(scenarios: Sequence[Scenario], table: str) -> Iterator[Difference]:
    if all(getattr(scenario, table) == getattr(scenarios[0], table) for scenario in scenarios):
        return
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

    columns = [key for name, key in keys_of(RECORDS[table]).items() if name != "id" and key.unit != "position"]
    for column in (*columns, _POSITION):
        label = column.label.lower()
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
                values = tuple(input_text(column, own[key]) if key in own else MISSING for own in cells)
                yield Difference(f"{noun} {places[key].label}: {label}", values)


def _cell(scenario: Scenario, place: Any, column: Key) -> Any:
    if column is _POSITION:
        return ", ".join(exact(getattr(place, axis)) for axis in scenario.axes)
    return getattr(place, column.name)


def _summary(values: list[Any], first: list[Any], column: Key) -> str:
    if column.unit in ("money", "quantity") and not column.empty:
        return f"{exact(sum(filter(None, values)))} in all"
    changed = sum(value != other for value, other in zip(values, first, strict=True))
    return f"{changed:,} differ from the first" if changed else "as in the first"
