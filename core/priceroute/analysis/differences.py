"""What differs between the inputs of several scenarios."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from priceroute.analysis.kinds import figure_label
from priceroute.analysis.zones import current_choice
from priceroute.model.assumptions import describe_setting
from priceroute.model.keys import Key, keys_of
from priceroute.model.matrix import Matrix
from priceroute.model.numbers import MISSING, exact, input_text
from priceroute.model.places import RECORDS
from priceroute.model.pricing import Curve
from priceroute.model.scenario import Scenario
from priceroute.model.settings import INPUTS

PRESENT, MATRIX_LABELS = "there", ("Distances", "Driving times")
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
    ]
    rows += _fleet_differences(scenarios)
    rows.append(_matrix_row(MATRIX_LABELS[0], [s.distance_matrix for s in scenarios], "from positions"))
    rows.append(_matrix_row(MATRIX_LABELS[1], [s.duration_matrix for s in scenarios], "no matrix"))
    rows = [row for row in rows if len(set(row.values)) > 1]
    rows += [*_place_differences(scenarios, "depots"), *_place_differences(scenarios, "customers")]
    details = [{place.id: place.details for place in scenario.places} for scenario in scenarios if not rows]
    if any(own != details[0] for own in details):
        return [Difference("Further columns", tuple("as before" if own == details[0] else "edited" for own in details))]
    return rows


def _settings(scenario: Scenario) -> dict[str, str]:
    return {
        **{each.key.label: _setting_text(name, scenario) for name, each in INPUTS.items() if each.part != "fleet"},
        **{
            f"Segment {segment}: {name}": input_text(key, getattr(curve, name))
            for segment, curve in scenario.pricing.segments.items()
            for name, key in keys_of(Curve).items()
        },
    }


def _fleet_differences(scenarios: Sequence[Scenario]) -> Iterator[Difference]:
    """Kinds are matched by name. Among several, a lone kind without a name counts as the first."""
    first = next((scenario.fleet.name for scenario in scenarios if scenario.other_fleets), None)
    fleets = [{first and (fleet.name or first): fleet for fleet in scenario.fleets} for scenario in scenarios]
    for name in dict.fromkeys(name for own in fleets for name in own):
        yield Difference(f"Kind of vehicle {name}", tuple(PRESENT if name in own else MISSING for own in fleets))
        for key in (setting.key for setting in INPUTS.values() if setting.part == "fleet"):
            values = tuple(input_text(key, getattr(own[name], key.name)) if name in own else MISSING for own in fleets)
            if len(set(values) - {MISSING}) > 1:
                yield Difference(figure_label(key, name), values)


def _matrix_row(what: str, matrices: list[Matrix], absent: str) -> Difference:
    digests = [matrix.digest if matrix else None for matrix in matrices]
    distinct = list(dict.fromkeys(filter(None, digests)))
    return Difference(what, tuple(f"matrix {distinct.index(digest) + 1}" if digest else absent for digest in digests))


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
            yield Difference(f"{noun} {places[key].label}", tuple(PRESENT if key in own else MISSING for own in tables))

    columns = [key for name, key in keys_of(RECORDS[table]).items() if name != "id" and key.unit != "position"]
    if table == "customers" and len(set(choices := [current_choice(s).label for s in scenarios])) > 1:
        yield Difference("One price for", tuple(choices))
        columns = [key for key in columns if key.name != "zone"]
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
