"""Which customers no route within the longest allowed can visit."""

import numpy as np
from numpy.typing import NDArray

from priceroute.model.costing import TOLERANCE
from priceroute.model.distances import Distances
from priceroute.model.problem import Problem

_BLOCK = 1000  # customers measured against all depots at a time


def trip_limit(problem: Problem) -> float:
    """A trip longer than this is refused by the costing, whatever the rounding."""
    return problem.max_route_distance + 2 * TOLERANCE * max(1.0, problem.max_route_distance)


def shortest_trips(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.float64]:
    """For each of these customers, a length that no route through it can beat. Some depot must not be closed."""
    distances, depots = problem.distances, np.flatnonzero(~problem.forced_closed)
    nodes = problem.depot_count + customers
    if distances.given is None:
        return 2 * _to_nearest(distances, nodes, depots)
    # A matrix may make a way through other customers shorter than the direct one.
    passable = np.concatenate([np.zeros(problem.depot_count, dtype=bool), problem.offer_count > 0])
    return (_shortest_ways(distances.given, depots, passable) + _shortest_ways(distances.given.T, depots, passable))[
        nodes
    ]


def spatial_axes(distances: Distances) -> NDArray[np.float64]:
    """A row of coordinates for each axis of a space whose straight lines rank nodes as true distances do, cheaply."""
    if not distances.on_globe:
        return np.ascontiguousarray(distances.points.T)
    lon, lat = np.radians(distances.points.T)
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _to_nearest(distances: Distances, nodes: NDArray[np.intp], depots: NDArray[np.intp]) -> NDArray[np.float64]:
    axes, nearest = spatial_axes(distances), np.empty_like(nodes)
    for first in range(0, len(nodes), _BLOCK):
        block = slice(first, first + _BLOCK)
        squares = np.sum([np.square(np.subtract.outer(axis[nodes[block]], axis[depots])) for axis in axes], axis=0)
        nearest[block] = depots[squares.argmin(axis=1)]
    return distances.between(nearest, nodes)


def _shortest_ways(
    matrix: NDArray[np.float64], depots: NDArray[np.intp], passable: NDArray[np.bool_]
) -> NDArray[np.float64]:
    """Dijkstra's algorithm from all the depots at once."""
    ways, waiting = matrix[depots].min(axis=0), passable.copy()
    for _ in range(np.count_nonzero(passable)):
        node = np.where(waiting, ways, np.inf).argmin()
        waiting[node] = False
        np.minimum(ways, ways[node] + matrix[node], out=ways)
    return ways
