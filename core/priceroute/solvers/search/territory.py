"""What the search knows about a scenario, shared by all threads."""

from functools import cached_property

import numpy as np

from priceroute.model.problem import Problem, Tour
from priceroute.solvers.search.attempt import Mask, join_routes, list_routes
from priceroute.solvers.search.kernels.instance import Floats, Ints
from priceroute.solvers.search.kernels.loading import rank_homes
from priceroute.solvers.search.kernels.state import HOMES
from priceroute.solvers.search.legs import measure_legs
from priceroute.solvers.search.preparation import build_instance


class Territory:
    """The customers who can be served at all, numbered afresh, and the depots as the search sees them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.customers = np.flatnonzero(problem.offer_count)
        self.size = len(self.customers)
        self._nodes = np.concatenate([problem.depot_count + self.customers, np.arange(problem.depot_count)])
        self._legs = measure_legs(problem, self._nodes, self.size)
        self.instance = build_instance(problem, self.customers, self._legs, self.distance)
        self.depot_cost = np.where(problem.forced_open, 0.0, problem.depot_cost)  # what opening adds
        self.always_open = frozenset(np.flatnonzero((self.depot_cost == 0) & ~problem.forced_closed).tolist())
        self.optional = np.flatnonzero((self.depot_cost > 0) & ~problem.forced_closed).tolist()

    def distance(self, origins: Ints, destinations: Ints) -> Floats:
        """Between the search's nodes. For a barred leg it is a guess at the way round."""
        if len(self._legs.matrix):
            return self._legs.matrix[origins, destinations] % self._legs.barred
        return self.problem.distances.between(self._nodes[origins], self._nodes[destinations])

    def nearest(self, seed: int, count: float) -> Mask:
        """A customer, and about `count` others around it."""
        apart = self.distance(np.array([seed]), np.arange(self.size))
        near = np.zeros(len(apart), bool)
        near[np.argpartition(apart, min(int(count), len(apart) - 1))[: int(count) + 1]] = near[seed] = True
        return near

    def around(self, customers: Mask) -> Mask:
        """These customers and their nearest neighbours."""
        wider = customers.copy()
        wider[self.instance.neighbours[customers, :3]] = True
        return wider

    @cached_property
    def neighbour_legs(self) -> Floats:
        """The distance from each customer to its nearer neighbours."""
        return self.distance(np.arange(self.size)[:, None], self.instance.neighbours[:, :20])

    @cached_property
    def local_cost(self) -> Floats:
        """Roughly what a stop adds to a route that is in the area anyway."""
        return 0.6 * self.instance.cost_per_distance * self.neighbour_legs[:, :3].mean(axis=1)

    def best_homes(self, prices: Floats) -> tuple[Ints, Floats]:
        """For each customer the best open depots, and what a full vehicle's trip from each costs, room included."""
        depots = np.flatnonzero(np.isfinite(prices[:-1]))
        homes, trips = np.zeros((self.size, HOMES), np.int64), np.zeros((self.size, HOMES))
        rank_homes(self.instance, depots, prices[depots] * self.instance.capacity, homes, trips)
        return homes, trips

    def from_tours(self, tours: list[Tour]) -> Ints:
        number = {customer: index for index, customer in enumerate(self.customers.tolist())}
        return join_routes(self.size, [(depot, [number[c] for c, _ in stops]) for depot, stops in tours])

    def to_tours(self, before: Ints, offers: Ints) -> list[Tour]:
        choices = list(zip(self.customers.tolist(), offers.tolist(), strict=True))
        return [Tour(depot, tuple(choices[stop] for stop in stops)) for depot, stops in list_routes(before)]
