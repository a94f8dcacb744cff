"""The matrices of an import: those that came with it, or those that were there."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from priceroute.files.own_workbook import Role
from priceroute.files.reading.assemble.matrices.assembly import Part, read_matrix
from priceroute.files.reading.assemble.matrices.times import read_times
from priceroute.files.reading.decode.replies import Reply
from priceroute.files.reading.draft import Caution, Choices, Draft
from priceroute.files.reading.relate.choosing import Related
from priceroute.files.reading.tables.nodes import Nodes
from priceroute.files.reading.tables.table import Table
from priceroute.model.bounds import MAX_MATRIX_PLACES
from priceroute.model.matrix import Matrix
from priceroute.model.numbers import count
from priceroute.model.scenario import MATRICES, Scenario
from priceroute.model.text import name_some
from priceroute.roads.legs import measure_or_estimate
from priceroute.roads.troubles import describe_troubles, troubles_of
from priceroute.roads.watch import RoadsError

_MOST_MEASURED = 300  # more new places than this take too long without a progress bar
_DROPPED = {
    "distance_matrix": "The distance matrix does not cover the new places, so distances now come from coordinates.",
    "duration_matrix": "The driving times that were there do not cover the new places, so they go.",
}


def read_legs(
    found: Related, data: dict[str, Any], choices: Callable[[Table], Choices], draft: Draft, *, to_scale: bool
) -> bool:
    """Returns whether the distances named their unit."""
    reply = found.reply
    if not found.matrices and not found.times and not reply:
        return False
    nodes = Nodes(data, _listed_order(found, data))
    parts = [Part(table, nodes, *choices(table)) for table in found.matrices]
    distances = parts or (reply if reply and reply.distances is not None else None)
    has_unit = bool(distances and read_matrix(distances, nodes, data, draft, to_scale=to_scale))
    timed: list[Part | Reply] = [part for part in parts if "duration" in part.table.columns]
    timed += [Part(table, nodes, *choices(table)) for table in found.times]
    timed += [reply] if reply and reply.minutes is not None else []
    if reply or not all(table.is_own for table in (*found.matrices, *found.times)):
        data.pop("roads", None)
    if timed and not draft.errors and not draft.open_questions:
        if not all(isinstance(part, Part) and part.table.is_own for part in timed):
            data["assumed"] = [mark for mark in data.get("assumed", ()) if mark != "duration_matrix"]
        read_times(timed, nodes, data, draft)
    if reply and not distances:
        text = f"{reply.where} has only driving times, so no distance comes from it. Ask for annotations=distance."
        draft.warn(Caution("matrix", text))
    return has_unit


def _listed_order(found: Related, data: dict[str, Any]) -> list[int] | None:
    """The nodes in the order of their rows, where depots and customers come from one table."""
    tables = [found.tables[role] for role in ("depots", "customers") if role in found.tables]
    numbers = [number for table in tables for number, _ in table.body]
    is_one = len(tables) == 2 and tables[0].sheet is tables[1].sheet
    is_whole = len(set(numbers)) == len(numbers) == len(data["depots"]) + len(data["customers"])
    return sorted(range(len(numbers)), key=numbers.__getitem__) if is_one and is_whole else None


def carry_matrices(
    found: Related, data: dict[str, Any], before: dict[Role, list[dict[str, Any]]], draft: Draft
) -> None:
    """Keep the matrices that were there, if they cover every place, or came from roads and lack only a few."""

    def identities(lists: Mapping[Any, Any]) -> list[tuple[Any, ...]]:
        keys = ("id", "x", "y", "lat", "lon")
        return [(role, *map(place.get, keys)) for role in ("depots", "customers") for place in lists[role]]

    if found.matrices or (found.reply and found.reply.distances is not None):
        if data.pop("distance_matrix", None):  # a mark without a matrix came with this one, in a workbook
            data["assumed"] = [mark for mark in data.get("assumed", ()) if mark != "distance_matrix"]
        if data.get("duration_matrix") and not found.times:
            draft.notes.append("The driving times that were there are kept, unless the new matrix has its own.")
    kept = [key for key in MATRICES if data.get(key)]
    if not kept or (now := identities(data)) == (earlier := identities(before)):
        return
    nodes = {identity: node for node, identity in enumerate(earlier)}
    fresh = [node for node, identity in enumerate(now) if identity not in nodes]
    on_roads = bool(data.get("roads")) and "distance_matrix" in kept and data["coordinates"] == "latlon"
    if not fresh or (on_roads and len(fresh) <= min(len(now) / 2, _MOST_MEASURED) and len(now) <= MAX_MATRIX_PLACES):
        order = [nodes.get(identity, 0) for identity in now]
        data |= {key: Matrix(data[key].array[np.ix_(order, order)]) for key in kept}
        draft.unmeasured = fresh
        return
    draft.notes += [_DROPPED[key] for key in kept]
    if on_roads:
        old = Nodes(data | {"depots": before["depots"], "customers": before["customers"]})
        data["detour_factor"] = round(old.detour(data["distance_matrix"].array) or 1, 2)
        draft.notes.append(f"Until you measure the roads again, straight lines count × {data['detour_factor']:g}.")
    draft.assumed += ["detour_factor"] if "distance_matrix" in kept and data["coordinates"] == "latlon" else []
    for key in (*kept, "roads"):
        data.pop(key, None)


def measure_new_places(scenario: Scenario, draft: Draft) -> Scenario:
    if not draft.unmeasured:
        return scenario
    measured, new = measure_or_estimate(scenario, draft.unmeasured), [scenario.places[at] for at in draft.unmeasured]
    try:
        troubles = describe_troubles(measured, [trouble for trouble in troubles_of(measured) if trouble.place in new])
        draft.notes += [f"{count(len(new), 'new or moved place')} got distances from the roads.", *troubles]
    except RoadsError as error:
        draft.notes.append(f"The distances of {name_some(place.label for place in new)} are only estimates. {error}")
    return measured
