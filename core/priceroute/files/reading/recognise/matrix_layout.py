"""How a matrix lies in its table: a grid with or without labels, or a row for each leg."""

import re
from collections.abc import Callable, Set
from dataclasses import replace
from pathlib import PurePath
from statistics import mean
from typing import NamedTuple

from priceroute.files.reading.recognise.matching import best_column
from priceroute.files.reading.tables.legs import is_leg
from priceroute.files.reading.tables.nodes import Nodes
from priceroute.files.reading.tables.sheets import Sheet
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text, is_blank
from priceroute.files.reading.words.columns import has_positions, known_fields
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.measured import measured, minutes_of
from priceroute.files.reading.words.rules import Rank
from priceroute.files.reading.words.units import length_of
from priceroute.model.bounds import MAX_MATRIX_PLACES

_LOOKED_AT, _WIDE = 30, 100


class Grid(NamedTuple):
    header: int | None  # among the table's filled rows
    labels: int | None  # the column that names the origins
    is_titled: bool = False  # the row at `header` is only a title


def is_long(table: Table) -> bool:
    """A row for each leg: it has from and to, or else just two columns before the distance."""
    fields = known_fields(table.titles)
    named = [known_fields([title], Rank.WEAK) for title in table.titles[:40]]
    measures = [bool(own & {"distance", "duration"}) and not own & {"x", "y"} for own in named]
    is_triple = measures[:2] == [False, False] and all(measures[2:]) and "distance" in fields
    return (
        len(table.titles) < 40 and "demand" not in fields and any(measures) and (fields >= {"from", "to"} or is_triple)
    )


def is_large_matrix(table: Table) -> bool:
    """By the first rows of a large file."""
    last = table.filled[-1][1] if table.filled else []
    is_grid = len(last) > _WIDE and all(map(is_leg, last[4:_WIDE])) and not has_positions(known_fields(table.titles))
    return is_grid or is_long(table)


def with_headings(sheet: Sheet) -> Sheet:
    """A square with labels at its side only gets them above it too."""
    rows = [] if sheet.bulk or len(sheet.rows) > 2 * MAX_MATRIX_PLACES else [r for r in sheet.rows if not is_blank(r)]
    if len(rows) < 3 or any(len(row) != len(rows) + 1 for row in rows) or not cell_text(rows[0][0]):
        return sheet
    figures = [row[1 : _LOOKED_AT + 1] for row in rows[:_LOOKED_AT]]
    if not _has_zero_diagonal(figures) or not all(is_leg(cell) for row in figures for cell in row):
        return sheet
    return replace(sheet, rows=[["", *(row[0] for row in rows)], *sheet.rows], first_row=sheet.first_row - 1)


def find_grid(table: Table, is_place: Callable[[str], bool]) -> Grid | None:
    """A row that mostly names places, and a column that does so below it, at the left or the right end."""
    if table.is_own:
        return Grid(0, 0)
    if is_long(table):
        return None
    if is_bare(table):
        return Grid(None, None)
    for header, (_, row) in enumerate(table.filled[:10]):
        below = [cells for _, cells in table.filled[header + 1 : header + 200]]
        for column in (*range(min(len(row), 4)), len(row) - 1):
            across = [text for index, cell in enumerate(row) if index != column and (text := cell_text(cell))]
            down = [cell_text(cells[column]) for cells in below if len(cells) > column]
            is_headings = len(set(across)) == len(across) and len(set(down)) > len(down) / 2
            if is_headings and all(sum(map(is_place, labels)) > len(labels) / 3 for labels in (across, down)):
                return Grid(header, column)
        if len(row) > 1 and all(is_place(cell_text(cell)) for cell in row) and _has_zero_diagonal(below):
            return Grid(header, None)
    return None


def find_unlabelled(table: Table, nodes: Nodes) -> Grid | None:
    """A grid whose places are only counted, as a program prints an array, or not even that."""
    top = [cell_text(cell) for cell in table.filled[0][1]]
    has_extra_row = not is_bare(table) if table.sheet.bulk else len(table.filled) > nodes.count
    for labels in (None, 0):
        if nodes.are_row_numbers(top[labels is not None :]) and has_extra_row:
            return Grid(0, labels)
    shares = [
        mean(map(is_leg, row[:_LOOKED_AT])) if any(measured(cell)[0] for cell in row[:9]) else 0
        for _, row in table.filled[:_LOOKED_AT]
    ]
    titles = next((count for count, share in enumerate(shares) if share > 0.5), len(shares))
    starts = [is_leg(row[0]) for _, row in table.filled[titles:_LOOKED_AT]]
    if not starts or mean(starts) < 0.6 or mean(shares[titles:]) < 0.8 or is_long(table):
        return None
    return Grid(titles - 1 if titles else None, None, is_titled=bool(titles))


def is_bare(table: Table) -> bool:
    """Only numbers, with zeros down the diagonal. An empty corner shows that the first row and column are labels."""
    rows = [row for _, row in table.filled[:_LOOKED_AT]]
    is_square = bool(table.sheet.bulk) or len(rows[0]) - (rows[0][-1] == "") == len(table.filled)
    is_numbers = all(is_leg(cell) for row in rows for cell in row[:_LOOKED_AT])
    return is_square and is_numbers and _has_zero_diagonal(rows) and bool(cell_text(rows[0][0]))


def looks_like_matrix(table: Table, place_labels: Set[str]) -> bool:
    """It lists legs, or is a grid under labels: those of other tables' places, or the same as at its side."""
    if is_long(table) or table.sheet.bulk or is_bare(table):
        return True
    across = {cell_text(cell).casefold() for _, row in table.filled[:3] for cell in row[1:]}
    down = {cell_text(row[0]).casefold() for _, row in table.filled[1:]}
    labels = (across & down | place_labels) - {""}
    grid = find_grid(table, lambda label: label.casefold() in labels)
    return grid is not None and table.header in (None, grid.header) and len(table.filled[grid.header or 0][1]) > 1


def said_of(table: Table, grid: Grid | None) -> str:
    """The words that may name a grid's unit: a title, the corner, a row of units, the sheet's or file's name."""
    name = table.sheet.tab or PurePath(table.sheet.file).stem
    texts = (
        [name]
        if len(name) > 2 and (not re.search(r"(?i)(^|[\W_])[mhs]$", name) or ideas_of(name) & {"distance", "time"})
        else []
    )
    if grid and grid.header is not None:
        texts += [cell_text(cell) for _, row in table.filled[: grid.header + grid.is_titled] for cell in row[:5]]
        texts += [cell_text(table.filled[grid.header][1][grid.labels])] if grid.labels is not None else []
        under = {cell_text(cell) for _, row in table.filled[grid.header + 1 : grid.header + 2] for cell in row} - {""}
        texts += under if len(under) == 1 else []
    return " ".join(text for text in texts if text)[-100:]


def holds_only_times(table: Table) -> bool:
    if is_long(table):
        return best_column(table, "matrix", "distance", Rank.WEAK) is None
    cells = [cell for _, row in table.filled[:5] for cell in row[1:5]]
    if any(length_of(measured(cell)[1]) for cell in cells):
        return False
    corner = " ".join(cell_text(row[0]) for _, row in table.filled[:2] if len(row) < 2 or row is table.filled[0][1])
    ideas = ideas_of(f"{said_of(table, None)} {corner}")
    is_timed = sum(minutes_of(cell) is not None for cell in cells) > len(cells) / 3
    return is_timed or (bool(ideas & {"time", "min"}) and not ideas & {"distance", "length"})


def _has_zero_diagonal(rows: list[list[object]]) -> bool:
    diagonal = [row[index] for index, row in enumerate(rows[:_LOOKED_AT]) if index < len(row)]
    return len(diagonal) > 1 and all(is_leg(cell) and not ((n := measured(cell)[0]) and n.value()) for cell in diagonal)
