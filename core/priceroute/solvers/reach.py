"""Which customers no route can visit, for barred legs or for the longest route allowed."""

import numpy as np
from numpy.typing import NDArray

from priceroute.model.distances import Distances
from priceroute.model.problem import Problem
from priceroute.model.rules import TOLERANCE

_BLOCK = 500  # customers measured at a time


def trip_limit(problem: Problem) -> float:
    """A trip longer than this is refused by the costing, whatever the rounding."""
    return problem.max_route_distance + 2 * TOLERANCE * max(1.0, problem.max_route_distance)


def too_long(problem: Problem, trips: NDArray[np.float64]) -> NDArray[np.bool_]:
    return (trips > trip_limit(problem)) | (trips == np.inf)


def best_margins(problem: Problem) -> NDArray[np.float64]:
    """The most that each customer can bring, which may be a loss; 0 for one without an offer."""
    return problem.margin[np.arange(problem.customer_count), np.maximum(problem.offer_count - 1, 0)]


def direct_trips(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.float64]:
    """For each of these customers, the shortest route that visits it alone. Some depot must not be closed."""
    distances, depots = problem.distances, np.flatnonzero(~problem.forced_closed)
    nodes = problem.depot_count + customers
    if distances.given is None:
        return 2 * _to_nearest(distances, nodes, depots)
    return (distances.given[np.ix_(depots, nodes)] + distances.given[np.ix_(nodes, depots)].T).min(axis=0)


def shortest_trips(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.float64]:
    """For each of these customers, a length that no route through it can beat. Some depot must not be closed.

    It is infinite where barred legs leave no way from a depot to the customer and back to the same depot.
    """
    matrix, direct = problem.distances.given, direct_trips(problem, customers)
    if matrix is None or not len(customers):
        return direct
    # A matrix may make a way through other customers shorter than the direct one.
    depots, nodes = np.flatnonzero(~problem.forced_closed), problem.depot_count + customers
    passable = np.concatenate([np.zeros(problem.depot_count, dtype=bool), problem.offer_count > 0])
    trips = (_shortest_ways(matrix, depots, passable) + _shortest_ways(matrix.T, depots, passable))[nodes]
    # The way out and the way back may belong to different depots.
    doubtful = (direct == np.inf) & (trips < np.inf)
    for depot in depots:
        if doubtful.any():
            doubtful &= ~(_reached(matrix, depot, passable) & _reached(matrix.T, depot, passable))[nodes]
    return np.where(doubtful, np.inf, trips)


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
    while (open_ways := np.where(waiting, ways, np.inf))[node := open_ways.argmin()] < np.inf:
        waiting[node] = False
        np.minimum(ways, ways[node] + matrix[node], out=ways)
    return ways


def _reached(matrix: NDArray[np.float64], depot: np.intp, passable: NDArray[np.bool_]) -> NDArray[np.bool_]:
    reached = matrix[depot] < np.inf
    waiting = np.flatnonzero(reached & passable)
    while len(waiting):
        block, others = waiting[:_BLOCK], np.flatnonzero(~reached)
        found = others[(matrix[np.ix_(block, others)] < np.inf).any(axis=0)]
        reached[found] = True
        waiting = np.append(waiting[_BLOCK:], found[passable[found]])
    return reached
