"""From the tables and replies that hold distances to the scenario's one matrix."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from priceroute.files.limits import require_small_matrix
from priceroute.files.reading.assemble.matrices import scale
from priceroute.files.reading.assemble.matrices.filling import Block, fill, grid_blocks, grid_columns, long_blocks
from priceroute.files.reading.assemble.matrices.holes import close_holes
from priceroute.files.reading.decode.replies import Reply, place_reply
from priceroute.files.reading.draft import Draft
from priceroute.files.reading.recognise.matching import map_columns
from priceroute.files.reading.recognise.matrix_layout import find_grid, find_unlabelled, said_of
from priceroute.files.reading.tables.legs import Legs
from priceroute.files.reading.tables.nodes import Nodes
from priceroute.files.reading.tables.table import Table
from priceroute.files.reading.words.units import LENGTH_NAMES, length_factor
from priceroute.model.errors import InputError
from priceroute.model.matrix import Matrix
from priceroute.model.numbers import count
from priceroute.model.text import name_some

_BY_ORDER = "it does not name the places, so they were taken in their order: {}."


class Part:
    """A table of legs whose layout is known."""

    def __init__(
        self, table: Table, nodes: Nodes, chosen: Mapping[str, str | None], anywhere: Mapping[str, str | None]
    ) -> None:
        self.table, self.where, self._nodes = table, table.where, nodes
        says_long = bool({**anywhere, **chosen}.keys() & {"from", "to", "distance"})
        unlabelled = None if says_long or table.is_own else find_unlabelled(table, nodes)
        is_counted = unlabelled and unlabelled.header is not None and not unlabelled.is_titled
        labelled = None if says_long or is_counted else find_grid(table, nodes.knows)
        self.grid = labelled or unlabelled
        self.by_order = self.grid is not None and (labelled is None or labelled.header is None)
        if self.grid:
            table.start_at(self.grid.header)
            if self.grid.is_titled:
                table.drop_titles()
            table.show("matrix", {})
            return
        map_columns(table, "matrix", chosen, anywhere)
        if "duration" in table.columns and "distance" not in table.columns:
            table.columns["distance"] = table.columns.pop("duration")  # its one figure, whichever it is read as
        if len(table.columns) < 2 and not says_long:
            raise InputError(
                f"{table.where} is not a distance matrix of these places. Give a square with the ids, such as "
                f"{name_some(nodes.ids[:3])}, above it and to its left, or columns headed from, to and distance."
            )
        if not table.require("from", "to", "distance"):
            raise InputError()  # it has said why

    def legs(self, *, timed: bool = False) -> Legs:
        if self.grid:
            said = "min" * timed if self.table.is_own else said_of(self.table, self.grid)
            return Legs(self.table, grid_columns(self.table, self.grid), said, timed=timed)
        field = self._field(timed=timed)
        said = f"{said_of(self.table, None)} {self.table.stated(field)}"[-100:]
        return Legs(self.table, [self.table.columns[field]], said, timed=timed)

    def blocks(self, legs: Legs, *, timed: bool = False) -> Iterator[Block]:
        if self.grid:
            return grid_blocks(self.table, self.grid, self._nodes, legs, by_order=self.by_order)
        return long_blocks(self.table, self._field(timed=timed), self._nodes, legs)

    def _field(self, *, timed: bool) -> str:
        return "duration" if timed and "duration" in self.table.columns else "distance"


def read_matrix(
    sources: Sequence[Part] | Reply, nodes: Nodes, data: dict[str, Any], draft: Draft, *, to_scale: bool
) -> bool:
    """Puts the matrix in `data`, and returns whether it named its unit.

    `to_scale` says that straight lines between the places are in the scenario's unit, so that they can check it.
    """
    where = sources.where if isinstance(sources, Reply) else " and ".join(part.where for part in sources)
    require_small_matrix(where, nodes.count)
    is_own = not isinstance(sources, Reply) and sources[0].table.is_own
    chosen = None if is_own else draft.answer(where, "matrix-unit")
    if chosen:
        draft.ask(where, "matrix-unit", "The unit of its distances.", scale.UNITS)
    faults = len(draft.errors)
    if isinstance(sources, Reply):
        units = [chosen or sources.unit]
        target = scale.target_unit(data, units, draft)
        assert sources.distances is not None
        matrix, is_placed = place_reply(sources, sources.distances, nodes)
        matrix /= length_factor(target, units[0] or target)
        by_order = not is_placed
    else:
        readers = [part.legs() for part in sources]
        units = [chosen or legs.unit for legs in readers]
        target = scale.target_unit(data, units, draft)
        matrix = np.full((nodes.count, nodes.count), np.nan)
        for part, legs, unit in zip(sources, readers, units, strict=True):
            fill(matrix, part.table, part.blocks(legs), length_factor(target, unit or target))
            part.table.finish()
        by_order = any(part.by_order for part in sources)
    _tell(where, nodes, units, target, draft)
    if len(draft.errors) > faults:
        return False
    vars(nodes).pop("lines", None)  # the unit may have changed
    if by_order:
        draft.notes.append(f"{where}: {_BY_ORDER.format(_name_order(nodes))}")
        scale.check_order(where, matrix, nodes, draft)
    if to_scale and not is_own:
        if not any(units):
            scale.guess_unit(where, matrix, nodes, target, draft)
        scale.check_lengths(where, matrix, nodes, units[0] or target, draft)
    if not is_own:
        scale.tell_of_markers(where, matrix, draft)
    barred = np.count_nonzero(matrix == np.inf) - np.count_nonzero(matrix.diagonal() == np.inf)
    if barred and not is_own:
        draft.notes.append(f"{where}: {count(int(barred), 'leg')} cannot be driven.")
    close_holes(where, matrix, nodes, draft, trusts_zeros=is_own)
    data["distance_matrix"] = Matrix(matrix)
    return any(units)


def _name_order(nodes: Nodes) -> str:
    return "depots, then customers" if nodes.order == sorted(nodes.order) else "as in the table of places"


def _tell(where: str, nodes: Nodes, units: list[str | None], target: str, draft: Draft) -> None:
    for unit in dict.fromkeys(units):
        if unit and unit != target:
            draft.notes.append(
                f"{where}: the distances were converted from {LENGTH_NAMES[unit]} to {LENGTH_NAMES[target]}."
            )
    if nodes.strangers:
        draft.notes.append(
            f"{where}: these are neither depots nor customers, and were left out: {name_some(nodes.strangers)}."
        )
    if nodes.confused:
        draft.errors.append(
            f"{where}: these ids belong to both a depot and a customer: {name_some(nodes.confused)}. "
            'Write them as "depot:ID" and "customer:ID".'
        )
