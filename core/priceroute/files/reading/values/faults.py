"""Faulty cells as messages: one for each cause, however many rows have it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

_PARTICULARS = re.compile(r'"[^"]*"|[-+]?\d[\d.,e+]*')
_ALIKE, _SIMILAR = 3, 10  # from this many on, faults that are the same, or the same but for their values, become one
_ROWS_SHOWN = 10


class Fault(NamedTuple):
    where: str
    row: int
    position: int
    column: str  # as the user knows it
    message: str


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
