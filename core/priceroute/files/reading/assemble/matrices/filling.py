"""Puts the cells of a table in a matrix, a block at a time, so that a large one is never held twice."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.assemble.matrices.bulk import RaggedError, column_blocks, rows_of
from priceroute.files.reading.recognise.matrix_layout import Grid
from priceroute.files.reading.tables.faults import number_fault
from priceroute.files.reading.tables.legs import Legs, says_barred
from priceroute.files.reading.tables.nodes import NOWHERE, Nodes, order_for
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.cells import cell_text
from priceroute.files.reading.words.ideas import ideas_of
from priceroute.files.reading.words.yes_no import read_yes_no
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.errors import InputError

Array = NDArray[np.float64]
_BLOCK_ROWS = 50_000
_MOST_FAULTS = 1_000
_NO_ANSWER = -1  # what programs write for a leg that they could not work out


class Block(NamedTuple):
    origins: NDArray[np.intp]
    destinations: NDArray[np.intp]
    values: Array
    locate: Callable[[int], tuple[int, int, Any]]  # a value's row, column and cell


def grid_columns(table: Table, grid: Grid) -> list[int]:
    top = table.filled[grid.header or 0][1]
    if grid.header is None or grid.is_titled:
        widest = max((row for _, row in table.body), key=len)  # it may be a triangle
        return list(range(len(widest) - all(row[-1] == "" for _, row in table.body)))
    return [index for index, cell in enumerate(top) if index != grid.labels and cell_text(cell)]


def grid_blocks(table: Table, grid: Grid, nodes: Nodes, legs: Legs, *, by_order: bool) -> Iterator[Block]:
    """`by_order` takes rows and columns as the places in their order, whatever the labels."""
    columns = grid_columns(table, grid)
    if by_order:
        down, across = order_for(table.where, None if table.sheet.bulk else len(table.body), len(columns), nodes)
    else:
        labels = [table.text_of(table.filled[grid.header or 0][1][index]) for index in columns]
        down = across = list(range(nodes.count)) if labels == nodes.ids else [nodes.find(label) for label in labels]
    destinations, is_even = np.array(across), columns == list(range(columns[0], columns[-1] + 1))
    is_in_order = by_order or grid.labels is None or [table.text_of(c) for c in table.cells(grid.labels)] == nodes.ids
    down = list(range(nodes.count)) if is_in_order and not by_order and grid.labels is not None else down
    for position, (number, row) in enumerate(rows_of(table)):
        if is_in_order and position >= len(down):
            raise InputError(
                f"{table.where} has no labels for its rows, and more of them than of columns; add the ids."
            )
        table.check_width(number, row)
        row = row + [""] * (columns[-1] + 1 - len(row))
        origin = down[position] if is_in_order else nodes.find(table.text_of(row[min(grid.labels or 0, len(row) - 1)]))
        cells = row[columns[0] : columns[-1] + 1] if is_even else [row[index] for index in columns]

        def locate(at: int, number: int = number, cells: list[Any] = cells) -> tuple[int, int, Any]:
            return number, columns[at], cells[at]

        yield Block(np.full(len(cells), origin), destinations, legs.read_all(cells), locate)


def long_blocks(table: Table, field: str, nodes: Nodes, legs: Legs) -> Iterator[Block]:
    indexes = [table.columns[name] for name in ("from", "to", field)]
    found: dict[Any, int] = {}
    if not table.sheet.bulk:
        labels = {table.text_of(cell): cell for index in indexes[:2] for cell in set(table.cells(index))}
        if nodes.are_row_numbers(counted := sorted(labels, key=lambda label: (len(label), label))):
            table.note("it counts the places and does not name them, so they were taken in their order, depots first.")
            found = {labels[label]: node for label, node in zip(counted, nodes.order, strict=True)}

    def find_all(cells: Sequence[Any]) -> NDArray[np.intp]:
        found.update({cell: nodes.find(table.text_of(cell)) for cell in dict.fromkeys(cells) if cell not in found})
        return np.fromiter(map(found.__getitem__, cells), np.intp, len(cells))

    flag = table.columns.get("blocked")
    bars = flag is None or not ideas_of(table.titles[flag]) & {
        "passable",
        "open",
        "active",
        "status",
    }  # the answer that bars
    if table.sheet.bulk and flag is None:
        with contextlib.suppress(RaggedError):  # then all is read again, row by row
            yield from (Block(*parts) for parts in column_blocks(table, indexes, find_all, legs))
            return
    rows = rows_of(table)
    while batch := list(islice(rows, _BLOCK_ROWS)):
        for number, row in batch:
            table.check_width(number, row)
        starts, ends, cells = ([row[index] if index < len(row) else "" for _, row in batch] for index in indexes)

        def locate(at: int, batch: list[Any] = batch, cells: list[Any] = cells) -> tuple[int, int, Any]:
            return batch[at][0], indexes[2], cells[at]

        values = legs.read_all(cells)
        if flag is not None:
            marks = [row[flag] if flag < len(row) else "" for _, row in batch]
            barring = {mark for mark in set(marks) if says_barred(mark) or read_yes_no(mark) is bars}
            values[[mark in barring for mark in marks]] = np.inf
        yield Block(find_all(starts), find_all(ends), values, locate)


def fill(matrix: Array, table: Table, blocks: Iterator[Block], divisor: float = 1) -> None:
    faults = 0
    for origins, destinations, values, locate in blocks:
        used = np.flatnonzero(
            (origins != NOWHERE) & (destinations != NOWHERE) & (values != _NO_ANSWER) & (values == values)
        )
        cells, given = origins[used] * len(matrix) + destinations[used], values[used] / divisor
        is_faulty = (given < 0) | ((given > MAX_NUMBER) & (given != np.inf))
        given[is_faulty] = np.inf  # so that it is not also called a hole
        flat = matrix.reshape(-1)
        earlier = flat[cells]
        flat[cells[::-1]] = np.where(np.isnan(earlier), given, earlier)[::-1]  # of repeats, the first stays
        for at in np.flatnonzero(is_faulty | (flat[cells] != given))[:_MOST_FAULTS]:
            number, index, cell = locate(used[at])
            repeated = (
                f"this pair of places already has the distance {flat[cells[at]] * divisor:g}; keep one of the two."
            )
            value = None if np.isinf(values[used[at]]) else values[used[at]]
            table.fault_in_row(number, index, (number_fault(cell, value) if is_faulty[at] else None) or repeated)
            faults += 1
        if faults >= _MOST_FAULTS:
            return
