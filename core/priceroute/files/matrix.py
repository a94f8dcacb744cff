"""Distance matrices: square with ids, or one row for each from, to and distance."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.limits import require_small_matrix
from priceroute.files.sheets import cell_text
from priceroute.files.table import Table, number_fault, numeral_of
from priceroute.files.text import name_some

Entry = dict[str, Any]
Matrix = NDArray[np.float64]
_FAULTY = 0.0  # stands in for a cell that has been reported, so that it is not also called a hole


def square_header(table: Table) -> int | None:
    """The row whose cells, after the corner, are mostly the labels of the rows below it."""
    for position, (_, row) in enumerate(table.filled[:10]):
        corner = _label_column(table, position)
        across = {cell_text(cell) for cell in row[corner + 1 :]} - {""}
        below = table.filled[position + 1 : position + 2 * len(across) + 2]
        down = {cell_text(other[corner]) for _, other in below if len(other) > corner}
        if len(across) >= 2 and len(across & down) > len(across) / 2 and len(table.filled) <= 2 * len(row) + 10:
            return position
    return None


def read_matrix(table: Table, depots: Sequence[Entry], customers: Sequence[Entry]) -> list[list[float]]:
    """In the order of the scenario's places. The table is a long one if it has mapped columns."""
    require_small_matrix(table.where, len(depots) + len(customers))
    nodes = _Nodes(table, depots, customers)
    matrix = np.full((len(nodes.ids),) * 2, np.nan)
    if table.columns:
        _fill_from_pairs(table, nodes, matrix)
    else:
        _fill_from_square(table, nodes, matrix)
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
    return matrix.tolist()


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


def _label_column(table: Table, header: int) -> int:
    first = table.filled[min(header + 1, len(table.filled) - 1)][1]
    return next((index for index, cell in enumerate(first) if cell_text(cell)), 0)


def _fill_from_square(table: Table, nodes: _Nodes, matrix: Matrix) -> None:
    corner = _label_column(table, table.header or 0)
    across = table.filled[table.header or 0][1][corner + 1 :]
    while across and not cell_text(across[-1]):
        across = across[:-1]
    origins, destinations = nodes.find_all(table.cells(corner)), nodes.find_all(across)
    columns = range(corner + 1, corner + 1 + len(across))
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
