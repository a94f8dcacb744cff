"""The columns of numbers in a table of places or segments."""

import re
from collections import Counter
from collections.abc import Collection
from functools import cache
from statistics import median
from typing import Any

from priceroute.files.reading.draft import Caution
from priceroute.files.reading.extract.degrees import swap_wanted, wrap_longitudes
from priceroute.files.reading.tables.faults import number_fault
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import NO_VALUE, cell_text
from priceroute.files.reading.words.columns import ALL_KEYS, LABELS
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.measured import LONGEST_STOP, measured, minutes_of
from priceroute.files.reading.words.numerals import Numeral, from_percent, numeral_of, parse_degrees, without_thousands
from priceroute.files.reading.words.units import UNITS, conversion, minutes_in, period_of, scale_of, time_of
from priceroute.files.reading.words.week import EVERY_DAY, weekly_visits
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.text import name_some, tidy

Column = list[float | None]

NUMBERS = [field for field, key in ALL_KEYS.items() if not key.is_typed_as_text and key.unit != "yes_no"]
_RANGES = {"lat": (-90, 90), "lon": (-180, 180), "x": (-MAX_NUMBER, MAX_NUMBER), "y": (-MAX_NUMBER, MAX_NUMBER)}
_SIDES = {"lat": "NS", "lon": "EW"}


def read_numbers(table: Table, required: Collection[str]) -> dict[str, Column]:
    cells = {field: table.cells(index) for field, index in table.columns.items() if field in NUMBERS}
    numerals = {field: _numerals(column, field) for field, column in cells.items()}
    factors = {field: _read_units(table, field, cells[field], numerals[field]) for field in cells}
    marks = {field: {numeral.proves for numeral in column if numeral} for field, column in numerals.items()}
    if table.sheet.delimiter == ";":  # coordinates are often pasted in from a map, with its decimal point
        marks |= {field: marks[field] - {"point"} for field in marks.keys() & _SIDES.keys()}
    values: dict[str, Column] = {}
    for field, column in numerals.items():
        mark = table.decimal_mark(column, set().union(*marks.values()), cells[field])
        values[field] = [numeral.value(mark) if numeral else None for numeral in column]
        for position, factor in factors[field].items():
            values[field][position] = float(f"{(values[field][position] or 0) * factor:.15g}")
        _note_currency(table, field, column)
    if "markup" in values:
        values["markup"] = read_markups(table, numerals["markup"], table.stated("markup"))
    if {"lat", "lon"} <= values.keys():
        if swap_wanted(table, values["lat"], values["lon"]):
            for by_field in (values, cells, table.columns):
                by_field["lat"], by_field["lon"] = by_field["lon"], by_field["lat"]  # type: ignore[assignment]
        values["lon"] = wrap_longitudes(table, values["lon"])
    for field in values.keys() - table.undecided:
        _check(table, field, cells[field], values, is_required=field in required)
    return values


def read_markups(table: Table, numerals: list[Numeral | None], heading: str) -> Column:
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


def _numerals(cells: list[Any], field: str) -> list[Numeral | None]:
    of_text = {text: _numeral(text, field) for text in {cell for cell in cells if isinstance(cell, str)}}
    return [of_text[cell] if isinstance(cell, str) else _numeral(cell, field) for cell in cells]


def _numeral(cell: Any, field: str) -> Numeral | None:
    is_degrees = field in _SIDES and isinstance(cell, str)
    numeral = parse_degrees(tidy(cell), _SIDES[field]) if is_degrees else numeral_of(cell)
    if numeral and field == "markup":
        return None if numeral.currency else without_thousands(numeral)
    return None if numeral and numeral.is_percent else numeral


def _read_units(table: Table, field: str, cells: list[Any], numerals: list[Numeral | None]) -> dict[int, float]:
    """Fills in the numerals of cells that name a unit. Returns what to multiply each row by, where that is not 1."""
    if field == "visits":
        return _read_frequencies(table, cells, numerals)
    if ALL_KEYS[field].unit == "minutes" and not table.is_own:
        return _read_times(table, field, cells, numerals)
    if table.is_own or field in _SIDES or ALL_KEYS[field].unit not in ("quantity", "money", "price", "position"):
        return {}
    heading, units, read = table.stated(field), {}, cache(measured)
    for position, cell in enumerate(cells):
        if numerals[position] is None and cell != "" and (found := read(cell))[1]:
            numerals[position], units[position] = found
    factors = {}
    if (scale := scale_of(heading)) != 1:
        factors = {position: scale for position, numeral in enumerate(numerals) if numeral}
        table.note(f'"{table.heading(field)}" was multiplied by {scale:,.10g}, as its heading says.')
    if not units:
        return factors
    commonest = Counter(units.values()).most_common(1)[0][0]
    usual = heading if conversion(commonest, heading) not in (None, 1) else commonest
    table.units[field] = f"{table.units.get(field, '')} {commonest if usual == commonest else ''}"
    is_price = ALL_KEYS[field].unit == "price"
    for position, unit in units.items():
        if (factor := conversion(unit, usual)) is None:
            table.fault(position, table.columns[field], f'"{unit}" is not "{usual}"; give all rows in one unit.')
        elif (factor := (1 / factor if is_price else factor) * scale_of(unit)) != 1:
            factors[position] = factor
    if other := [unit for unit in dict.fromkeys(units.values()) if conversion(unit, usual) not in (None, 1)]:
        table.note(f'in "{table.heading(field)}", {name_some(other)} was converted to the unit of "{usual}".')
    return factors


def _read_frequencies(table: Table, cells: list[Any], numerals: list[Numeral | None]) -> dict[int, float]:
    """Like `_read_units`, for visits in words. They are brought to the period of the heading, or else to a week."""
    period, factors = period_of(heading := table.stated("visits")), {}
    is_gap = "visit" in ideas_of(heading, "week") and re.search(r"(?i)(\(|in |every )(days|weeks)\b", heading)
    for position, cell in enumerate(cells):
        if is_gap and (gap := numerals[position]) and gap.value():  # "Frequency (days)" of 14
            numerals[position] = numeral_of(1 / gap.value())
        if numerals[position] is None and (visits := weekly_visits(cell)):
            numerals[position] = Numeral(visits, visits)
            factors[position] = UNITS["period"][period or "week"].size / UNITS["period"]["week"].size
    table.units |= {"visits": "per week"} if factors and not period else {}
    return factors


def _read_times(table: Table, field: str, cells: list[Any], numerals: list[Numeral | None]) -> dict[int, float]:
    """Like `_read_units`, for minutes. Without a unit, figures are minutes unless they are too large for a stop."""
    unit, bare = time_of(table.stated(field)), [numeral.value() for numeral in numerals if numeral]
    if unit is None and bare and median(bare) > LONGEST_STOP:
        text = f'"{table.heading(field)}" names no unit, and its figures are large for minutes.'
        unit = table.draft.ask(table.where, "stop-unit", text, {"s": "Seconds", "min": "Minutes"}, "s")
    elif unit not in (None, "min"):
        table.note(f'"{table.heading(field)}" was converted to minutes.')
    factors = {position: minutes_in(unit) for position, numeral in enumerate(numerals) if numeral and unit}
    for position, cell in enumerate(cells):
        if numerals[position] is None and (minutes := minutes_of(cell)) is not None:
            numerals[position] = numeral_of(minutes)
    return factors


def _note_currency(table: Table, field: str, numerals: list[Numeral | None]) -> None:
    currencies = {numeral.currency for numeral in numerals if numeral} - {""}
    if len(currencies) > 1:
        text = f"{LABELS[field].lower()} mixes {name_some(sorted(currencies))}; nothing was converted."
        table.draft.warn(Caution("units", f"{table.where}: {text}"))
    elif currencies:
        table.units[field] = f"{table.units.get(field, '')} {currencies.pop()}"


def _check(table: Table, field: str, cells: list[Any], values: dict[str, Column], *, is_required: bool) -> None:
    lowest, highest = _RANGES.get(field, (0, MAX_NUMBER))
    for position, (cell, value) in enumerate(zip(cells, values[field], strict=True)):
        if field == "visits" and value == EVERY_DAY:
            fault = None
        elif field == "markup" and value is not None and value < 0:
            fault = _discount_fault(value, values["price_today"][position] if "price_today" in values else None)
        elif field == "demand" and value is not None and -MAX_NUMBER <= value < 0:
            fault = None  # it may be a return among a customer's orders, so the sum is checked
        elif field == "price_today" and value == 0:
            fault = "a price must be above 0; correct it, or leave it empty."
        else:
            fault = number_fault(cell, value, lowest, highest)
        if fault and (is_required or not NO_VALUE.fullmatch(cell_text(cell))):
            table.fault(position, table.columns[field], fault)


def _discount_fault(markup: float, price_today: float | None) -> str | None:
    if price_today is None:
        return f"{markup:.4g} is negative; a markup can be below 0 only for a customer with a price today."
    return None if markup > -1 else "a markup of -100% or less leaves no price; raise it."
