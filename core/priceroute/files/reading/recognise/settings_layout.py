"""Whether a sheet lists settings or costs, and which way up."""

import re
from dataclasses import replace
from typing import Any

from priceroute.files.reading.tables.sheets import Sheet
from priceroute.files.reading.words.cells import cell_text, is_blank
from priceroute.files.reading.words.columns import known_fields, plain
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.measured import figure_of, minutes_of
from priceroute.files.reading.words.numerals import numeral_of
from priceroute.files.reading.words.setting_labels import Label, read_label

_MOST_ROWS = 60


def is_named_settings(sheet: Sheet) -> bool:
    return plain(sheet.tab).removeprefix("input") in ("settings", "parameters", "pricing", "fleet")


def lists_settings(sheet: Sheet) -> bool:
    """Its rows name settings, and give them numbers. One is enough if the sheet's name speaks of such things."""
    rows = [row for row in upright(sheet).rows[: 3 * _MOST_ROWS] if not is_blank(row)]
    if len(rows) > _MOST_ROWS or any(_has_positions(row) for row in rows):
        return False
    worded = (row for row in rows if len(cell_text(row[first_filled(row)])) > 1)  # "a" or "b" may be anyone's id
    named = sum(bool(label_of_row(row) and any(map(is_figure, row[1:]))) for row in worded)
    name = sheet.tab or sheet.file
    is_told = ideas_of(name, "costs") & {"cost", "vehicle", "fleet"} or re.search("(?i)assum|setting|param", name)
    return named >= (1 if is_told else 2)


def is_figure(cell: Any) -> bool:
    return bool(figure_of(cell)[0]) or minutes_of(cell) is not None


def upright(sheet: Sheet) -> Sheet:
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


def first_filled(row: list[Any]) -> int:
    return next((index for index, cell in enumerate(row) if cell_text(cell)), 0)


def label_of_row(row: list[Any]) -> Label | None:
    return read_label(cell_text(row[first_filled(row)])) if row else None
