"""Distance matrices: square with ids, or one row for each from, to and distance."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.files.limits import require_small_matrix
from priceroute.files.own_workbook import BARRED
from priceroute.files.reading.columns import known_fields
from priceroute.files.reading.sheets import cell_text
from priceroute.files.reading.table import Table, number_fault, numeral_of
from priceroute.model.errors import InputError
from priceroute.model.matrix import Matrix as Legs
from priceroute.model.text import name_some

Entry = dict[str, Any]
Matrix = NDArray[np.float64]
_FAULTY = 0.0  # stands in for a cell that has been reported, so that it is not also called a hole


class Square(NamedTuple):
    header: int  # among the table's filled rows
    labels: int  # the column that names the origins


def find_square(table: Table) -> Square | None:
    """A row that mostly has the same labels as a column below it, at the left or the right end."""
    if table.is_own:
        return Square(0, 0)
    if known_fields(table.titles) >= {"from", "to", "distance"}:
        return None
    for header, (_, row) in enumerate(table.filled[:10]):
        if len(table.filled) > 2 * len(row) + 10:
            continue
        for column in (*range(min(len(row), 4)), len(row) - 1):
            across = {_loose(cell_text(cell)) for cell in row[:column] + row[column + 1 :]} - {""}
            down = [_loose(cell_text(below[column])) for _, below in table.filled[header + 1 :] if len(below) > column]
            if len(across) >= 2 and len(across.intersection(down)) > max(len(across), len(down) / 2) / 2:
                return Square(header, column)
    return None


def read_matrix(table: Table, depots: Sequence[Entry], customers: Sequence[Entry]) -> Legs:
    """In the order of the scenario's places."""
    square = find_square(table)
    if square is None and not table.columns.keys() - {"from"}:
        raise InputError(
            f"{table.where} is not a distance matrix. Give a square with the ids of the places above it and to its "
            "left, or three columns headed from, to and distance."
        )
    if square is None and not table.require("from", "to", "distance"):
        return Legs()
    require_small_matrix(table.where, len(depots) + len(customers))
    nodes = _Nodes(table, depots, customers)
    matrix = np.full((len(nodes.ids),) * 2, np.nan)
    if square:
        _fill_from_square(table, square, nodes, matrix)
    else:
        _fill_from_pairs(table, nodes, matrix)
    table.finish()
    if nodes.strangers:
        table.note(f"these are neither depots nor customers, and were left out: {name_some(nodes.strangers)}.")
    if nodes.confused:
        table.draft.errors.append(
            f"{table.where}: these ids belong to both a depot and a customer: {name_some(nodes.confused)}. "
            'Write them as "depot:ID" and "customer:ID".'
        )
    else:
        _close_holes(table, matrix, len(depots))
        table.draft.errors += _holes(table.where, matrix, nodes.ids)
    return Legs(matrix)


class _Nodes:
    """Finds places by id or, failing that, by name or by an id that a spreadsheet has stripped of its zeros."""

    def __init__(self, table: Table, depots: Sequence[Entry], customers: Sequence[Entry]) -> None:
        places = [*depots, *customers]
        self.table = table
        self.ids: list[str] = [place.get("id", "") for place in places]
        self.shared = {name for name, count in Counter(self.ids).items() if count > 1}
        self.strangers: dict[str, None] = {}
        self.confused: dict[str, None] = {}
        kinds = ["depot"] * len(depots) + ["customer"] * len(customers)
        self.exact = {f"{kind}:{name}": node for node, (kind, name) in enumerate(zip(kinds, self.ids, strict=True))}
        self.exact |= {name: node for node, name in enumerate(self.ids) if name not in self.shared}
        aliases = [{_loose(place.get(key) or "") for key in ("id", "name")} - {""} for place in places]
        uses = Counter(alias for own in aliases for alias in own)
        self.loose = {alias: node for node, own in enumerate(aliases) for alias in own if uses[alias] == 1}

    def find_all(self, cells: list[Any]) -> list[int | None]:
        texts = {cell: self.table.text_of(cell) for cell in set(cells)}
        labels = [texts[cell] for cell in cells]
        if labels == self.ids:
            return list(range(len(labels)))
        found = {label: self._find(label) for label in dict.fromkeys(labels)}
        return [found[label] for label in labels]

    def _find(self, label: str) -> int | None:
        node = self.exact.get(label, self.loose.get(_loose(label)))
        if node is None and label:
            (self.confused if label in self.shared else self.strangers)[label] = None
        return node


def _loose(label: str) -> str:
    return label.casefold().lstrip("0")


def _fill_from_square(table: Table, square: Square, nodes: _Nodes, matrix: Matrix) -> None:
    header = table.filled[square.header][1]
    columns = [index for index, cell in enumerate(header) if index != square.labels and cell_text(cell)]
    origins, destinations = nodes.find_all(table.cells(square.labels)), nodes.find_all([header[i] for i in columns])
    for index, destination, distances in zip(columns, destinations, _distances(table, columns), strict=True):
        _store(table, matrix, index, origins, [destination] * len(origins), distances)


def _fill_from_pairs(table: Table, nodes: _Nodes, matrix: Matrix) -> None:
    origins, destinations = (nodes.find_all(table.cells(table.columns[end])) for end in ("from", "to"))
    index = table.columns["distance"]
    _store(table, matrix, index, origins, destinations, _distances(table, [index])[0])


def _distances(table: Table, columns: Sequence[int]) -> list[list[float | None]]:
    """The values of these columns, which all share one decimal mark."""
    cells = [cell for index in columns for cell in table.cells(index)]
    numerals = [None if (n := numeral_of(cell)) is None or n.is_percent else n for cell in cells]
    mark, height = table.decimal_mark(numerals, set(), cells), len(table.body)
    values = [numeral.value(mark) if numeral else None for numeral in numerals]
    return [values[start * height : (start + 1) * height] for start in range(len(columns))]


def _store(
    table: Table,
    matrix: Matrix,
    index: int,
    origins: list[int | None],
    destinations: list[int | None],
    distances: list[float | None],
) -> None:
    for position, (origin, destination, cell, distance) in enumerate(
        zip(origins, destinations, table.cells(index), distances, strict=True)
    ):
        if origin is None or destination is None or (distance is None and cell_text(cell) in ("", "-")):
            continue
        fault, earlier = number_fault(cell, distance), matrix.item(origin, destination)
        if cell == BARRED:
            fault, distance = None, np.inf
        if not fault and earlier == earlier and earlier != distance:  # only NaN differs from itself
            fault = f"this pair of places already has the distance {earlier:g}; keep one of the two."
        if fault:
            table.fault(position, index, fault)
        matrix[origin, destination] = _FAULTY if fault else distance


def _close_holes(table: Table, matrix: Matrix, depots: int) -> None:
    """Fill in what needs no saying, and offer to mirror distances that are given one way only."""
    np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal()))
    one_way = np.isnan(matrix) & ~np.isnan(matrix.T)
    if one_way.any():
        text = f"Pairs of places with a distance in one direction only: {one_way.sum():,}."
        options = {"yes": "Use the same distance both ways", "no": "Treat them as missing"}
        if table.draft.ask(table.where, "mirror", text, options) == "yes":
            matrix[one_way] = matrix.T[one_way]
    between_depots = np.isnan(matrix[:depots, :depots])
    if 1 < depots < len(matrix) and between_depots.sum() == depots * (depots - 1):
        table.note("it has no distances between depots. No route needs them, so they were taken as 0.")
        matrix[:depots, :depots][between_depots] = 0


def _holes(where: str, matrix: Matrix, ids: list[str]) -> list[str]:
    holes = np.isnan(matrix)
    absent = (holes & holes.T).sum(axis=1) == max(len(ids) - 1, 1)
    problems = [f'{where} has no distances to or from "{ids[node]}"; add them.' for node in np.flatnonzero(absent)]
    holes[absent] = holes[:, absent] = False
    return problems + [
        f'{where}: the distance from "{ids[origin]}" to {name_some(ids[to] for to in np.flatnonzero(row))} is missing.'
        for origin, row in enumerate(holes)
        if row.any()
    ]
