"""What is wrong with cells, in one message for each cause, however many rows have it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from priceroute.files.reading.tables.sheets import Uncalculated
from priceroute.files.reading.words.cells import cell_text
from priceroute.model.bounds import MAX_NUMBER

_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity|∞)", re.IGNORECASE)


_SPREADSHEET_ERROR = re.compile(r"#[A-ZÀ-Я¡¿][A-ZÀ-Я/0_]+[!?]?|Err:\d+")
_PARTICULARS = re.compile(r'"[^"]*"|[-+]?\d[\d.,e+]*')
_ALIKE, _SIMILAR = 3, 10  # from this many on, faults that are the same, or the same but for their values, become one
_ROWS_SHOWN = 10


class Fault(NamedTuple):
    where: str
    row: int
    position: int
    column: str  # as the user knows it
    message: str


def is_flawed(cell: Any) -> bool:
    """Whether a spreadsheet failed to give the cell a value."""
    return isinstance(cell, Uncalculated) or (isinstance(cell, str) and bool(_SPREADSHEET_ERROR.fullmatch(cell)))


def flaw_fault(cell: Any) -> str:
    if isinstance(cell, Uncalculated):
        return "this formula was never calculated; open the file in a spreadsheet, and save it there."
    return f"the cell holds the error {cell}; mend its formula, or type the value."


def number_fault(cell: Any, value: float | None, lowest: float = 0, highest: float = MAX_NUMBER) -> str | None:
    """What is wrong with a cell that should hold a number, given the value that was read from it."""
    if value is not None and lowest <= value <= highest:
        return None
    if is_flawed(cell):
        return flaw_fault(cell)
    text = cell_text(cell)[:40]
    if not text:
        return "the number is missing; fill it in."
    if _NOT_FINITE.fullmatch(text) or (value is not None and not math.isfinite(value)):
        return f'"{text}" is not a finite number; give a real one.'
    if value is None:
        kind = "a date or time, not a number" if hasattr(cell, "isoformat") else "not a number"
        return f'"{text}" is {kind}; write only the number.'
    if value < 0 == lowest:
        return f"{text} is negative; it must be 0 or more."
    return f"{text} is out of range; it must be from {lowest:g} to {highest:g}."


def describe_faults(faults: Iterable[Fault]) -> list[str]:
    """In reading order."""
    similar = defaultdict(list)
    for fault in sorted(set(faults)):
        similar[fault.where, fault.position, _PARTICULARS.sub("", fault.message)].append(fault)
    groups = []
    for group in similar.values():
        alike = defaultdict(list)
        for fault in group:
            alike[fault.message].append(fault)
        for same in [group] if len(alike) >= _SIMILAR else alike.values():
            groups += [same] if len(same) >= _ALIKE else [[fault] for fault in same]
    return [_describe(group) for group in sorted(groups)]


def name_rows(numbers: list[int]) -> str:
    """For example `rows 2, 3 and 7`."""
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    shown = [str(number) for number in numbers[:_ROWS_SHOWN]]
    last = f"{len(numbers) - _ROWS_SHOWN:,} more" if len(numbers) > _ROWS_SHOWN else shown.pop()
    return f"rows {', '.join(shown)} and {last}"


def _describe(group: list[Fault]) -> str:
    first, *others = group
    also = f" Likewise in {name_rows([fault.row for fault in others])}." if others else ""
    return f"{first.where}, row {first.row}, column {first.column}: {first.message}{also}"
