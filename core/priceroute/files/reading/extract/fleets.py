"""A table of vehicles, as the settings of the first kind and the other kinds, over those of the sheets of costs."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from priceroute.files.reading.draft import Draft
from priceroute.files.reading.extract.settings import (
    Rate,
    combine,
    in_distance_unit,
    labels_by_name,
    read_entry,
    read_settings,
)
from priceroute.files.reading.recognise.roles import Found
from priceroute.files.reading.recognise.vehicles_layout import has_digits, hours_among, kinds_among, vehicle_labels
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import NO_VALUE, TOTAL, cell_text
from priceroute.files.reading.words.columns import has_positions, known_fields
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.numerals import numeral_of
from priceroute.files.reading.words.rules import Rank
from priceroute.files.reading.words.setting_labels import KEYS, Label
from priceroute.files.reading.words.units import words_of
from priceroute.model.bounds import MAX_FLEETS
from priceroute.model.errors import InputError
from priceroute.model.settings import FLEET_SETTINGS
from priceroute.model.text import name_some

Kind = dict[str, Any]  # by the names of settings
_NO_NAME = {"depot", "serving", "window", "begins", "ends", "place"}
_ONE_VEHICLE = re.compile(
    r"(?i)(?<![a-z])(id|no|nr|reg|registration|plate|licen[cs]e|kennzeichen|matr[ií]cula|immatriculation|targa|kenteken)"
    r"(?![a-z])"
)


def read_vehicles(table: Table, *, is_turned: bool) -> dict[str, Any]:
    """The first kind's settings, those that hold for all, what the headings say of units, and `other_fleets`."""
    labels = vehicle_labels(table.titles, table.body[0][1] if table.body else [])
    if is_turned:  # its other rows are read as a sheet of costs, and its columns of remarks not at all
        labels = {index: label for index, label in labels.items() if label.name in FLEET_SETTINGS}
        table.body = [row for row in table.body if kinds_among([row[1]], labels)]
    elif not table.is_own:
        strays = [number for number, row in table.body if not has_digits(row) or _is_total(row)]
        table.leave_out(strays, "as units, remarks or totals" if strays else "")
    if not table.body:
        raise InputError(f"{table.where} has headings, but no vehicles below them.")
    if (named := _name_column(table, labels)) is not None:
        labels[named] = Label("vehicle_name", {})
    table.columns = {label.name: index for index, label in reversed(labels.items())}
    table.spent |= set(range(len(table.titles)) if is_turned else labels)
    rows = [_read_row(table, position, labels) for position in range(len(table.body))]
    general = {name: _for_all(table, name, rows) for name in table.columns.keys() - FLEET_SETTINGS.keys()}
    kinds = _grouped(table, [{name: own for name, own in row.items() if name not in general} for row in rows])
    if not table.is_own and not set(table.titles) <= FLEET_SETTINGS.keys():
        table.note(f"it lists the kinds of vehicle: {name_some((kind['vehicle_name'] for kind in kinds), 10)}.")
        table.show("vehicles", labels_by_name(labels.values()))
    figures = [index for index in range(len(table.titles)) if any(map(numeral_of, table.cells(index)))]
    if has_positions(known_fields(table.titles)):  # these are about its depots
        axes = (
            at for at, title in enumerate(table.titles) if known_fields([title], Rank.WEAK) & {"lat", "lon", "x", "y"}
        )
        table.spent |= {*axes, *hours_among(table)}
    table.finish([index for index in figures if not _ONE_VEHICLE.search(table.titles[index])])
    if len(kinds) > MAX_FLEETS:
        raise InputError(f"{table.where} has {len(kinds)} kinds of vehicle; merge them into {MAX_FLEETS} or fewer.")
    others = [{own.key.name: kind[name] for name, own in FLEET_SETTINGS.items() if name in kind} for kind in kinds[1:]]
    return kinds[0] | {name: own for name, own in general.items() if own is not None} | {"other_fleets": others}


def _name_column(table: Table, labels: dict[int, Label]) -> int | None:
    """Of the columns of words, the one that says least about a single vehicle."""
    if any(label.name == "vehicle_name" for label in labels.values()):
        return None
    free = [index for index in range(len(table.titles)) if index not in labels and index not in table.spent]
    worded = [index for index in free if all(cell_text(c) and not numeral_of(c) for c in table.cells(index))]
    worded = [
        at for at in worded if table.titles[at].casefold() == "van" or not ideas_of(table.titles[at], "week") & _NO_NAME
    ]
    return min(worded, key=lambda index: bool(_ONE_VEHICLE.search(table.titles[index])), default=None)


def _read_row(table: Table, position: int, labels: dict[int, Label]) -> Kind:
    row = table.body[position][1]
    filled = {
        index: label
        for index, label in labels.items()
        if index < len(row) and (label.name == "vehicle_name" or not NO_VALUE.fullmatch(cell_text(row[index])))
    }
    for name in table.columns.keys() - {label.name for label in filled.values()}:
        if KEYS[name].required:
            table.fault(position, table.columns[name], f"{KEYS[name].label.lower()} is missing; fill it in.")
    entries = (read_entry(table, position, index, label) for index, label in filled.items())
    return dict.fromkeys(table.columns) | combine(table, [entry for entry in entries if entry])


def _for_all(table: Table, name: str, rows: list[Kind]) -> float | None:
    """A figure that a scenario has only once."""
    if len(values := {row[name] for row in rows} - {None}) > 1:
        table.note(f'"{table.heading(name)}" differs between vehicles, and {max(values):g} was taken for all.')
    return max(values, default=None)


def _grouped(table: Table, rows: list[Kind]) -> list[Kind]:
    """A list of single vehicles becomes kinds, each with its count. Every kind gets a name of its own."""
    names = [row.get("vehicle_name") for row in rows]
    stems = [re.sub(r"[\s#_-]*\d+$| [A-Z]$", "", name or "") for name in names]
    is_numbered = not table.is_own and len(set(stems)) < len(set(names)) == len(names) and all(stems)  # Van 1, Van 2
    is_listed = is_numbered or any(_ONE_VEHICLE.search(title) for title in table.titles)
    if "vehicles" not in table.columns and (is_listed or (None not in names and len(set(names)) < len(names))):
        by_type = is_numbered or not _ONE_VEHICLE.search(table.heading("vehicle_name") or "id")
        kinds = (stem if is_numbered else name if by_type else None for stem, name in zip(stems, names, strict=True))
        alike = Counter(tuple((row | {"vehicle_name": kind}).items()) for row, kind in zip(rows, kinds, strict=True))
        rows = [dict(figures) | {"vehicles": how_many} for figures, how_many in alike.items()]
        table.note("each row is taken to be one vehicle, and those that are alike are one kind.")
    used: Counter[str] = Counter()
    for row in rows:
        holds = row["capacity"].parts[0].value if isinstance(row.get("capacity"), Rate) else row.get("capacity") or 0
        name = row.get("vehicle_name") or f"Holds {holds:g}"
        used[name] += 1
        row["vehicle_name"] = name if used[name] == 1 else f"{name} ({used[name]})"
    return rows


def _is_total(row: list[Any]) -> bool:
    return any(TOTAL.fullmatch(word) for cell in row[:2] for word in words_of(cell_text(cell)))


def read_all_settings(found: Sequence[Found], draft: Draft) -> dict[str, Any]:
    """Of the sheets of costs and the table of vehicles. A kind's own figure overrules a general one."""
    settings: dict[str, Any] = {}
    fleets = [own for own in found if own.role == "vehicles"]
    for own in (own for own in found if own.role == "costs"):
        with draft.collecting():
            settings |= read_settings(own.table)
    if fleets[1:]:
        draft.errors.append(f"{fleets[1].table.where} is a second table of vehicles; put all kinds in one.")
    with draft.collecting():
        vehicles = read_vehicles(fleets[0].table, is_turned=fleets[0].is_turned) if fleets else {}
        old, new = vehicles.get("distance_unit"), settings.get("distance_unit")
        settings |= in_distance_unit(vehicles, old, new) | ({"distance_unit": new} if new else {})
    return settings
