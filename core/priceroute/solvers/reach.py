"""Which customers no route can visit, for barred legs or for the limits of each kind of vehicle."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from priceroute.model.distances import Distances
from priceroute.model.problem import Problem
from priceroute.model.rules import TOLERANCE

_BLOCK = 500  # customers measured at a time


class Fit(NamedTuple):
    """Whether a kind of vehicle could serve a customer, rule by rule. False is proven, and True is not ruled out."""

    fleets: list[int]  # the kinds of which there is a vehicle
    holds: NDArray[np.bool_]  # [customer, one of `fleets`]: its smallest order
    in_range: NDArray[np.bool_]  # also False where barred legs cut the customer off
    in_time: NDArray[np.bool_]
    length: NDArray[np.float64]  # [customer]: no route through it is shorter
    minutes: NDArray[np.float64]  # [customer]: nor quicker
    in_window: NDArray[np.bool_]  # [customer]: whether its window and some depot's can be kept
    earliest: NDArray[np.float64]  # [customer]: no route reaches it sooner
    back: NDArray[np.float64]  # [customer]: nor is back sooner

    @property
    def possible(self) -> NDArray[np.bool_]:
        """[customer]"""
        return np.any(self.holds & self.in_range & self.in_time, axis=1) & self.in_window


def fit_of(problem: Problem, customers: NDArray[np.intp], *, alone: bool = False) -> Fit:
    """Some depot must not be closed. `alone` judges only the direct trips, which is quick, and proves no False."""
    numbers = fleets_in_use(problem)
    limits = np.array([(f.capacity, f.max_distance, f.max_minutes) for f in problem.fleets])[numbers].T
    length = minutes = np.zeros(len(customers))
    if problem.distances.given is not None or np.isfinite(limits[1:]).any():
        length = (direct_trips if alone else shortest_trips)(problem, customers)
    if np.isfinite(limits[2]).any():
        minutes = _driving_minutes(problem, customers, length, alone) + problem.service_minutes[customers]
    load = np.where(problem.offer_count[customers] > 0, problem.drop[customers, 0], np.inf)
    holds, in_range, in_time = (
        ~exceeds(own[:, None], limit) for own, limit in zip((load, length, minutes), limits, strict=True)
    )
    return Fit(numbers, holds, in_range, in_time, length, minutes, *_fit_windows(problem, customers, alone))


def _fit_windows(
    problem: Problem, customers: NDArray[np.intp], alone: bool
) -> tuple[NDArray[np.bool_], NDArray[np.float64], NDArray[np.float64]]:
    fits, (earliest, back) = np.full(len(customers), not problem.has_windows), np.full((2, len(customers)), np.inf)
    distances, nodes = problem.distances, problem.depot_count + customers
    if not (problem.has_windows and len(customers)):
        return fits, earliest, back
    opens, closes = problem.windows[nodes].T
    matrix = distances.given if distances.given_minutes is None else distances.given_minutes
    if by_others := matrix is not None and not alone:  # the quickest way from any depot stands in for each one's
        assert matrix is not None
        depots, pace = np.flatnonzero(~problem.forced_closed), distances.minutes_per_distance or 1.0
        out, home = (pace * _shortest_ways(own, depots, _passable(problem))[nodes] for own in (matrix, matrix.T))
    for depot in np.flatnonzero(~problem.forced_closed):
        if not by_others:
            out, home = distances.minutes(depot, nodes), distances.minutes(nodes, depot)
        arrives = problem.windows[depot, 0] + out
        returns = np.maximum(arrives, opens) + problem.service_minutes[customers] + home
        fits |= ~exceeds(arrives, closes) & ~exceeds(returns, problem.windows[depot, 1])
        earliest, back = np.minimum(earliest, arrives), np.minimum(back, returns)
    return fits, earliest, back


def fleets_in_use(problem: Problem) -> list[int]:
    return [number for number, fleet in enumerate(problem.fleets) if fleet.vehicles]


def exceeds(amounts: NDArray[np.float64], limit: NDArray[np.float64] | float) -> NDArray[np.bool_]:
    """So that the costing refuses it, whatever the rounding. Infinity exceeds even no limit."""
    return (amounts > limit + 2 * TOLERANCE * np.maximum(1.0, limit)) | (amounts == np.inf)


def best_margins(problem: Problem) -> NDArray[np.float64]:
    """The most that each customer can bring after the cheapest handling, which may be a loss; 0 without an offer."""
    handling = min(problem.unit_cost[~problem.forced_closed], default=0.0)
    offered = np.arange(problem.margin.shape[1]) < np.maximum(problem.offer_count, 1)[:, None]
    return (problem.margin - handling * problem.quantity).max(axis=1, where=offered, initial=-np.inf)


def direct_trips(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.float64]:
    """For each of these customers, the shortest route that visits it alone. Some depot must not be closed."""
    distances, depots = problem.distances, np.flatnonzero(~problem.forced_closed)
    nodes = problem.depot_count + customers
    if distances.given is None:
        return 2 * _to_nearest(distances, nodes, depots)
    return _there_and_back(distances.given, depots, nodes)


def shortest_trips(problem: Problem, customers: NDArray[np.intp]) -> NDArray[np.float64]:
    """For each of these customers, a length that no route through it can beat. Some depot must not be closed.

    It is infinite where barred legs leave no way from a depot to the customer and back to the same depot.
    """
    matrix, direct = problem.distances.given, direct_trips(problem, customers)
    if matrix is None or not len(customers):
        return direct
    # A matrix may make a way through other customers shorter than the direct one.
    depots, nodes = np.flatnonzero(~problem.forced_closed), problem.depot_count + customers
    passable, trips = _passable(problem), _through_others(problem, matrix)[nodes]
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


def _driving_minutes(
    problem: Problem, customers: NDArray[np.intp], length: NDArray[np.float64], alone: bool
) -> NDArray[np.float64]:
    matrix, nodes = problem.distances.given_minutes, problem.depot_count + customers
    if matrix is None:
        return problem.distances.minutes_per_distance * length
    if alone or not len(customers):
        return _there_and_back(matrix, np.flatnonzero(~problem.forced_closed), nodes)
    return _through_others(problem, matrix)[nodes]


def _there_and_back(
    matrix: NDArray[np.float64], depots: NDArray[np.intp], nodes: NDArray[np.intp]
) -> NDArray[np.float64]:
    return (matrix[np.ix_(depots, nodes)] + matrix[np.ix_(nodes, depots)].T).min(axis=0)


def _through_others(problem: Problem, matrix: NDArray[np.float64]) -> NDArray[np.float64]:
    """[node]: the shortest way there from any depot, and back to any."""
    depots, passable = np.flatnonzero(~problem.forced_closed), _passable(problem)
    return _shortest_ways(matrix, depots, passable) + _shortest_ways(matrix.T, depots, passable)


def _passable(problem: Problem) -> NDArray[np.bool_]:
    return np.concatenate([np.zeros(problem.depot_count, dtype=bool), problem.offer_count > 0])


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
