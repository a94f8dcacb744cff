"""Matrices as JSON: the replies of OSRM, openrouteservice, GraphHopper, Valhalla and Google, and plain arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.files.reading.tables.nodes import NOWHERE, Nodes, order_for
from priceroute.files.reading.words.units import length_of
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.errors import InputError
from priceroute.model.matrix import Matrix

Array = NDArray[np.float64]
MATRIX_KEYS = ("distance_matrix", "duration_matrix", "distances", "durations", "times", "matrix")
_SNAPPED = 0.05  # degrees by which a service may have moved a place to reach a road


class Reply(NamedTuple):
    where: str
    distances: Array | None  # infinite where there is no route
    unit: str | None
    minutes: Array | None
    ends: tuple[Array, Array] | None = None  # longitude and latitude of each row, and of each column


def read_reply(name: str, data: Any) -> Reply | None:
    """None if the JSON is something else."""
    try:
        if isinstance(data, list):
            return (
                Reply(name, _array(data), None, None)
                if data and isinstance(data[0], list) and not isinstance(data[0][0], str)
                else None
            )
        return _of_object(name, data) if isinstance(data, dict) and "customers" not in data else None
    except InputError:
        raise
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError):
        raise InputError(
            f"{name} looks like a matrix, but is not rows of numbers from 0 up, all equally long."
        ) from None


def place_reply(reply: Reply, values: Array, nodes: Nodes) -> tuple[Array, bool]:
    """One of its arrays in the order of the nodes, and whether the positions in the reply gave that order."""
    is_placed = reply.ends is not None and nodes.lines.on_globe and tuple(map(len, reply.ends)) == values.shape
    if is_placed and reply.ends:
        down, across = (_nearest(points, nodes) for points in reply.ends)
    else:
        down, across = map(np.array, order_for(reply.where, *values.shape, nodes))  # type: ignore[call-arg]
    if np.array_equal(down, np.arange(nodes.count)) and np.array_equal(down, across):
        return values, is_placed
    matrix = np.full((nodes.count, nodes.count), np.nan)
    for origin, row in zip(down, values, strict=True):
        if origin != NOWHERE:
            matrix[origin, across[across != NOWHERE]] = row[across != NOWHERE]
    return matrix, is_placed


def _of_object(name: str, data: dict[str, Any]) -> Reply | None:
    if data.get("code", "Ok") != "Ok" and "message" in data:
        raise InputError(f'{name} is a routing service\'s report of an error: "{str(data["message"])[:100]}".')
    if isinstance(legs := data.get("sources_to_targets"), list | dict):
        unit = length_of(str(data.get("units", "km")))
        if isinstance(legs, dict):
            return Reply(name, _array(legs["distances"]), unit, _minutes(legs.get("durations")))
        lengths, seconds = ([[leg.get(key) for leg in row] for row in legs] for key in ("distance", "time"))
        return Reply(name, _array(lengths), unit, _minutes(seconds))
    if "rows" in data and "origin_addresses" in data:
        lengths, seconds = (
            [[leg.get(key, {}).get("value") for leg in row["elements"]] for row in data["rows"]]
            for key in ("distance", "duration")
        )
        return Reply(name, _array(lengths), "m", _minutes(seconds))
    grids = {key: data[key] for key in MATRIX_KEYS if _is_grid(data.get(key))}
    if not grids or data.keys() & {"format", "pricing", "depots"}:
        return None
    distances = next((_array(grids[key]) for key in ("distances", "distance_matrix", "matrix") if key in grids), None)
    is_service = "distances" in grids and bool(
        data.keys() & {"code", "sources", "durations", "times", "info", "metadata"}
    )
    stated = data.get("metadata", {}).get("query", {}).get("units") or data.get("units") or data.get("unit")
    unit = length_of(str(stated or "")) or ("m" if is_service else None)
    minutes = _array(grids["duration_matrix"]) if "duration_matrix" in grids else None
    if minutes is None:
        minutes = _minutes(grids.get("durations", grids.get("times")))
    return Reply(name, distances, unit, minutes, _ends(data))


def _is_grid(value: Any) -> bool:
    return isinstance(value, Matrix) or (isinstance(value, list) and bool(value) and isinstance(value[0], list))


def _ends(data: dict[str, Any]) -> tuple[Array, Array] | None:
    try:
        starts, ends = (np.array([p["location"] for p in data[key]], float) for key in ("sources", "destinations"))
    except (TypeError, ValueError, LookupError):
        return None
    return (
        (starts, ends) if starts.shape[1:] == ends.shape[1:] == (2,) and np.isfinite([*starts, *ends]).all() else None
    )


def _array(rows: Any) -> Array:
    if isinstance(rows, Matrix):
        return rows.array.base  # type: ignore[return-value]
    array = np.array(rows, dtype=float)
    if array.ndim != 2 or not array.size or (array < 0).any() or (array[np.isfinite(array)] > MAX_NUMBER).any():
        raise ValueError
    return np.nan_to_num(array, copy=False, nan=np.inf, posinf=np.inf)


def _minutes(seconds: Any) -> Array | None:
    if seconds is None:
        return None
    array = _array(seconds)
    array /= 60
    return array


def _nearest(points: Array, nodes: Nodes) -> NDArray[np.intp]:
    """The node of each of the reply's points."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial import KDTree
    from scipy.spatial.distance import cdist

    places, order = nodes.lines.points, np.array(nodes.order)
    if len(points) == len(places):
        gaps = np.hypot(*(points - places[order]).T)
        if gaps.max() <= _SNAPPED and (gaps <= 2 * KDTree(places).query(points)[0] + 1e-3).all():
            return order
    gaps = np.minimum(cdist(points, places), 2 * _SNAPPED)
    rows, columns = linear_sum_assignment(gaps)
    found = np.full(len(points), NOWHERE)
    found[rows] = np.where(gaps[rows, columns] <= _SNAPPED, columns, NOWHERE)
    return found
