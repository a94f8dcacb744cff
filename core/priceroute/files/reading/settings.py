"""Prices and fleet: from a workbook's settings sheet, and the defaults for tables that come without them."""

import math
import re
from typing import Any

from priceroute.files.reading.columns import plain
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.numerals import without_thousands
from priceroute.files.reading.places import read_markups
from priceroute.files.reading.sheets import Sheet, cell_text
from priceroute.files.reading.table import Table, number_fault, numeral_of
from priceroute.model.errors import InputError
from priceroute.model.pricing import Pricing
from priceroute.model.scenario import require_known_format
from priceroute.model.settings import SETTINGS
from priceroute.model.text import name_some
from priceroute.samples import PAPER_PRICING

_STOPS_PER_VEHICLE = 10


def is_settings(sheet: Sheet) -> bool:
    return plain(sheet.tab).removeprefix("input") in ("settings", "parameters", "pricing", "fleet")


def read_settings(sheet: Sheet, draft: Draft, *, is_own: bool) -> dict[str, Any]:
    """Rows of a setting's name and its value, by the names of `SETTINGS`."""
    table = Table(sheet, draft, is_own=is_own)
    top = [[plain(cell_text(cell)) for cell in row] for _, row in table.filled[:10]]
    header = next((position for position, titles in enumerate(top) if "value" in titles[1:]), None)
    start = 1 if header is None else top[header].index("value", 1)
    table.start_at(header)
    remarks = {index for index, title in enumerate(table.titles) if index > start and title}
    settings: dict[str, Any] = {}
    unknown = []
    for position, (_, row) in enumerate(table.body):
        name = _setting_named(cell_text(row[0]))
        is_list = name is not None and SETTINGS[name].key.unit == "shares"
        written = enumerate(row[start : None if is_list else start + 1], start)
        cells = [cell for index, cell in written if cell_text(cell) and (index not in remarks or numeral_of(cell))]
        if name is None:
            unknown.append(cell_text(row[0]))
        elif cells and (key := SETTINGS[name].key).is_text:
            settings[name] = table.text_of(cells[0]) if key.unit == "text" else plain(cell_text(cells[0]))
        elif cells:
            values = _markups(table, cells) if is_list else [_number(table, cells[0], position)]
            for cell, value in zip(cells, values, strict=False):
                if fault := number_fault(cell, value):
                    table.fault(position, row.index(cell, start), fault)
            settings[name] = values if is_list else values[0]
    require_known_format(settings.pop("format", None), "workbook")
    table.finish()
    if unknown:
        table.note(f"these are not settings, and were not read: {name_some(unknown)}.")
    return settings


def fill_defaults(data: dict[str, Any], draft: Draft) -> None:
    """Complete the prices and the fleet, and say with what."""
    pricing, fleet = data["pricing"], data["fleet"]
    assumed = {key: value for key, value in PAPER_PRICING.to_dict().items() if value and key not in pricing}
    pricing.update(assumed)
    main_curve = {letter: pricing[letter] for letter in "abv"}
    pricing["segments"] = {name: curve or main_curve for name, curve in pricing.get("segments", {}).items()}
    if "capacity" not in fleet:
        fleet["capacity"] = assumed["vehicle capacity"] = _roomy_capacity(data)
    if "cost_per_distance" not in fleet:
        fleet["cost_per_distance"] = assumed["cost per distance"] = 1
    if assumed:
        values = ", ".join(f"{key} = {value}" for key, value in assumed.items())
        unlimited = "" if fleet.get("vehicles") is not None else ", and no limit on vehicles"
        draft.notes.append(f"Not given, so these defaults were used: {values}{unlimited}.")


def _setting_named(text: str) -> str | None:
    word = plain(text)
    names = (name for name, (_, key) in SETTINGS.items() if re.fullmatch(f"{plain(name)}|{key.headings}", word))
    return next(names, None) if word else None


def _number(table: Table, cell: Any, position: int) -> float | None:
    numeral = numeral_of(cell)
    if numeral is None or numeral.is_percent:
        return None
    return numeral.value(table.decimal_mark([*[None] * position, numeral], set(), [cell] * (position + 1)))


def _markups(table: Table, cells: list[Any]) -> list[float | None]:
    return read_markups(table, [(numeral := numeral_of(cell)) and without_thousands(numeral) for cell in cells], "")


def _roomy_capacity(data: dict[str, Any]) -> float:
    """Room for the largest customer, and for ten average ones, at the middle markup; rounded up to two digits."""
    demands = [customer["demand"] for customer in data["customers"]] or [0]
    try:
        pricing = Pricing.from_dict(data["pricing"])
        multiplier = pricing.multiplier_at(sorted(pricing.markups)[len(pricing.markups) // 2]) or 1
    except (InputError, OverflowError):  # reported with the scenario's other faults
        multiplier = 1
    load = multiplier * max(*demands, _STOPS_PER_VEHICLE * sum(demands) / len(demands))
    if not 1 < load < math.inf:
        return 1
    step = 10 ** max(math.floor(math.log10(load)) - 1, 0)
    return math.ceil(load / step) * step
