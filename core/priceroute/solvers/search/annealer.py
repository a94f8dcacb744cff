"""One thread's means of improving a plan."""

import numpy as np

from priceroute.solvers.search.archive import Routes, gather_routes
from priceroute.solvers.search.attempt import Attempt, Mask, used_depots
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.kernels.anneal import GREATEST_PENALTY, anneal
from priceroute.solvers.search.kernels.instance import FLEET_STRIDE, NOBODY, Instance, Ints
from priceroute.solvers.search.kernels.loading import load, make_fit
from priceroute.solvers.search.kernels.markups import choose_markups
from priceroute.solvers.search.kernels.state import Knapsack, new_knapsack, new_state
from priceroute.solvers.search.task import Cooling, Task
from priceroute.solvers.search.territory import Territory

_CHUNK = 500  # iterations between looks at the clock
_MOST_STOPS = 120  # longer routes are not archived: they hardly ever fit together
_LEAST_PENALTY, _STRICT_PENALTY = 0.03, 10.0  # for a unit of excess, in multiples of `stop_cost`
_INHERITED_PENALTY = 10  # at most; a child must be free to pass a limit again
_BY_LEVEL = ("offer_load", "offer_margin", "step_load", "step_margin")


class Annealer:
    def __init__(self, territory: Territory) -> None:
        self.territory = territory
        self.state, self.knapsack = new_state(territory.instance), new_knapsack(territory.instance)
        # A change of level rewrites these tables, so with zones each thread needs its own.
        self._zones = territory.zoning.zones.copy()
        self._tables = {name: getattr(territory.instance, name).copy() for name in _BY_LEVEL if len(self._zones)}

    def improve(self, task: Task, seed: int, budget: Budget) -> tuple[Attempt, Routes]:
        """The best valid plan met while annealing, else the last plan; and the routes passed on the way."""
        attempt = task.attempt() if callable(task.attempt) else task.attempt
        instance, cooling = self.territory.instance, task.cooling
        met: Routes = {}
        if task.lure:
            lure, share = task.lure
            iterations, hot, cold = cooling[:3]
            early = cooling._replace(iterations=int(share * iterations), cold=max(cold, hot / 3) if share < 1 else cold)
            cooling = cooling._replace(iterations=iterations - early.iterations, hot=early.cold)
            # A knapsack remembers whole depots' margins, which hold only for their true capacities.
            knapsack = self.knapsack if lure.depot_capacity is instance.depot_capacity else new_knapsack(lure)
            attempt = self._anneal(lure, knapsack, attempt, task.focus, early, seed, budget, met)
        return self._anneal(instance, self.knapsack, attempt, task.focus, cooling, seed, budget, met), met

    def routes_of(self, plan: Attempt) -> tuple[Routes, Instance]:
        """Those of a valid plan, and the instance at its levels, which holds until this annealer is used again."""
        instance = self._load(self.territory.instance, plan)
        make_fit(instance, self.state, self.knapsack, False)
        routes: Routes = {}
        gather_routes(instance, self.state, 0, len(plan.before), routes)
        return routes, instance

    def choose_offers(self, plan: Attempt, nodes: int) -> Ints:
        """An offer for each customer of a valid plan, from about `nodes` branch-and-bound nodes in all."""
        instance, zoning = self._load(self.territory.instance, plan), self.territory.zoning
        offers = np.zeros(len(plan.before), np.int64)
        routes = max(int(self.state.now.totals["routes"][0]), 1)
        choose_markups(instance, self.state, self.knapsack, max(nodes // routes, 100), offers)
        offers[zoning.tied] = zoning.offer[zoning.at(plan.levels)]
        return offers

    def _load(self, instance: Instance, plan: Attempt) -> Instance:
        """Returns the instance to work on."""
        if len(self._zones):
            self._zones["best_level"] = plan.levels
            rules = instance.rules._replace(zones=self._zones)
            instance = instance._replace(customers=instance.customers.copy(), rules=rules, **self._tables)
        load(instance, self.state, plan.before)
        return instance

    def _anneal(
        self,
        instance: Instance,
        knapsack: Knapsack,
        attempt: Attempt,
        around: Mask,
        cooling: Cooling,
        seed: int,
        budget: Budget,
        met: Routes,
    ) -> Attempt:
        state, instance = self.state, self._load(instance, attempt)
        state.homes[:] = self.territory.best_homes(attempt.prices)[0]
        least = np.where([cooling.strict, False, False], _STRICT_PENALTY, _LEAST_PENALTY)
        state.control["least_penalty"] = least * instance.stop_cost
        state.control["penalty"] = np.maximum(attempt.penalties, least) * instance.stop_cost
        state.control["random"] = seed
        make_fit(instance, state, knapsack, False)

        focus = np.flatnonzero(around | (self._current() != attempt.before))
        iterations, hot, cold, seconds, _ = cooling
        began = budget.run.elapsed
        chunk = min(_CHUNK, 1 + iterations // 6)
        for done in range(0, iterations if len(focus) else 0, chunk):
            time_share = (budget.run.elapsed - began) / seconds
            if budget.interrupted() or time_share > 1:
                break
            cooled = max(done / max(iterations - chunk, 1), time_share)
            temperature = instance.stop_cost * hot * (cold / hot) ** cooled
            anneal(instance, state, knapsack, focus, chunk, temperature)
            gather_routes(instance, state, done + 1, _MOST_STOPS, met)

        penalties = np.minimum(state.control["penalty"][0] / instance.stop_cost, _INHERITED_PENALTY)
        penalties = np.where(least == _STRICT_PENALTY, attempt.penalties, penalties)  # those taught nothing
        if self._best_value() == -np.inf:
            last, value = self._current(), float(state.now.totals["value"][0])
            state.control["penalty"] = GREATEST_PENALTY * instance.stop_cost
            make_fit(instance, state, knapsack, True)
            if self._best_value() == -np.inf:
                levels, hope = self._zones["level"].copy(), value - self._depot_cost(last)
                return Attempt(last, attempt.prices, levels, penalties=penalties, hope=hope)
        profit = self._best_value() - self._depot_cost(state.best)
        return Attempt(state.best.copy(), attempt.prices, self._zones["best_level"].copy(), profit, penalties)

    def _current(self) -> Ints:
        visits = self.state.now.visits
        before = np.where(visits["route"] == NOBODY, NOBODY, visits["before"])
        firsts = np.flatnonzero(before >= len(before))
        before[firsts] += FLEET_STRIDE * self.state.now.routes["fleet"][visits["route"][firsts]]
        return before

    def _best_value(self) -> float:
        return float(self.state.control["best"][0])

    def _depot_cost(self, before: Ints) -> float:
        return float(self.territory.depot_cost[sorted(used_depots(before))].sum())
