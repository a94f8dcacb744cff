"""Rows that are no places: units, totals, remarks, repeated headings, and rows without a position."""

import re
from collections import defaultdict
from typing import Any

from priceroute.files.reading.headings.samples import number_in
from priceroute.files.reading.sheets import cell_text
from priceroute.files.reading.table import Table
from priceroute.files.reading.values.amounts import NO_VALUE, NUMBERS
from priceroute.files.reading.values.faults import name_rows
from priceroute.files.reading.values.units import words_of
from priceroute.model.text import name_some

_TOTAL = re.compile(
    "(grand|sub|sous|sotto)?tota(ls?|le|les|al|ux)|(zwischen|gesamt)?summe|sum|suma|soma|somme|summa|(ins)?gesamt|"
    "(teil|gesamt)?ergebnis|average|razem|toplam|итого?|всего|[合小总總][计計]"
)
_AXES = ("lat", "lon", "x", "y")


def drop_strays(table: Table) -> None:
    _drop_hidden(table)
    _drop_units(table)
    axes = [index for field, index in table.columns.items() if field in _AXES]
    header = None if table.header is None else table.filled[table.header][1]
    reasons = {}
    for position, (number, row) in enumerate(table.body):
        if header and row[: len(header)] == header:
            reasons[number] = "repeating the headings"
        elif axes and (position == len(table.body) - 1 or _is_unplaced(row, axes)):
            reasons[number] = _reason(table, position, axes)
    by_reason = defaultdict(list)
    for number, reason in reasons.items():
        by_reason[reason].append(number)
    by_reason.pop("", None)
    for reason, numbers in by_reason.items():
        table.leave_out(numbers, f"as {reason}")


def drop_unplaced(table: Table) -> None:
    """Asks, once for all of them."""
    axes = [index for field, index in table.columns.items() if field in _AXES]
    rows = [(number, row) for number, row in table.body if axes and _is_unplaced(row, axes)]
    if not rows or len(rows) == len(table.body):
        return
    numbers = [number for number, _ in rows]
    index = table.columns.get("id", table.columns.get("name"))
    names = dict.fromkeys(cell_text(row[index]) for _, row in rows if index is not None and index < len(row))
    text = (
        f"The coordinates are missing in {name_rows(numbers)}{f' ({name_some(names)})' if names else ''}; fill them in."
    )
    table.draft.ask(table.where, "unplaced", text, {"skip": "Leave these rows out"})
    table.leave_out(numbers, "for want of a position" if table.draft.answer(table.where, "unplaced") else "")


def _is_unplaced(row: list[Any], axes: list[int]) -> bool:
    return all(
        index >= len(row) or (isinstance(row[index], str) and NO_VALUE.fullmatch(row[index].strip())) for index in axes
    )


def _drop_hidden(table: Table) -> None:
    if hidden := [number for number, _ in table.body if number in table.sheet.marks.hidden_rows]:
        options = {"read": "Read them like the others", "skip": "Leave them out"}
        text = f"Hidden or filtered out in the spreadsheet: {name_rows(hidden)}."
        if table.draft.ask(table.where, "hidden-rows", text, options, "read") == "skip":
            table.leave_out(hidden, "as hidden")


def _drop_units(table: Table) -> None:
    if len(table.body) < 2:
        return
    number, top = table.body[0]
    texts = {field: cell_text(top[index]) for field, index in table.columns.items() if index < len(top)}
    units = {field: text for field, text in texts.items() if field in NUMBERS and text}
    unlabelled = all(re.fullmatch(r"|-|text|[(\[].*[)\]]", texts.get(field, "")) for field in ("id", "name"))
    if unlabelled and units and not re.search(r"(?<![m0'£$€])\d", " ".join(units.values())):
        table.units |= units
        table.leave_out([number], "as a row of units")


def _reason(table: Table, position: int, axes: list[int]) -> str:
    """Why a row without a position of its own is no place; empty if it may be one."""
    row = table.body[position][1]
    filled = [cell for cell in row if cell_text(cell)]
    words = [cell_text(cell) for cell in filled if number_in(cell) is None]
    is_named = any(_TOTAL.fullmatch(word) or _TOTAL.fullmatch(word[-2:]) for text in words for word in words_of(text))
    if not _is_unplaced(row, axes) and len(filled) > 1:  # it may be a filling station named Total
        return "a total" if is_named and len(words) == 1 and all(_adds_up(table, position, i) for i in axes) else ""
    if len(filled) == 1 and words:
        return "a remark"
    amounts = [index for field, index in table.columns.items() if field in ("demand", "fixed_cost", "capacity")]
    is_bare_sum = not words and any(_adds_up(table, position, index) for index in amounts)
    return "a total" if is_named or is_bare_sum else ""


def _adds_up(table: Table, position: int, index: int) -> bool:
    """Whether a cell is the sum of two or more of those just above it."""

    def value(row: list[Any]) -> float:
        return (number_in(row[index]) if index < len(row) else None) or 0

    wanted, total = value(table.body[position][1]), 0.0
    for count, (_, row) in enumerate(reversed(table.body[max(position - 2000, 0) : position]), 1):
        total += value(row)
        if count > 1 and abs(total - wanted) <= 1e-3 * abs(wanted):
            return True
    return False
