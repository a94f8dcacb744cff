"""The search's own view of distances. A large matrix is copied once, and worked on a few rows at a time."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.search.kernels.instance import Floats, Ints
from priceroute.solvers.search.kernels.matrix import find_neighbours, mark_barred

_NEIGHBOURS, _NEIGHBOURS_WHEN_DENSE = 40, 100
_DENSE_NODES = 1_200  # up to here a matrix of our own is small, and quicker than working distances out
_TRANSPOSED_NODES = 2_000
_ROWS = 64
NOTHING_BARRED = 1e300


class Legs(NamedTuple):
    """The fields of an `Instance` that have these names."""

    matrix: Floats
    transposed: Floats
    points: Floats
    diameter: float
    barred: float
    max_length: float
    neighbours: Ints

    def between(self, origins: Ints, destinations: Ints) -> Floats:
        """For a barred leg it is a guess at the way round."""
        if len(self.matrix):
            return self.matrix[origins, destinations] % self.barred
        axes = self.points.T[: 3 if self.diameter else 2]
        chord = np.sqrt(sum(np.square(axis[origins] - axis[destinations]) for axis in axes))
        return self.diameter * np.arcsin(np.minimum(chord / self.diameter, 1)) if self.diameter else chord


class Times(NamedTuple):
    """All are 0 or empty where no vehicle has a limit or a cost in hours."""

    matrix: Floats  # of driving minutes, if one is given
    pace: float  # minutes for a unit of distance: exactly or, with a matrix, typically
    service: Floats  # [customer]

    def at_a_stop(self, leg: float) -> float:
        return float(self.service.mean()) + self.pace * leg


def measure_legs(problem: Problem, nodes: Ints, count: int, dense_nodes: int = _DENSE_NODES) -> Legs:
    """The first `count` nodes are customers."""
    points, diameter = _points(problem, nodes)
    matrix, barred, max_length = np.zeros((0, 0)), NOTHING_BARRED, float(tolerant(problem.max_route_distance))
    if problem.distances.given is not None:
        limits = [fleet.max_distance for fleet in problem.fleets]
        is_dear = any(fleet.cost_per_distance for fleet in problem.fleets)
        matrix = _copy_given(problem.distances.given, nodes, limits if is_dear else None)
        if problem.scenario.has_barred_legs:
            barred, longest = _mark_barred(matrix, points, count)
            max_length = min(max_length, longest)
    elif len(nodes) <= dense_nodes:
        matrix = np.empty((len(nodes), len(nodes)))
        for rows in _blocks(matrix):
            matrix[rows] = problem.distances.between(nodes[rows, None], nodes[None, :])
    transposed = matrix
    if not all(np.array_equal(matrix[rows, rows.start :].T, matrix[rows.start :, rows]) for rows in _blocks(matrix)):
        transposed = np.ascontiguousarray(matrix.T) if len(nodes) <= _TRANSPOSED_NODES else np.zeros((0, 0))
    wanted = _NEIGHBOURS_WHEN_DENSE if len(nodes) <= _DENSE_NODES else _NEIGHBOURS
    neighbours = np.zeros((count, max(min(wanted, count - 1), 1)), np.int64)
    if len(matrix):
        find_neighbours(matrix, neighbours, np.full(neighbours.shape, np.inf))
    elif count > 1:
        neighbours = _neighbours_by_points(points[:count])
    return Legs(matrix, transposed, points, diameter, barred, max_length, neighbours)


def measure_times(problem: Problem, nodes: Ints, legs: Legs) -> Times:
    count, given, distance = len(legs.neighbours), problem.distances.given_minutes, legs.between
    if not problem.has_hours:
        return Times(np.zeros((0, 0)), 0.0, np.zeros(count))
    service = problem.service_minutes[nodes[:count] - problem.depot_count]
    if given is None:
        return Times(np.zeros((0, 0)), problem.distances.minutes_per_distance, service)
    matrix = _copy_given(given, nodes, [fleet.max_minutes for fleet in problem.fleets])
    near = np.arange(count)[:, None], legs.neighbours[:, :8]
    known = (matrix[near] < np.inf) & (distance(*near) > 0)
    pace = float(np.median(matrix[near][known] / distance(*near)[known])) if known.any() else 0.0
    for rows in _blocks(matrix) if legs.barred < NOTHING_BARRED else []:  # the same guess at the way round
        barred = legs.matrix[rows] >= legs.barred
        matrix[rows][barred] = pace * (legs.matrix[rows][barred] - legs.barred)
    return Times(matrix, pace, service)


def _blocks(matrix: Floats) -> Iterator[slice]:
    return (slice(first, first + _ROWS) for first in range(0, len(matrix), _ROWS))


def _points(problem: Problem, nodes: Ints) -> tuple[Floats, float]:
    """Points in space, with the detour factor built in, and the diameter of their globe."""
    distances = problem.distances
    flat = distances.points[nodes]
    if not distances.on_globe:
        return distances.detour_factor * np.column_stack([flat, np.zeros(len(nodes))]), 0.0
    lon, lat = np.radians(flat).T
    radius = distances.detour_factor * distances.radius
    return radius * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]), 2 * radius


def _copy_given(given: Floats, nodes: Ints, limits: list[float] | None) -> Floats:
    """People write a huge number for "no road". Running sums lose their digits to it, so it is cut to merely vast,
    which is beyond all `limits` on a route. With None it is kept."""
    sample = given[_sample_pairs(len(given))]
    sample = sample[(sample > 0) & (sample < np.inf)]
    vast = math.inf
    if len(sample) and limits:
        vast = max([1e7 * np.quantile(sample, 0.05), *(2 * limit for limit in limits if limit < math.inf)])
    matrix = np.empty((len(nodes), len(nodes)))
    for rows in _blocks(matrix):
        block = given[nodes[rows]].take(nodes, axis=1, out=matrix[rows], mode="clip")
        if block.max() > vast:
            block[(block > vast) & (block < np.inf)] = vast
    return matrix


def _sample_pairs(size: int) -> tuple[Ints, Ints]:
    origins, destinations = np.random.default_rng(0).integers(size, size=(2, min(4 * size**2, 10_000)))
    return origins, destinations


def _mark_barred(matrix: Floats, points: Floats, count: int) -> tuple[float, float]:
    """Make each barred leg as long as a guess at the way round, plus a mark.

    Returns the mark, and a length far below it that no route without a barred leg can pass.
    """
    longest_leg = float(max(np.where(matrix[r] < np.inf, matrix[r], 0).max() for r in _blocks(matrix))) or 1.0
    longest = (count + 2) * longest_leg
    mark = 2.0 ** math.ceil(math.log2(8 * longest))
    origins, destinations = _sample_pairs(len(matrix))
    known = matrix[origins, destinations] < np.inf
    straight = np.linalg.norm(points[origins[known]] - points[destinations[known]], axis=1).sum()
    winding = matrix[origins[known], destinations[known]].sum() / (straight or 1.0)
    islands = np.arange(count)
    mark_barred(matrix, winding * points, longest_leg, mark, islands)
    # Where there is no way round at all, as to an island, a depot must not look near.
    outward, inward = np.zeros((2, count, len(matrix) - count), bool)
    for reached, legs in ((outward, matrix[count:, :count].T), (inward, matrix[:count, count:])):
        customers, depots = np.nonzero(legs < mark)
        reached[islands[customers], depots] = True
    cut_off = ~(outward & inward)[islands]
    matrix[:count, count:][cut_off] = matrix[count:, :count][cut_off.T] = mark + longest
    return mark, longest


def _neighbours_by_points(points: Floats) -> Ints:
    centred = points - points[0]
    shaken = centred + np.random.default_rng(0).random(points.shape) * (1e-9 * np.ptp(centred) or 1.0)
    shaken = shaken if centred[:, 2].any() else shaken[:, :2]
    found = KDTree(shaken).query(shaken, min(_NEIGHBOURS + 1, len(points)), workers=2)[1]
    return np.ascontiguousarray(found[:, 1:], dtype=np.int64)
