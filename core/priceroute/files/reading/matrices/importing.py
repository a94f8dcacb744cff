"""The matrix of an import: the one that came with it, or the one that was there."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from priceroute.files.own_workbook import Role
from priceroute.files.reading.draft import Caution, Draft
from priceroute.files.reading.gathering import Gathered
from priceroute.files.reading.headings.matching import Choices
from priceroute.files.reading.matrices.assembly import Part, has_times, read_matrix, tell_of_times
from priceroute.files.reading.matrices.nodes import Nodes
from priceroute.files.reading.matrices.replies import Reply
from priceroute.files.reading.table import Table
from priceroute.model.matrix import Matrix


def read_legs(
    found: Gathered, data: dict[str, Any], choices: Callable[[Table], Choices], draft: Draft, *, to_scale: bool
) -> bool:
    """Returns whether the distances named their unit."""
    reply = found.reply
    if not found.matrices and not found.times and not reply:
        return False
    nodes = Nodes(data, _listed_order(found, data))
    parts = [Part(table, nodes, *choices(table)) for table in found.matrices]
    distances = parts or (reply if reply and reply.distances is not None else None)
    has_unit = bool(distances and read_matrix(distances, nodes, data, draft, to_scale=to_scale))
    sources: list[Part | Reply] = [*parts, reply] if reply else [*parts]
    for source in sources:
        if has_times(source):
            tell_of_times(source, nodes, draft)
    for table in found.times if distances else ():
        table.note("its driving times are not used; plans go by distance.")
    if reply and not distances:
        text = f"{reply.where} has only driving times, so no distance comes from it. Ask for annotations=distance."
        draft.warn(Caution("matrix", text))
    return has_unit


def _listed_order(found: Gathered, data: dict[str, Any]) -> list[int] | None:
    """The nodes in the order of their rows, where depots and customers come from one table."""
    tables = [found.tables[role] for role in ("depots", "customers") if role in found.tables]
    numbers = [number for table in tables for number, _ in table.body]
    is_one = len(tables) == 2 and tables[0].sheet is tables[1].sheet
    is_whole = len(set(numbers)) == len(numbers) == len(data["depots"]) + len(data["customers"])
    return sorted(range(len(numbers)), key=numbers.__getitem__) if is_one and is_whole else None


def carry_matrix(data: dict[str, Any], before: dict[Role, list[dict[str, Any]]], draft: Draft) -> None:
    """Keep the matrix that was there, if it covers every place."""

    def identities(lists: Mapping[Any, Any]) -> list[tuple[Any, ...]]:
        keys = ("id", "x", "y", "lat", "lon")
        return [(role, *map(place.get, keys)) for role in ("depots", "customers") for place in lists[role]]

    matrix = data.get("distance_matrix")
    if not matrix or (now := identities(data)) == (earlier := identities(before)):
        return
    nodes = {identity: node for node, identity in enumerate(earlier)}
    if all(identity in nodes for identity in now):
        order = [nodes[identity] for identity in now]
        data["distance_matrix"] = Matrix(matrix.array[np.ix_(order, order)])
    else:
        del data["distance_matrix"]
        draft.notes.append("The distance matrix does not cover the new places, so distances now come from coordinates.")
