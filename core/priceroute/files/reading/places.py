"""Tables of customers, depots and segments, as the entries of a scenario."""

import re
from collections.abc import Collection
from typing import Any

from priceroute.files.own_workbook import Role
from priceroute.files.reading.columns import ALL_KEYS, LABELS, plain
from priceroute.files.reading.numerals import Numeral, from_percent, parse_degrees, without_thousands
from priceroute.files.reading.sheets import cell_text
from priceroute.files.reading.statuses import read_status, status_fault
from priceroute.files.reading.table import Table, number_fault, numeral_of
from priceroute.files.reading.values.yes_no import read_yes_no, yes_no_fault
from priceroute.model.bounds import MAX_CUSTOMERS, MAX_DEPOTS, MAX_NUMBER
from priceroute.model.errors import InputError
from priceroute.model.places import AXES
from priceroute.model.text import name_some, tidy

Entry = dict[str, Any]

_NUMBERS = [field for field, key in ALL_KEYS.items() if not key.is_text and key.unit != "yes_no"]
_RANGES = {"lat": (-90, 90), "lon": (-180, 180), "x": (-MAX_NUMBER, MAX_NUMBER), "y": (-MAX_NUMBER, MAX_NUMBER)}
_SIDES = {"lat": "NS", "lon": "EW"}
_NO_VALUE = re.compile("|-|–|—|none|null|n/?a|no limit|unlimited", re.IGNORECASE)
_TOTAL = re.compile("(grand|sub)?(totals?|totale|totaal|sum|summe|suma|gesamt)")


def coordinates_of(table: Table, preferred: str | None) -> str | None:
    """Whether the table's places are "latlon" or "planar"; None if it lacks the columns for either."""
    complete = [kind for kind, axes in AXES.items() if all(axis in table.columns for axis in axes)]
    if len(complete) == 2 and table.is_own and preferred:
        return preferred
    if len(complete) == 2:
        options = {"latlon": "Use latitude and longitude", "planar": "Use x and y"}
        text = "It has both latitude and longitude, and x and y."
        return table.draft.ask(table.where, "coordinates", text, options, preferred or "latlon")
    if not complete:
        table.require(*AXES["planar" if table.columns.keys() & {"x", "y"} else "latlon"])
    return complete[0] if complete else None


def read_places(table: Table, role: Role, coordinates: str | None, segments: dict[str, Any]) -> list[Entry]:
    """`segments` has the known segments, and gains (as None) those that the user chooses to add."""
    if not table.is_own:
        _drop_rows_without_data(table)
        for kind, axes in AXES.items():
            for axis in axes if coordinates not in (kind, None) else ():
                table.columns.pop(axis, None)
    limit = MAX_CUSTOMERS if role == "customers" else MAX_DEPOTS
    if len(table.body) > limit:
        raise InputError(f"{table.where} has {len(table.body):,} {role}; the limit is {limit:,}.")
    if not table.body and not table.is_own:
        raise InputError(f"{table.where} has headings, but no {role} below them.")
    amount = "demand" if role == "customers" else "fixed_cost"
    if role == "customers" or table.is_own:
        table.require(amount)
    columns: dict[str, list[Any]] = {
        "id": _ids(table, role[0].upper()),
        "name": table.texts("name"),
        "status": _statuses(table, role),
        **_numbers(table, {amount, *AXES.get(coordinates or "", ())}),
    }
    if "open_today" in table.columns:
        columns["open_today"] = _yes_or_no(table, "open_today")
    if "segment" in table.columns:
        columns["segment"] = _segments(table, segments)
    table.finish()
    return _entries(columns)


def read_segments(table: Table) -> dict[str, Entry]:
    """Each has a and b, or an elasticity. With an elasticity, v may be left out for a straight line."""
    needed = () if "elasticity" in table.columns else ("a", "b", "v")
    if not table.require("segment", *needed):
        return {}
    names, curves = _unique(table, "segment"), _entries(_numbers(table, needed))
    for position, curve in enumerate(curves):
        if "elasticity" in curve:
            curve.setdefault("v", 1)
        if not needed and curve.keys() not in ({"elasticity", "v"}, {"a", "b", "v"}):
            table.fault(position, table.columns["elasticity"], "give either an elasticity, or a, b and v.")
    table.finish()
    return {name: curve for name, curve in zip(names, curves, strict=True) if name is not None}


def _entries(columns: dict[str, list[Any]]) -> list[Entry]:
    rows = zip(*columns.values(), strict=True)
    return [{field: value for field, value in zip(columns, row, strict=True) if value is not None} for row in rows]


def _drop_rows_without_data(table: Table) -> None:
    """A row of units under the headings, a total at the foot, and headings repeated between pages."""
    numeric = [index for field, index in table.columns.items() if field in _NUMBERS]
    header = None if table.header is None else table.filled[table.header][1]
    dropped = {number: "repeats the headings" for number, row in table.body if row == header}
    if len(table.body) > 1:
        (top_number, top), (last_number, last) = table.body[0], table.body[-1]
        units = [cell_text(top[index]) for index in numeric if index < len(top)]
        labels = [cell_text(top[i]) for field, i in table.columns.items() if field in ("id", "name") and i < len(top)]
        unlabelled = all(re.fullmatch(r"|-|text|[(\[].*[)\]]", label) for label in labels)
        if unlabelled and any(units) and not any(character.isdigit() for character in "".join(units)):
            dropped[top_number] = "holds units"
        words = [cell_text(cell) for cell in last if cell_text(cell) and not numeral_of(cell)]
        if len(words) == 1 and _TOTAL.fullmatch(plain(words[0])) and _adds_up(table):
            dropped[last_number] = "is a total"
    for number, reason in sorted(dropped.items()):
        table.note(f"row {number} {reason}, and was left out.")
    table.body = [(number, row) for number, row in table.body if number not in dropped]


def _adds_up(table: Table) -> bool:
    """Whether the last row has no position of its own: it may otherwise be a filling station named Total."""
    for axis in table.columns.keys() & _RANGES.keys():
        *above, last = (numeral_of(cell) for cell in table.cells(table.columns[axis]))
        total = sum(without_thousands(numeral).value() for numeral in above if numeral)
        if last and abs(without_thousands(last).value() - total) > 0.01 * max(1, abs(total)):
            return False
    return True


def _ids(table: Table, prefix: str) -> list[str | None]:
    if "id" in table.columns:
        return _unique(table, "id")
    names = table.texts("name")
    if None not in names and len(set(names)) == len(names):
        table.note("it has no id column, so the names serve as ids.")
        return names
    table.note(f"it has no id column, so its rows were numbered {prefix}1, {prefix}2 and so on.")
    return [f"{prefix}{number}" for number in range(1, len(names) + 1)]


def _unique(table: Table, field: str) -> list[str | None]:
    names, index = table.texts(field), table.columns[field]
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if name is None:
            table.fault(position, index, f"the {field} is missing; fill it in.")
        elif first.setdefault(name, position) != position:
            earlier = table.body[first[name]][0]
            table.fault(position, index, f'duplicate {field} "{name[:40]}", also in row {earlier}; give each its own.')
    return names


def _statuses(table: Table, role: Role) -> list[str | None]:
    texts = table.texts("status")
    meanings = {text: read_status(role, text) for text in set(texts) if text}
    for position, text in enumerate(texts):
        if text and not meanings[text]:
            table.fault(position, table.columns["status"], status_fault(role, text))
    return [meanings[text] if text else None for text in texts]


def _yes_or_no(table: Table, field: str) -> list[bool | None]:
    cells = table.cells(table.columns[field])
    answers = [read_yes_no(cell) for cell in cells]
    for position, (cell, answer) in enumerate(zip(cells, answers, strict=True)):
        if answer is None and cell_text(cell):
            table.fault(position, table.columns[field], yes_no_fault(cell_text(cell)))
    if not table.is_own and None in answers and False not in answers and True in answers:
        table.note(f'"{table.heading(field)}" marks only some rows, so its empty cells count as no.')
        return [bool(answer) for answer in answers]
    return answers


def _segments(table: Table, known: dict[str, Any]) -> list[str | None]:
    alike = {tidy(name).casefold(): name for name in known}
    texts = table.texts("segment")
    names = [alike.setdefault(text.casefold(), text) if text and text not in known else text for text in texts]
    unknown = [name for name in dict.fromkeys(names) if name and name not in known]
    if not unknown:
        return names
    if not known and not table.draft.answer(table.where, "unknown-segments"):
        table.note(f"each customer type is a segment, with a demand curve of its own: {name_some(unknown, 12)}.")
        known.update(dict.fromkeys(unknown))
        return names
    options = {"add": "Add them, each with a demand curve of its own", "ignore": "Leave them out"}
    choice = table.draft.ask(table.where, "unknown-segments", f"Some segments are new: {name_some(unknown)}.", options)
    if choice == "add":
        known.update(dict.fromkeys(unknown))
    return [name if not name or name in known else None for name in names]


def _numbers(table: Table, required: Collection[str]) -> dict[str, list[float | None]]:
    cells = {field: table.cells(index) for field, index in table.columns.items() if field in _NUMBERS}
    numerals = {field: [_numeral(cell, field) for cell in column] for field, column in cells.items()}
    marks = {numeral.proves for column in numerals.values() for numeral in column if numeral}
    values = {}
    for field, column in numerals.items():
        mark = table.decimal_mark(column, marks, cells[field])
        values[field] = [numeral.value(mark) if numeral else None for numeral in column]
        if len(currencies := {numeral.currency for numeral in column if numeral} - {""}) > 1:
            table.note(f"{LABELS[field].lower()} mixes {name_some(sorted(currencies))}; nothing was converted.")
        elif currencies:
            table.units[field] = currencies.pop()
    if "markup" in values:
        values["markup"] = read_markups(table, numerals["markup"], table.heading("markup") or "")
    if {"lat", "lon"} <= values.keys() and _swap_wanted(table, values["lat"], values["lon"]):
        for by_field in (values, cells, table.columns):
            by_field["lat"], by_field["lon"] = by_field["lon"], by_field["lat"]  # type: ignore[assignment]
    for field, column_values in values.items():
        lowest, highest = _RANGES.get(field, (0, MAX_NUMBER))
        for position, (cell, value) in enumerate(zip(cells[field], column_values, strict=True)):
            if field == "markup" and value is not None and value < 0:
                fault = _discount_fault(value, values.get("price_today", [None] * len(column_values))[position])
            elif field == "price_today" and value == 0:
                fault = "a price must be above 0; correct it, or leave it empty."
            else:
                fault = number_fault(cell, value, lowest, highest)
            if fault and (field in required or not _NO_VALUE.fullmatch(cell_text(cell))):
                table.fault(position, table.columns[field], fault)
    return values


def _discount_fault(markup: float, price_today: float | None) -> str | None:
    if price_today is None:
        return f"{markup:.4g} is negative; a markup can be below 0 only for a customer with a price today."
    return None if markup > -1 else "a markup of -100% or less leaves no price; raise it."


def _numeral(cell: Any, field: str) -> Numeral | None:
    numeral = (
        parse_degrees(tidy(cell), _SIDES[field]) if field in _SIDES and isinstance(cell, str) else numeral_of(cell)
    )
    if numeral and field == "markup":
        return None if numeral.currency else without_thousands(numeral)
    return None if numeral and numeral.is_percent else numeral


def read_markups(table: Table, numerals: list[Numeral | None], heading: str) -> list[float | None]:
    """15% and 0.15 are the same markup. A bare 15 is one too, but only if the heading or the user says so."""
    bare = max((abs(numeral.value()) for numeral in numerals if numeral and not numeral.is_percent), default=0)
    says_percent = bool(re.search("%|percent|pct", heading, re.IGNORECASE))
    unit: str | None = "fraction"
    if bare > 0 and not table.is_own and (bare > 1 or says_percent or table.draft.answer(table.where, "markup-unit")):
        options = {"percent": f"{bare:g} is {bare:g}%", "fraction": f"{bare:g} is {bare * 100:g}%"}
        # A spreadsheet holds a cell that shows 15% as 0.15, whatever its heading.
        likely = ("percent" if bare > 1 else "fraction" if table.sheet.tab else None) if says_percent else None
        text = f"The markup {bare:g} has no % sign, so it may mean {bare:g}% or {bare * 100:g}%."
        unit = table.draft.ask(table.where, "markup-unit", text, options, likely)
    return [
        numeral and (from_percent(numeral.value()) if numeral.is_percent or unit == "percent" else numeral.value())
        for numeral in numerals
    ]


def _swap_wanted(table: Table, latitudes: list[float | None], longitudes: list[float | None]) -> bool:
    """Asked when most latitudes are impossible, yet every row would be a real place the other way round."""
    north, east = ([abs(value) for value in values if value is not None] for values in (latitudes, longitudes))
    if sum(value > 90 for value in north) <= len(north) / 2 or max(north) > 180 or max(east, default=0) > 90:
        return False
    text = f"Latitudes reach {max(north):g}, but cannot pass 90: latitude and longitude are probably swapped."
    return table.draft.ask(table.where, "swap", text, {"yes": "Swap them", "no": "Leave them"}) != "no"
