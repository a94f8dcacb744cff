"""Prices and fleet, from a sheet of settings or of costs, and from flags."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from priceroute.files.limits import LONGEST_SHIFT_HOURS
from priceroute.files.reading.columns import known_fields, plain
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.numerals import numeral_of, without_thousands
from priceroute.files.reading.setting_labels import KEYS, Label, read_label
from priceroute.files.reading.sheets import Sheet, cell_text, is_blank
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.amounts import read_markups
from priceroute.files.reading.values.faults import number_fault
from priceroute.files.reading.values.measured import minutes_of
from priceroute.model.distances import KM_PER_MILE
from priceroute.model.numbers import input_text
from priceroute.model.scenario import require_known_format
from priceroute.model.settings import FLEET_SETTINGS, SETTINGS
from priceroute.model.text import name_some

_MOST_ROWS = 60
_VALUE_HEADINGS = ("value", "amount", "figure")
# These also go to each further kind of vehicle, unless its table gives its own.
_FOR_EVERY_KIND = FLEET_SETTINGS.keys() - {"vehicle_name", "capacity", "vehicles"}
# Giving one of these takes those beside it away.
_IN_PLACE_OF = {
    "elasticity": ("a", "b"),
    "a": ("elasticity",),
    "b": ("elasticity",),
    "price_changes": ("markups",),
    "markups": ("price_changes", "price_step"),
}


def is_settings(sheet: Sheet) -> bool:
    """By its name, or because its rows name settings and give them numbers."""
    if plain(sheet.tab).removeprefix("input") in ("settings", "parameters", "pricing", "fleet"):
        return True
    rows = [row for row in _upright(sheet).rows[: 3 * _MOST_ROWS] if not is_blank(row)]
    if len(rows) > _MOST_ROWS or any(_has_positions(row) for row in rows):
        return False
    worded = (row for row in rows if len(cell_text(row[_first_filled(row)])) > 1)  # "a" or "b" may be anyone's id
    named = sum(bool(_label(row) and any(map(numeral_of, row))) for row in worded)
    return named >= (1 if re.search("cost|van|vehicle|truck|assum", sheet.where.rpartition('sheet "')[2], re.I) else 2)


def read_settings(sheet: Sheet, draft: Draft, *, is_own: bool) -> dict[str, Any]:
    """Rows of a setting's name and its value, by the names of `KEYS`."""
    table = Table(sheet if is_own else _upright(sheet), draft, is_own=is_own)
    top = [[plain(cell_text(cell)) in _VALUE_HEADINGS for cell in row] for _, row in table.filled[:10]]
    header = next((position for position, titles in enumerate(top) if any(titles[1:])), None)
    value_column = None if header is None else top[header].index(True, 1)
    table.start_at(header)
    settings: dict[str, Any] = {}
    labels: dict[str, Label] = {}
    unknown, told = [], []
    for position, (_, row) in enumerate(table.body):
        first = _first_filled(row)
        if (label := _label(row[:value_column])) is None:
            unknown += [cell_text(row[first])] if header is not None or any(map(numeral_of, row)) else []
        elif (value := read_value(table, position, value_column or first + 1, label)) is not None:
            key = KEYS[label.name]
            if settings.setdefault(label.name, value) != value:
                table.fault(position, first, f"an earlier row also gives the {key.label.lower()}; keep one of the two.")
            labels[label.name] = label
            if plain(cell_text(row[first])) != plain(label.name):
                told.append(f'"{cell_text(row[first])}" as {key.label.lower()} {input_text(key, value)}')
    require_known_format(settings.get("format"), "workbook")
    table.finish()
    if told:
        table.note(f"read {'; '.join(told)}.")
    if unknown:
        table.note(f"these are not settings, and were not read: {name_some(unknown)}.")
    packs = {name: label.units["unit"] for name, label in labels.items() if "unit" in label.units}
    if "capacity" in packs and len(set(packs.values())) > 1:
        others = " and ".join(sorted(set(packs.values()) - {packs["capacity"]}))
        text = f"{table.where}: a vehicle's capacity is in {packs['capacity']}, but prices are for {others}"
        draft.warn(Caution("units", f"{text}, so it was not used. Give it in {others}."))
        del settings["capacity"], labels["capacity"]
    return {name: value for name, value in with_units(settings, labels).items() if name != "format"}


def apply_settings(data: dict[str, Any], from_files: Mapping[str, Any], from_user: Mapping[str, Any]) -> None:
    """Put settings into the content of a scenario file. The user's overrule those of the files."""
    old = data.get("distance_unit") or ("km" if data.get("coordinates") == "latlon" else None)
    data |= _in_unit(data, old, from_user.get("distance_unit") or from_files.get("distance_unit"))
    converted = _in_unit(from_files, from_files.get("distance_unit"), from_user.get("distance_unit"))
    for settings in (converted, from_user):
        for name in settings:
            for rival in _IN_PLACE_OF.get(name, ()):
                data["pricing"].pop(rival, None)
        if "elasticity" in settings:
            data["pricing"]["segments"] = dict.fromkeys(data["pricing"].get("segments", ()))  # each takes the new one
        given = {*settings, *(["curve"] if settings.keys() & {"a", "b", "elasticity"} else [])}
        data["assumed"] = [mark for mark in data.get("assumed", ()) if mark not in given]
        _start_kinds(data, settings)
        for name in settings.keys() & SETTINGS.keys():
            SETTINGS[name].put(data, settings[name])


def _start_kinds(data: dict[str, Any], settings: Mapping[str, Any]) -> None:
    """The further kinds of vehicle, and what the first keeps: only what was its own, or general."""
    shared = {FLEET_SETTINGS[name].key.name: settings[name] for name in settings.keys() & _FOR_EVERY_KIND}
    first, others = data["fleet"], data.pop("other_fleets", [])
    if "other_fleets" in settings:
        old = {kind.get("name"): kind for kind in (first, *others)}
        general = {} if others else {key: first[key] for key in first.keys() - {"name", "capacity", "vehicles"}}
        data["fleet"] = dict(old.get(settings["vehicle_name"], general))
        others = [old.get(kind["name"], general) | shared | kind for kind in settings["other_fleets"]]
    else:
        others = [kind | shared for kind in others]
    data |= {"other_fleets": others} if others else {}


def _upright(sheet: Sheet) -> Sheet:
    """With each name before its value, where the values come first, or stand in one row below the names."""
    rows = [row for row in sheet.rows[:10] if not is_blank(row)]
    backwards = [len(row) == 2 and bool(numeral_of(row[0]) and read_label(cell_text(row[1]))) for row in rows]
    if len(sheet.rows) <= _MOST_ROWS and 2 * sum(backwards) >= len(rows) > 0:
        return replace(sheet, rows=[row[::-1] for row in sheet.rows])
    if len(sheet.rows) > 10 or len(rows) != 2 or _has_positions(rows[0]):
        return sheet
    on_its_side = sum(bool(read_label(cell_text(cell))) for cell in rows[0]) >= 2 and not any(map(numeral_of, rows[0]))
    return replace(sheet, rows=[list(pair) for pair in zip(*rows, strict=False)]) if on_its_side else sheet


def _has_positions(row: list[Any]) -> bool:
    fields = known_fields([cell_text(cell) for cell in row])
    return fields >= {"lat", "lon"} or fields >= {"x", "y"} or fields >= {"from", "to"}


def _first_filled(row: list[Any]) -> int:
    return next((index for index, cell in enumerate(row) if cell_text(cell)), 0)


def _label(row: list[Any]) -> Label | None:
    return read_label(cell_text(row[_first_filled(row)])) if row else None


def read_value(table: Table, position: int, start: int, label: Label) -> Any:
    row, key = table.body[position][1], KEYS[label.name]
    remarks = {index for index, title in enumerate(table.titles) if index > start and title}
    written = enumerate(row[start : None if key.unit in ("shares", "texts") else start + 1], start)
    cells = [cell for index, cell in written if cell_text(cell) and (index not in remarks or numeral_of(cell))]
    if not cells:
        return None
    if key.is_text:
        texts = [plain(cell_text(cell)) if key.unit == "choice" else table.text_of(cell) for cell in cells]
        return texts if key.unit == "texts" else texts[0]
    values = _shares(table, cells) if key.unit == "shares" else [_number(table, cells[0], position, label)]
    for cell, value in zip(cells, values, strict=True):
        if fault := number_fault(cell, value, -1 if label.name == "price_changes" else 0):
            table.fault(position, row.index(cell, start), fault)
            return None
    return values if key.unit == "shares" else values[0]


def _number(table: Table, cell: Any, position: int, label: Label) -> float | None:
    if KEYS[label.name].unit == "minutes" and (minutes := minutes_of(cell)) is not None:
        return minutes
    numeral = numeral_of(cell)
    if numeral is None or numeral.is_percent:
        return None
    if numeral.currency:
        label.units["currency"] = numeral.currency
    value = numeral.value(table.decimal_mark([*[None] * position, numeral], set(), [cell] * (position + 1)))
    if label.name == "max_route_minutes" and not label.names_time and value <= LONGEST_SHIFT_HOURS:
        table.note(f"a shift of {value:g} names no unit, and was taken to be in hours.")
        return 60 * value
    return value if label.scale == 1 else round(value * label.scale, 12)


def _shares(table: Table, cells: list[Any]) -> list[float | None]:
    return read_markups(table, [(numeral := numeral_of(cell)) and without_thousands(numeral) for cell in cells], "")


def with_units(settings: dict[str, Any], labels: dict[str, Label]) -> dict[str, Any]:
    """What the labels say of units, with all distances in that of the cost of driving."""
    units = {name: unit for label in labels.values() for name, unit in label.units.items()}
    settings = units | (labels["cost_per_distance"].units if "cost_per_distance" in labels else {}) | settings
    for name, label in labels.items():
        own = {name: settings[name]}
        settings[name] = _in_unit(own, label.units.get("distance_unit"), settings.get("distance_unit"))[name]
    return settings


def _in_unit(settings: Mapping[str, Any], old: str | None, new: str | None) -> dict[str, Any]:
    if not old or not new or old == new:
        return dict(settings)
    longer = KM_PER_MILE if new == "mi" else 1 / KM_PER_MILE
    factors = {"cost_per_distance": longer, "max_route_distance": 1 / longer, "speed": 1 / longer}
    converted = {
        name: value and value * factors[name] if name in factors else value for name, value in settings.items()
    }
    if "fleet" in settings:
        converted["fleet"] = _in_unit(settings["fleet"], old, new)
    if "other_fleets" in settings:
        converted["other_fleets"] = [_in_unit(kind, old, new) for kind in settings["other_fleets"]]
    return converted
