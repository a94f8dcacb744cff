"""A grid of cells, and how delimited text becomes one."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import islice
from typing import Any

from priceroute.files.limits import MAX_TABLE_ROWS, too_many_rows
from priceroute.files.reading.columns import count_headings, has_positions, known_fields
from priceroute.model.errors import InputError
from priceroute.model.text import tidy

_DELIMITERS = "\t;|,"  # in a tie the first wins: a comma may be only a decimal mark
_DECLARED = re.compile(r'"?sep=([^"\n])"?[ \t,;]*(?=\n)', re.IGNORECASE)


class Uncalculated(str):
    """In place of a formula that was saved without its result."""


@dataclass
class Marks:
    """What a spreadsheet knows beyond its cells' values. Rows count from 1, and columns from 0."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # first row, last row, column
    cells: dict[tuple[int, int], Any] = field(default_factory=dict)  # where the value that was read is not the true one


@dataclass(frozen=True)
class Sheet:
    """Cells are text; in a spreadsheet also numbers, dates and truth values."""

    file: str
    rows: list[list[Any]] = field(repr=False)
    tab: str = ""  # the sheet's name, in a spreadsheet
    delimiter: str = ""  # in text
    first_row: int = 1  # the number by which the user knows `rows[0]`
    marks: Marks = field(default_factory=Marks)
    bulk: bytes | None = field(default=None, repr=False)  # all of a large matrix, of which `rows` is only the start

    @property
    def where(self) -> str:
        return f'{self.file}, sheet "{self.tab}"' if self.tab else self.file


def cell_text(cell: Any) -> str:
    if isinstance(cell, str) and cell.isascii() and (cell.isalnum() or not cell):  # the usual case, by a shorter way
        return cell
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell if abs(cell) < 1e15 else Decimal(repr(cell))))  # a spreadsheet holds the id 12 as 12.0
    return tidy(str(cell))


def loosely(text: str) -> str:
    """Equal for spellings of one label: "Pub", "PUB" and "Pub."."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold().rstrip(".")


def loose_id(cell: Any) -> str:
    """Also without the zeros that a spreadsheet may have stripped."""
    text = loosely(cell_text(cell))
    return text.lstrip("0") or text[:1]


def is_blank(row: list[Any]) -> bool:
    return not any(not isinstance(cell, str) or cell.strip() for cell in row)


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def index_among(headings: Sequence[str], heading: str) -> int | None:
    """The column with this heading, or this letter."""
    if heading in headings:
        return headings.index(heading)
    names, wanted = (headings, map(column_letter, range(len(headings)))), tidy(heading).casefold()
    return next((index for row in names for index, name in enumerate(row) if name.casefold() == wanted), None)


def read_delimited(name: str, text: str) -> Sheet:
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = "\n".join(text.lstrip("\n")[:120_000].split("\n")[:60])
        delimiter = max(_DELIMITERS + " ", key=lambda candidate: _fit(sample, candidate))
    try:
        reader = _split(text, delimiter)
        rows = list(islice(reader, 5))
        if any(map(has_positions, map(known_fields, rows))) and text.count("\n") > 2 * MAX_TABLE_ROWS:
            raise too_many_rows(name)  # without reading the rest
        rows += reader
    except csv.Error:
        raise InputError(f'{name} has a quotation mark (") that is never closed, or is not a table.') from None
    if '"' in text:
        _refuse_swallowed_rows(name, rows, delimiter)
    return Sheet(name, rows, delimiter=delimiter)


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """The most headings that the delimiter reveals in one row, then the most rows that it makes equally wide."""
    rows = [row for row in _split(sample, delimiter) if len(row) > 1]
    if not rows or (delimiter == " " and any(other in sample for other in _DELIMITERS)):
        return 0, 0
    headings = max(map(count_headings, rows[:30]))
    return headings if headings > 2 else 0, max(Counter(map(len, rows)).values())


def _refuse_swallowed_rows(name: str, rows: list[list[str]], delimiter: str) -> None:
    """An unclosed quotation mark makes one cell of the rows after it."""
    separators = max(Counter(map(len, filter(None, rows))).most_common(1)[0][0], len(rows[0])) - 1
    for number, row in enumerate(rows, 1):
        for index, cell in enumerate(row):
            if "\n" in cell and cell.count(delimiter) >= max(separators, 3):
                raise InputError(
                    f'{name}, row {number}, column {column_letter(index)}: a quotation mark (") opens here and is not '
                    "closed in this row; close it or remove it."
                )
