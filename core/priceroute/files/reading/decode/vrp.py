"""Vehicle routing instances in the VRPLIB and Solomon formats."""

import re
import warnings
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from priceroute.files.limits import MAX_MATRIX_PLACES, require_small_matrix
from priceroute.files.reading.decode.foreign import refusal
from priceroute.files.reading.draft import Caution, Draft
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.errors import InputError
from priceroute.model.matrix import NO_MATRIX, Matrix

Array = NDArray[np.float64]
_VRPLIB = re.compile(r"^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:|^\s*(NODE_COORD|DEMAND)_SECTION", re.MULTILINE)
_SOLOMON = re.compile(r"\s*\S.*\n\s*VEHICLE\s+NUMBER\s+CAPACITY")
_TENTHS = "tenths"  # published costs with windows cut each distance to one decimal
_ROUNDING: dict[str, Callable[[Array], Array]] = {
    _TENTHS: lambda d: np.floor(10 * d + 1e-9) / 10,
    "EUC_2D": lambda d: np.floor(d + 0.5),
    "CEIL_2D": np.ceil,
    "FLOOR_2D": np.floor,
    "EXACT_2D": lambda d: np.round(1000 * d),
}
_USED = (
    "name comment type dimension edge_weight_type edge_weight_format edge_weight node_coord node_coord_type "
    "display_data display_data_type demand depot capacity vehicles distance time_window service_time"
)


def is_vrp(text: str) -> bool:
    return bool(_VRPLIB.search(text[:3000]) or _SOLOMON.match(text[:3000]))


def read_vrp(name: str, text: str, draft: Draft) -> dict[str, Any]:
    """Every key of a scenario that the file gives; it has no prices."""
    from vrplib.parse import parse_solomon, parse_vrplib

    kind, parse = ("Solomon", parse_solomon) if _SOLOMON.match(text[:3000]) else ("VRPLIB", parse_vrplib)
    try:
        with warnings.catch_warnings(action="ignore"):
            instance: dict[str, Any] = parse(text, compute_edge_weights=False)
        data = _scenario(name, instance, draft)
    except InputError:
        raise
    except (ValueError, RuntimeError, TypeError, LookupError) as error:
        raise InputError(f"{name} starts like a {kind} file, but cannot be read as one ({str(error)[:100]}).") from None
    if unused := [
        key.replace("_", " ")
        for key in instance
        if key not in _USED.split() or (key == "service_time" and "speed" not in data)
    ]:
        text = f"{name} is a {kind} file with rules that no plan will obey: {', '.join(unused)}."
        draft.warn(Caution("unread", text))
        for rule in unused:
            draft.leave_unused(name, f'section "{rule}"', matters=True)
    return data


def _scenario(name: str, instance: dict[str, Any], draft: Draft) -> dict[str, Any]:
    if "demand" not in instance:
        raise refusal(name, f"a TSPLIB file ({instance.get('type', 'TSP')}) without demands", "add a DEMAND_SECTION")
    demands = _numbers(instance["demand"], 1)
    given = _numbers(instance["edge_weight"], 2) if "edge_weight" in instance else None
    shown = instance.get("node_coord", instance.get("display_data"))
    if shown is None and given is not None:
        draft.notes.append(f"{name} has no coordinates, so the map shows the places where its distances suggest.")
    points = _lay_out(given) if shown is None and given is not None else _numbers(shown, 2)[:, :2]
    depots = [int(node) for node in instance.get("depot", [0])]
    sizes = {len(points), len(demands), instance.get("dimension", len(points)), *(() if given is None else given.shape)}
    if len(sizes) > 1 or not all(0 <= node < len(points) for node in depots):
        raise ValueError("its sections do not list the same nodes")
    customers = sorted(set(range(len(points))) - set(depots))
    order = depots + customers
    fleet = {"capacity": "capacity", "vehicles": "vehicles", "max_route_distance": "distance"}
    places = [{"x": x, "y": y} for x, y in points.tolist()]
    timed = _add_times(instance, places, depots)
    if given is not None:
        require_small_matrix(name, len(order))
        matrix = Matrix(given[np.ix_(order, order)])
    else:
        matrix = _rounded(
            name,
            points[order],
            _TENTHS
            if timed and instance.get("edge_weight_type") in (None, "EUC_2D")
            else instance.get("edge_weight_type"),
            draft,
        )
    return {
        "name": str(instance.get("name") or PurePath(name).stem),
        "coordinates": "planar",
        "fleet": {"cost_per_distance": 1} | {ours: instance[own] for ours, own in fleet.items() if own in instance},
        "depots": [{"id": f"D{n}", **places[node], "fixed_cost": 0} for n, node in enumerate(depots, 1)],
        "customers": [
            {"id": f"C{n}", **places[node], "demand": demands.item(node)} for n, node in enumerate(customers, 1)
        ],
        "distance_matrix": matrix,
        **({"speed": 60} if timed else {}),  # a unit of distance takes a minute
    }


def _add_times(instance: dict[str, Any], places: list[dict[str, Any]], depots: list[int]) -> bool:
    """Says whether there are windows, without which times at stops change nothing."""
    if "time_window" not in instance:
        return False
    stays = np.broadcast_to(_numbers(np.atleast_1d(instance.get("service_time", 0)), 1), len(places)).tolist()
    for node, (place, window) in enumerate(zip(places, _numbers(instance["time_window"], 2).tolist(), strict=True)):
        place |= {"window": window} | ({} if node in depots else {"service_minutes": stays[node]})
    return True


def _numbers(section: Any, dimensions: int) -> Array:
    array = np.array(section, dtype=float)
    if array.ndim != dimensions or not (np.abs(array) <= MAX_NUMBER).all():
        raise ValueError("a section is missing, or has the wrong count of numbers in a line")
    return array


def _rounded(name: str, points: Array, kind: str | None, draft: Draft) -> Matrix:
    """Published costs rest on whole distances, except for instances whose coordinates have fractions."""
    if kind is None or (kind in ("EUC_2D", _TENTHS) and not np.array_equal(points, points.round())):
        return NO_MATRIX
    if kind not in _ROUNDING:
        raise refusal(name, f"a VRPLIB file with {kind} distances", "give EUC_2D coordinates or a FULL_MATRIX")
    if len(points) > MAX_MATRIX_PLACES:
        draft.notes.append(f"{name} is too large for a matrix, so its distances are not rounded as {kind} says.")
        return NO_MATRIX
    matrix = np.empty((len(points), len(points)))
    for row, point in zip(matrix, points, strict=True):
        row[:] = _ROUNDING[kind](np.hypot(*(points - point).T))
    return Matrix(matrix)


def _lay_out(matrix: Array) -> Array:
    """Points on a plane whose distances are near those of the matrix: classical multidimensional scaling."""
    squares = ((matrix + matrix.T) / 2) ** 2
    np.fill_diagonal(squares, 0)
    values, vectors = np.linalg.eigh((squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()) / 2)
    return (vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0))).round(3)
