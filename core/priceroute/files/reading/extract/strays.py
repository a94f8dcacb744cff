"""Rows that are no places: units, totals, remarks, repeated headings, and rows without a position."""

import math
import re
from collections import defaultdict
from collections.abc import Container, Sequence
from typing import Any

from priceroute.files.reading.extract.amounts import NUMBERS
from priceroute.files.reading.tables.faults import name_rows
from priceroute.files.reading.tables.samples import number_in
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import NO_VALUE, TOTAL, cell_text
from priceroute.files.reading.words.ideas import UNKNOWN, ideas_of
from priceroute.files.reading.words.units import words_of
from priceroute.model.text import name_some

_TOTAL_STEMS = re.compile("tota|sum|som|gesamt|ergebnis|average|razem|toplam|итог|всего|计|計")
_AXES = ("lat", "lon", "x", "y")


def drop_strays(table: Table, address: Sequence[int] = ()) -> None:
    """`address` has the columns that may say where a row is, in place of coordinates."""
    _drop_hidden(table)
    _drop_units(table)
    axes = [index for field, index in table.columns.items() if field in _AXES]
    header = None if table.header is None else table.filled[table.header][1]
    reasons: dict[int, str] = {}
    for position, (number, row) in enumerate(table.body):
        if header and row[: len(header)] == header:
            reasons[number] = "repeating the headings"
        elif address and is_unplaced(row, axes) and _has_address(table, row, address):
            continue
        elif (axes or address) and (is_unplaced(row, axes) or _may_be_total(row)):
            reason = _reason(table, position, axes, reasons)
            reasons |= {number: reason} if reason else {}
    by_reason = defaultdict(list)
    for number, reason in reasons.items():
        by_reason[reason].append(number)
    for reason, numbers in by_reason.items():
        table.leave_out(numbers, f"as {reason}")


def drop_unplaced(table: Table) -> None:
    """Asks, once for all of them."""
    axes = [index for field, index in table.columns.items() if field in _AXES]
    rows = [(number, row) for number, row in table.body if axes and is_unplaced(row, axes)]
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


def is_unplaced(row: list[Any], axes: list[int]) -> bool:
    for index in axes:  # a plain loop, because it runs for every row
        if index < len(row) and not (isinstance(row[index], str) and NO_VALUE.fullmatch(row[index].strip())):
            return False
    return True


def _has_address(table: Table, row: list[Any], address: Sequence[int]) -> bool:
    """A cell that stands alone is a remark, unless an address is all that a row needs."""
    texts = [text for index in address if index < len(row) and (text := cell_text(row[index]))]
    if not texts or any(TOTAL.fullmatch("".join(words_of(text))) for text in texts):
        return False
    return table.columns.keys().isdisjoint({"demand", *_AXES}) or sum(bool(cell_text(cell)) for cell in row) > 1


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


def _may_be_total(row: list[Any]) -> bool:
    """A quick look, made at every row."""
    return bool(_TOTAL_STEMS.search(str(row[:4]).lower()))


def _reason(table: Table, position: int, axes: list[int], earlier: Container[int]) -> str:
    """Why a row is no place; empty if it may be one. `earlier` has the rows above it that are none."""
    row = table.body[position][1]
    filled = [cell for cell in row if cell_text(cell)]
    words = [cell_text(cell) for cell in filled if number_in(cell) is None]
    is_named = any(TOTAL.fullmatch(word) or TOTAL.fullmatch(word[-2:]) for text in words for word in words_of(text))
    if not is_unplaced(row, axes) and len(filled) > 1:  # it may be a filling station named Total
        has_no_id = "id" in table.columns and not any(map(cell_text, row[table.columns["id"] :][:1]))
        is_sum = (
            is_named and len(words) == 1 and (has_no_id or all(_adds_up(table, position, i, earlier) for i in axes))
        )
        return "a total" if is_sum else ""
    if len(filled) == 1 and words:
        return "a remark"
    amounts = [index for field, index in table.columns.items() if field in ("demand", "fixed_cost", "capacity")]
    is_nameless = all(word.casefold() in ("all", "overall") for word in words)  # or the sum may be chance
    is_sum = (is_named or is_nameless) and any(_adds_up(table, position, index, earlier) for index in amounts)
    return "a total" if is_sum or any(map(_says_only_total, words)) else ""


def _says_only_total(text: str) -> bool:
    """As "Total", "North total" and "Total cases" do, whatever the figures. A "Dim Sum House" must add up."""
    words = [word for word in words_of(text) if not word.isdigit()]
    others = [word for word in words if not (TOTAL.fullmatch(word) or TOTAL.fullmatch(word[-2:]))]
    is_plain = UNKNOWN not in ideas_of(" ".join(word for word in others if word not in ("grand", "sub", "all")))
    return len(others) < len(words) and (is_plain or bool(re.fullmatch("(sub)?totals?|ergebnis", words[-1])))


def _adds_up(table: Table, position: int, index: int, earlier: Container[int]) -> bool:
    """Whether a cell is the sum of two or more above it, back to an earlier total or to the top."""

    def value(row: list[Any]) -> float:
        return (number_in(row[index]) if index < len(row) else None) or 0

    wanted, total, count = value(table.body[position][1]), 0.0, 0
    for number, row in reversed(table.body[:position]) if wanted else ():
        if number not in earlier:
            total, count = total + value(row), count + 1
        elif count > 1 and math.isclose(total, wanted, rel_tol=1e-3):
            return True
        if abs(total) > 1.01 * abs(wanted):
            return False
    return count > 1 and math.isclose(total, wanted, rel_tol=1e-3)
