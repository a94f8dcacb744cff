"""Figs. 2 and 3 of the paper: which depot has the next turn, and which customers it looks at."""

import heapq
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from priceroute.model.problem import Problem, tolerant


def customers_per_route(problem: Problem, waiting: NDArray[np.intp]) -> int:
    """Q of equation 17: how many customers of mean base demand fill a vehicle."""
    mean = float(problem.demand[waiting].mean()) if len(waiting) else 0.0
    return max(1, round(min(problem.capacity / mean, len(waiting)) if mean else len(waiting)))


class DepotQueue:
    """Fig. 2: the depots still in play, ranked by the sum of the distances to their Q nearest waiting customers.

    That sum can only grow as customers leave, so only the depot at the front needs measuring again.
    """

    def __init__(self, problem: Problem, nearest_count: int) -> None:
        self.problem, self.nearest_count = problem, nearest_count
        self.heap = [(0.0, int(depot)) for depot in np.flatnonzero(~problem.forced_closed)]

    def __len__(self) -> int:
        return len(self.heap)

    def front(self, waiting: NDArray[np.intp], should_stop: Callable[[], bool]) -> tuple[float, int] | None:
        """The lowest sum and its depot, or None if told to stop first."""
        if len(waiting) < self.nearest_count:  # the sums now have fewer terms, and may have fallen
            self.heap = sorted((0.0, depot) for _, depot in self.heap)
        nodes = self.problem.depot_count + waiting
        count = min(self.nearest_count, len(waiting))
        while not should_stop():
            depot = self.heap[0][1]
            nearest = np.partition(self.problem.distances.between(depot, nodes), count - 1)[:count]
            entry = (float(np.sort(nearest).sum()), depot)
            heapq.heapreplace(self.heap, entry)
            if self.heap[0] == entry:
                return entry
        return None

    def drop_front(self) -> None:
        heapq.heappop(self.heap)


def grow_subgroup(
    problem: Problem, depot: int, waiting: NDArray[np.intp], room: float, should_stop: Callable[[], bool]
) -> list[int]:
    """Fig. 3: walk from nearest neighbour to nearest neighbour until their smallest demands exceed the room."""
    nodes, limit = problem.depot_count + waiting, tolerant(room)
    subgroup: list[int] = []
    here, load = depot, 0.0
    while len(nodes) and load <= limit and not (subgroup and should_stop()):
        nearest = int(problem.distances.between(here, nodes).argmin())
        here, nodes = int(nodes[nearest]), np.delete(nodes, nearest)
        subgroup.append(here - problem.depot_count)
        load += problem.quantity[subgroup[-1], 0]
    return subgroup
