"""One thread's means of improving a plan."""

import math
import time
from dataclasses import dataclass

import numpy as np

from priceroute.solvers.search.attempt import Attempt
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.kernels.anneal import anneal
from priceroute.solvers.search.kernels.instance import NOBODY, Floats, Instance, Ints
from priceroute.solvers.search.kernels.loading import load, make_fit, rank_homes
from priceroute.solvers.search.kernels.markups import choose_markups
from priceroute.solvers.search.kernels.state import HOMES, new_knapsack, new_state
from priceroute.solvers.search.tuning import P

_CHUNK = 500  # iterations between looks at the clock
_TUNE = np.array([P("up", 1.2), P("down", 0.9), P("floor", 0.01), P("brk", 0.5)])


@dataclass(frozen=True)
class Cooling:
    """Temperatures are multiples of the instance's `stop_cost`, and fall geometrically."""

    iterations: int
    hot: float
    cold: float
    seconds: float = math.inf  # if the clock runs ahead of the iterations, it sets the pace


class Annealer:
    def __init__(self, instance: Instance, depot_cost: Floats) -> None:
        self.instance, self.depot_cost = instance, depot_cost
        self.state, self.knapsack = new_state(instance), new_knapsack(instance)

    def improve(self, attempt: Attempt, cooling: Cooling, focus: Ints | None, seed: int, budget: Budget) -> Attempt:
        """The best valid plan met while annealing, else the last plan. Moves are seeded in `focus`, or anywhere."""
        instance, state, started = self.instance, self.state, time.perf_counter()
        self._begin(attempt, seed)
        focus = np.arange(len(attempt.before)) if focus is None else focus
        done, chunk = 0, min(_CHUNK, 1 + cooling.iterations // 8)
        while len(focus) and not budget.interrupted():
            progress = max(done / max(cooling.iterations, 1), (time.perf_counter() - started) / cooling.seconds)
            if progress >= 1 or cooling.iterations == 0:
                break
            temperature = instance.stop_cost * cooling.hot * (cooling.cold / cooling.hot) ** progress
            anneal(instance, state, self.knapsack, focus, chunk, temperature, _TUNE)
            done += chunk
        budget.spend(done, time.perf_counter() - started if done else None)
        penalties = np.minimum(state.control["penalty"][0] / instance.stop_cost, 10)
        if not self._has_valid_plan():
            state.control["penalty"] = 1e6 * instance.stop_cost
            make_fit(instance, state, self.knapsack, seed, True)
        if not self._has_valid_plan():
            visits = state.now.visits
            return Attempt(np.where(visits["route"] == NOBODY, NOBODY, visits["before"]), attempt.prices)
        before = state.best.copy()
        used = np.unique(before[before >= len(before)]) - len(before)
        return Attempt(before, attempt.prices, state.control["best"][0] - self.depot_cost[used].sum(), penalties)

    def choose_offers(self, before: Ints, nodes: int) -> Ints:
        """An offer for each customer of a valid plan, from about `nodes` branch-and-bound nodes in all."""
        load(self.instance, self.state, before)
        offers = np.zeros(len(before), np.int64)
        routes = max(int(self.state.now.totals["routes"][0]), 1)
        choose_markups(self.instance, self.state, self.knapsack, max(nodes // routes, 100), offers)
        return offers

    def _begin(self, attempt: Attempt, seed: int) -> None:
        load(self.instance, self.state, attempt.before)
        self.state.homes[:] = best_homes(self.instance, attempt.prices)[0]
        self.state.control["penalty"] = attempt.penalties * self.instance.stop_cost
        make_fit(self.instance, self.state, self.knapsack, seed, False)

    def _has_valid_plan(self) -> bool:
        return bool(self.state.control["best"][0] > -np.inf)


def best_homes(instance: Instance, prices: Floats) -> tuple[Ints, Floats]:
    """For each customer the best open depots, and what a full vehicle's trip from each costs, room included."""
    depots = np.flatnonzero(np.isfinite(prices[:-1]))
    shape = (len(instance.customers), HOMES)
    homes, trips = np.zeros(shape, np.int64), np.zeros(shape)
    rank_homes(instance, depots, prices[depots] * instance.capacity, homes, trips)
    return homes, trips
