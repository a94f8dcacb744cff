"""One thread's means of improving a plan."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from priceroute.solvers.search.attempt import Attempt, Mask, used_depots
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.kernels.anneal import GREATEST_PENALTY, anneal
from priceroute.solvers.search.kernels.instance import NOBODY, Ints
from priceroute.solvers.search.kernels.loading import load, make_fit
from priceroute.solvers.search.kernels.markups import choose_markups
from priceroute.solvers.search.kernels.state import new_knapsack, new_state
from priceroute.solvers.search.territory import Territory

_CHUNK = 500  # iterations between looks at the clock
_INHERITED_PENALTY = 10  # at most; a child must be free to pass a limit again


class Cooling(NamedTuple):
    """Temperatures are multiples of the instance's `stop_cost`, and fall geometrically."""

    iterations: int
    hot: float = 0.03
    cold: float = 0.03


class Task(NamedTuple):
    """A plan to anneal, with moves seeded among the `focus` customers."""

    attempt: Attempt | Callable[[], Attempt]  # or the work that makes it
    focus: Mask
    cooling: Cooling = Cooling(0)
    vehicles: int | None = None  # a smaller fleet to keep to
    parent: Attempt | None = None
    line: int | None = None  # the parent's, in the population


class Annealer:
    def __init__(self, territory: Territory) -> None:
        self.territory = territory
        self.state, self.knapsack = new_state(territory.instance), new_knapsack(territory.instance)

    def improve(self, task: Task, seed: int, budget: Budget) -> Attempt:
        """The best valid plan met while annealing, else the last plan."""
        attempt = task.attempt() if callable(task.attempt) else task.attempt
        instance, state = self.territory.instance, self.state
        instance = instance._replace(vehicles=task.vehicles or instance.vehicles)
        load(instance, state, attempt.before)
        state.homes[:] = self.territory.best_homes(attempt.prices)[0]
        state.control["penalty"] = attempt.penalties * instance.stop_cost
        make_fit(instance, state, self.knapsack, seed, False)

        focus = np.flatnonzero(task.focus | (self._current() != attempt.before))
        iterations, hot, cold = task.cooling
        chunk = min(_CHUNK, 1 + iterations // 6)
        for done in range(0, iterations if len(focus) else 0, chunk):
            if budget.interrupted():
                break
            temperature = instance.stop_cost * hot * (cold / hot) ** (done / max(iterations - chunk, 1))
            anneal(instance, state, self.knapsack, focus, chunk, temperature)

        penalties = np.minimum(state.control["penalty"][0] / instance.stop_cost, _INHERITED_PENALTY)
        if self._best_value() == -np.inf:
            last, value = self._current(), float(state.now.totals["value"][0])
            state.control["penalty"] = GREATEST_PENALTY * instance.stop_cost
            make_fit(instance, state, self.knapsack, seed, True)
            if self._best_value() == -np.inf:
                return Attempt(last, attempt.prices, penalties=penalties, hope=value - self._depot_cost(last))
        return Attempt(state.best.copy(), attempt.prices, self._best_value() - self._depot_cost(state.best), penalties)

    def choose_offers(self, before: Ints, nodes: int) -> Ints:
        """An offer for each customer of a valid plan, from about `nodes` branch-and-bound nodes in all."""
        load(self.territory.instance, self.state, before)
        offers = np.zeros(len(before), np.int64)
        routes = max(int(self.state.now.totals["routes"][0]), 1)
        choose_markups(self.territory.instance, self.state, self.knapsack, max(nodes // routes, 100), offers)
        return offers

    def _current(self) -> Ints:
        visits = self.state.now.visits
        return np.where(visits["route"] == NOBODY, NOBODY, visits["before"])

    def _best_value(self) -> float:
        return float(self.state.control["best"][0])

    def _depot_cost(self, before: Ints) -> float:
        return float(self.territory.depot_cost[sorted(used_depots(before))].sum())
