"""Figs. 2 and 3 of the paper: which depot has the next turn, and which customers it looks at."""

import heapq
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Problem, tolerant
from priceroute.solvers.reach import spatial_axes


class Waiting:
    """The customers not yet on a route."""

    def __init__(self, problem: Problem, customers: NDArray[np.intp]) -> None:
        self.problem, self.customers, self.nodes = problem, customers, problem.depot_count + customers
        self._all_axes = spatial_axes(problem.distances)
        self._axes = self._all_axes.take(self.nodes, axis=1)

    def __len__(self) -> int:
        return len(self.customers)

    def keep(self, staying: NDArray[np.bool_]) -> None:
        self.customers, self.nodes = self.customers[staying], self.nodes[staying]
        self._axes = self._axes.compress(staying, axis=1)

    def remoteness(self, node: int) -> NDArray[np.float64]:
        """For each, a number that rises with the distance from a node."""
        if (matrix := self.problem.distances.given) is not None:
            return matrix[node, self.nodes]
        offsets = self._axes - self._all_axes[:, node, None]
        return np.einsum("ij,ij->j", offsets, offsets)


def customers_per_route(waiting: Waiting) -> int:
    """Q of equation 17: how many customers of mean base demand fill a vehicle."""
    problem = waiting.problem
    mean = float(problem.demand[waiting.customers].mean()) if len(waiting) else 0.0
    return max(1, round(min(problem.capacity / mean, len(waiting)) if mean else len(waiting)))


class DepotQueue:
    """Fig. 2: the depots still in play, ranked by the sum of the distances to their Q nearest waiting customers.

    Fewer barred legs among those come first. The rank can only fall as customers leave, so only the depot at the front
    needs measuring again.
    """

    def __init__(self, problem: Problem, nearest_count: int) -> None:
        self.problem, self.nearest_count = problem, nearest_count
        self.heap = [(0, 0.0, int(depot)) for depot in np.flatnonzero(~problem.forced_closed)]

    def __len__(self) -> int:
        return len(self.heap)

    def front(self, waiting: Waiting, should_stop: Callable[[], bool]) -> tuple[float, int] | None:
        """The lowest sum and its depot, or None if told to stop first."""
        if len(waiting) < self.nearest_count:  # the sums now have fewer terms, and may have fallen
            self.heap = sorted((0, 0.0, depot) for *_, depot in self.heap)
        count = min(self.nearest_count, len(waiting))
        while not should_stop():
            depot = self.heap[0][-1]
            nearest = waiting.nodes[np.argpartition(waiting.remoteness(depot), count - 1)[:count]]
            legs = np.sort(self.problem.distances.between(depot, nearest))
            entry = (int(np.count_nonzero(legs == np.inf)), float(legs[legs < np.inf].sum()), depot)
            heapq.heapreplace(self.heap, entry)
            if self.heap[0] == entry:
                return entry[1:]
        return None

    def drop_front(self) -> None:
        heapq.heappop(self.heap)


def grow_subgroup(waiting: Waiting, depot: int, room: float, should_stop: Callable[[], bool]) -> list[int]:
    """Fig. 3: walk from nearest neighbour to nearest neighbour until their smallest demands exceed the room.

    Where every leg onward is barred, the walk goes on from an earlier stop or the depot, or else it ends.
    """
    problem, limit = waiting.problem, tolerant(room)
    taken: list[int] = []
    origins, load = [depot], 0.0
    while len(taken) < len(waiting) and load <= limit and not (taken and should_stop()):
        remoteness = waiting.remoteness(origins[-1])
        remoteness[taken] = np.inf
        if remoteness[nearest := int(remoteness.argmin())] < np.inf:
            taken.append(nearest)
            origins.append(int(waiting.nodes[nearest]))
            load += problem.quantity[waiting.customers[nearest], 0]
        elif origins.pop() == depot:
            break
    return waiting.customers[taken or [0]].tolist()
