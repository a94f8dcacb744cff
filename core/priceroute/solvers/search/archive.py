"""The best plans met so far, and when to recombine their routes."""

import math

import numpy as np

from priceroute.solvers.search.annealer import Cooling, Task
from priceroute.solvers.search.attempt import Attempt, prices_for, used_depots
from priceroute.solvers.search.packing import pack_routes
from priceroute.solvers.search.team import Team

_KEPT = 300
_WINDOW = 0.4  # plans further behind than this many `stop_cost`, times the root of the size, only slow HiGHS down
_LEAST_PAUSE = 60_000  # iterations between recombinations
_ITERATIONS_PER_STEP = 20  # a simplex step takes about as long as this many
_SHARE = 0.3  # of the pause, above which the work was too much


class Archive:
    """The number of routes handed to HiGHS follows the effort that it last needed."""

    def __init__(self, team: Team) -> None:
        self.team = team
        self._plans: dict[float, Attempt] = {}  # by profit in `stop_cost`, which also drops repeats
        self._pause = max(0.04 * team.budget.expected, _LEAST_PAUSE)
        self._due = max(0.15 * team.budget.expected, _LEAST_PAUSE)
        self._extra_routes, self._steps = 150.0, 0
        self._running: Task | None = None

    def add(self, task: Task, attempt: Attempt) -> None:
        if attempt.profit > -math.inf:
            self._plans[round(attempt.profit / self.team.territory.instance.stop_cost, 7)] = attempt
        if len(self._plans) > _KEPT:
            del self._plans[min(self._plans)]
        if task is self._running:
            work = _ITERATIONS_PER_STEP * self._steps
            self.team.budget.spent += work
            self._extra_routes = min(self._extra_routes * (1.2 if work < _SHARE * self._pause else 0.7), 2_000)
            self._due, self._running = self.team.budget.spent + max(self._pause, 4 * work), None

    def recombination(self) -> Task | None:
        """The task of packing the archive's routes, if one is due."""
        budget, territory = self.team.budget, self.team.territory
        if self._running or budget.spent < self._due or len(self._plans) < 2:
            return None
        least = max(self._plans) - _WINDOW * math.sqrt(territory.size)
        plans = [self._plans[key] for key in sorted(self._plans, reverse=True) if key >= least]

        def recombine() -> Attempt:
            run = budget.run
            seconds = min(run.remaining / 2, run.time_limit / 20, 1.0) if budget.by_clock else run.remaining
            before, self._steps = pack_routes(territory, plans, int(self._extra_routes), seconds)
            depots = used_depots(before) | territory.always_open or plans[0].depots
            return Attempt(before, prices_for(depots, plans[0].prices), penalties=plans[0].penalties)

        self._running = Task(recombine, np.ones(territory.size, bool), Cooling(500))
        return self._running
