"""The two formats of the location-routing benchmarks: Prodhon's one file, and Barreto's two."""

import re
from typing import Any

import numpy as np

from priceroute.files.limits import require_small_matrix
from priceroute.model.bounds import MAX_NUMBER
from priceroute.model.errors import InputError
from priceroute.model.matrix import Matrix

# One markup of 0, at which everyone buys exactly the base demand: profit is then minus the classical cost.
CLASSIC_PRICING = {"a": 2, "b": 1, "v": 1, "w": 1, "markups": [0]}

_TWO_COUNTS = re.compile(r"\s*\d{1,9}[ \t]*\n\s*\d{1,9}[ \t]*\n")
_BARRETO_ROW = re.compile(r"\s*\d+(?:[ \t]+-?[\d.]+){3}(?:(?:[ \t]+[\d.]+){2})?\s*")


def is_prodhon(text: str) -> bool:
    return bool(_TWO_COUNTS.match(text))


def read_prodhon(name: str, text: str) -> dict[str, Any]:
    """Every key of a scenario that the file gives; it has no prices."""
    lines = _number_lines(name, text)
    customers, depots = int(lines[0][0]), int(lines[1][0])
    places = depots + customers
    # Coordinates go by line, because some published files have further columns after them.
    points = [line[:2] for line in lines[2 : 2 + places]]
    rest = [value for line in lines[2 + places :] for value in line]
    expected = 3 + 2 * depots + customers
    if len(points) < places or any(len(point) < 2 for point in points) or len(rest) != expected:
        raise InputError(
            f"{name} starts like a Prodhon file of {customers:,} customers and {depots:,} depots, so it needs "
            f"{places:,} lines of x and y, then {expected:,} numbers; it has {len(rest):,} after those lines. "
            "Check that it is complete."
        )
    capacity, *values, route_cost, flag = rest
    if flag not in (0, 1):
        raise InputError(f"{name}: the last number must be 0 (whole distances) or 1 (real distances), not {flag:g}.")
    capacities, demands, costs = values[:depots], values[depots:places], values[places:]
    return {
        "coordinates": "planar",
        "fleet": {"capacity": capacity, "cost_per_distance": 1, "fixed_cost": route_cost},
        "depots": [
            {"id": f"D{number}", "x": x, "y": y, "capacity": room, "fixed_cost": cost}
            for number, ((x, y), room, cost) in enumerate(zip(points[:depots], capacities, costs, strict=True), 1)
        ],
        "customers": [
            {"id": f"C{number}", "x": x, "y": y, "demand": demand}
            for number, ((x, y), demand) in enumerate(zip(points[depots:], demands, strict=True), 1)
        ],
        "distance_matrix": () if flag else _whole_distances(name, points),
    }


def barreto_rows(name: str, text: str) -> list[list[str]] | None:
    """One of Barreto's files as a table with headings, or None if the text is something else."""
    first = text.lstrip()[:200].partition("\n")[0]
    is_pasted = "\t" in first and not re.search("Cli|Dep", name)  # cells without headings look much the same
    if is_pasted or not _BARRETO_ROW.fullmatch(first):
        return None
    rows = [line.split() for line in text.splitlines()]
    if next(row for row in rows if row)[0] == "0" and len(first.split()) == sum(map(bool, rows)):
        return None  # a small matrix
    is_depots = len(next(row for row in rows if row)) == 6
    prefix, headings = ("D", ["capacity", "fixed cost", "unused variable cost"]) if is_depots else ("C", ["demand"])
    return [["id", "x", "y", *headings], *([prefix + row[0], *row[1:]] if row else [] for row in rows)]


def _number_lines(name: str, text: str) -> list[list[float]]:
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            lines.append([_finite(word) for word in line.split()])
        except ValueError:
            raise InputError(
                f'{name}, line {number}: a Prodhon file has only finite numbers, not "{line[:40]}".'
            ) from None
    return [line for line in lines if line]


def _finite(word: str) -> float:
    if not abs(value := float(word)) <= MAX_NUMBER:
        raise ValueError(word)
    return value


def _whole_distances(name: str, points: list[list[float]]) -> Matrix:
    """100 times the distance, rounded up: the only rounding that gives the published costs."""
    require_small_matrix(name, len(points))
    scaled = 100 * np.array(points).reshape(-1, 2)
    return Matrix(np.ceil(np.sqrt(sum(np.subtract.outer(axis, axis) ** 2 for axis in scaled.T))))
