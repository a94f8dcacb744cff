"""A grid of cells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from priceroute.model.text import tidy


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
    bulk: bytes | None = field(default=None, repr=False)  # all of a large file, of which `rows` is only the start

    @property
    def where(self) -> str:
        return f'{self.file}, sheet "{self.tab}"' if self.tab else self.file


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def index_among(headings: Sequence[str], heading: str) -> int | None:
    """The column with this heading, or this letter."""
    if heading in headings:
        return headings.index(heading)
    names, wanted = (headings, map(column_letter, range(len(headings)))), tidy(heading).casefold()
    return next((index for row in names for index, name in enumerate(row) if name.casefold() == wanted), None)
