"""The distances around each customer that the allocation bound needs, found without a matrix of all pairs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from priceroute.model.distances import Distances
from priceroute.model.problem import Problem
from priceroute.solvers.driving import drivable
from priceroute.solvers.exact.kernels.graph import Floats, Integers
from priceroute.solvers.reach import fleets_in_use, spatial_axes

_NEIGHBOURS = 12
_LEAST_DEPOTS = 12
_MOST_PAIRS = 200_000  # of a customer and a depot
_MOST_PATH_STEPS = 3e8
_BLOCK = 250  # customers between two looks at the clock


class Surroundings(NamedTuple):
    """Distances are the shorter of the two directions, and a radius is the shortest way to a depot.

    A customer's last choice of depot stands for all those too far away to be listed, and is numbered `depot_count`.
    Where a matrix of times is paid by the hour, a leg's distance is the least that it costs.
    """

    customers: Integers  # those who can be served
    depot: Integers  # [customer, choice]
    radius: Floats  # [customer, choice]
    gap: Floats  # [customer, neighbour], nearest first; the last is a lower limit for everyone else
    climb: Floats  # [customer, choice, neighbour]: how much the radius changes between the two, at most
    rate: Floats  # [kind in use]: a unit of these distances costs at least this much
    longest: float  # no route has more of them


def survey(problem: Problem, should_stop: Callable[[], bool]) -> Surroundings | None:
    """None if stopped. Some customer must have an offer, and some depot must not be closed."""
    customers, depots = np.flatnonzero(problem.offer_count), np.flatnonzero(~problem.forced_closed)
    choices = min(len(depots), max(_LEAST_DEPOTS, _MOST_PAIRS // len(customers)))
    nodes = problem.depot_count + customers
    distances = problem.distances
    fleets = [problem.fleets[kind] for kind in fleets_in_use(problem)]
    per_distance, per_minute = np.array([(fleet.cost_per_distance, fleet.cost_per_minute) for fleet in fleets]).T
    matrix, longest = distances.given, problem.max_route_distance
    rate = per_distance + per_minute * distances.minutes_per_distance
    if distances.given_minutes is not None and per_minute.min():
        lengths = distances.matrix() if matrix is None else matrix
        matrix = per_distance.min() * drivable(lengths) + per_minute.min() * distances.given_minutes
        matrix[lengths == np.inf], rate, longest = np.inf, np.ones(len(fleets)), np.inf
    space = _Map(distances, nodes, depots) if matrix is None else _Table(matrix, nodes, depots)
    if isinstance(space, _Table) and not space.find_radii(should_stop):
        return None

    blocks = []
    for block in np.array_split(np.arange(len(customers)), -(-len(customers) // _BLOCK)):
        if should_stop():
            return None
        neighbours, gap = space.neighbours(block, min(_NEIGHBOURS, len(customers) - 1))
        near = space.depots(block, min(choices + 1, len(depots)))
        radius = space.radius(near, block[:, None])
        radius = radius if choices < len(depots) else np.column_stack([radius, np.full(len(block), np.inf)])
        near = near[:, :choices]
        climb = np.repeat(gap[:, None], choices + 1, axis=1)
        own = np.nan_to_num(radius[:, :-1, None], posinf=0)
        climb[:, :-1, :-1] = np.abs(space.radius(near[:, :, None], neighbours[:, None, :-1]) - own)
        climb[climb == np.inf] = 0  # the leg is barred, or the depot reaches neither end
        blocks.append((np.column_stack([depots[near], np.full(len(block), problem.depot_count)]), radius, gap, climb))
    depot, radius, gap, climb = map(np.concatenate, zip(*blocks, strict=True))
    return Surroundings(customers, depot, radius, gap, climb, rate, longest)


class _Map:
    """Distances from coordinates. Customers and depots are counted by their place in the lists given."""

    def __init__(self, distances: Distances, customers: Integers, depots: Integers) -> None:
        self._distances, self._customers, self._depots = distances, customers, depots
        points = spatial_axes(distances).T
        self._customer_tree, self._depot_tree = KDTree(points[customers]), KDTree(points[depots])

    def neighbours(self, block: Integers, count: int) -> tuple[Integers, Floats]:
        # Where an address is shared, a customer may stand in for its twin: the distances are the same.
        ranks = range(2, count + 2) if count else [1]
        nearest = self._customer_tree.query(self._customer_tree.data[block], list(ranks))[1]
        return nearest, self._distances.between(self._customers[block, None], self._customers[nearest])

    def depots(self, block: Integers, count: int) -> Integers:
        return self._depot_tree.query(self._customer_tree.data[block], list(range(1, count + 1)))[1]

    def radius(self, depots: Integers, customers: Integers) -> Floats:
        return self._distances.between(self._depots[depots], self._customers[customers])


class _Table:
    """The same, from a matrix, in which a way through other customers may be shorter than the direct one."""

    def __init__(self, matrix: Floats, customers: Integers, depots: Integers) -> None:
        self._matrix, self._customers = matrix, customers
        self._radii = np.minimum(matrix[np.ix_(depots, customers)], matrix[np.ix_(customers, depots)].T)

    def find_radii(self, should_stop: Callable[[], bool]) -> bool:
        """Dijkstra's algorithm from every depot; if that is too much, the nearest depot stands in for each."""
        affordable = self._radii.size * len(self._customers) <= _MOST_PATH_STEPS
        radii = self._radii if affordable else self._radii.min(axis=0, keepdims=True)
        each, settled = np.arange(len(radii)), np.zeros(radii.shape, dtype=bool)
        for _ in self._customers:
            if should_stop():
                return False
            nearest = np.where(settled, np.inf, radii).argmin(axis=1)
            settled[each, nearest] = True
            np.minimum(radii, radii[each, nearest, None] + self._gaps(nearest), out=radii)
        self._radii = np.broadcast_to(radii, self._radii.shape)
        return True

    def neighbours(self, block: Integers, count: int) -> tuple[Integers, Floats]:
        gaps = self._gaps(block)
        gaps[np.arange(len(block)), block] = np.inf if count else 0
        nearest = _smallest(gaps, max(count, 1))
        return nearest, np.take_along_axis(gaps, nearest, axis=1)

    def depots(self, block: Integers, count: int) -> Integers:
        return _smallest(self._radii[:, block].T, count)

    def radius(self, depots: Integers, customers: Integers) -> Floats:
        return self._radii[depots, customers]

    def _gaps(self, block: Integers) -> Floats:
        """[one of the block, customer]. Rows are made when needed, as the matrix may be too large to copy."""
        nodes = self._customers[block]
        return np.minimum(self._matrix[nodes], self._matrix[:, nodes].T).take(self._customers, axis=1)


def _smallest(table: Floats, count: int) -> Integers:
    """For each row, the columns of its smallest values, in order."""
    columns = np.argpartition(table, count - 1, axis=1)[:, :count]
    return np.take_along_axis(columns, np.take_along_axis(table, columns, axis=1).argsort(axis=1), axis=1)
