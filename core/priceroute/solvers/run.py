"""One solve in progress: its settings, its clock, its best plan and its best bound."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from priceroute.model.lines import Costing
from priceroute.model.plan import Plan
from priceroute.model.problem import Problem, Tour
from priceroute.model.result import Result, judge
from priceroute.solvers.collector import collector_paused


@dataclass
class Run:
    """A method hands plans to `offer` and proven bounds to `tighten`, until `should_stop`.

    Methods never state a profit or a status: both are derived here, from the costing and the bound. `profit` and
    `bound` are in the problem's terms, before its sunk cost.
    """

    problem: Problem
    method: str
    time_limit: float  # may be infinite
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    start: Plan | None = None
    on_progress: Callable[[Result], None] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    started: float = field(default_factory=time.perf_counter)

    plan: Plan = field(default_factory=Plan)
    costing: Costing | None = None
    profit: float = -math.inf
    bound: float = math.inf
    message: str = ""
    trace: list[Any] = field(default_factory=list)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        return max(self.time_limit - self.elapsed, 0.0)

    def should_stop(self) -> bool:
        return self.stop.is_set() or self.elapsed >= self.time_limit

    def offer(self, tours: Iterable[Tour]) -> bool:
        """Keep these tours if they break no rule and beat the best plan so far; says whether they were kept."""
        with collector_paused():
            plan = self.problem.to_plan(tours)
        return self.offer_plan(plan)

    def offer_plan(self, plan: Plan) -> bool:
        with collector_paused():
            costing = self.problem.accountant.evaluate(plan)
        return self._keep(plan, costing)

    def tighten(self, bound: float) -> None:
        """Record a proven upper bound on the profit of every plan. Minus infinity proves that there is none."""
        if bound < self.bound:
            self.bound = float(bound)
            self._report()

    def part(self, time_limit: float, iterations: int | None = None) -> "Run":
        """A shorter run from the best plan so far, for a method that calls another. Its plans are offered here."""

        def adopt(result: Result) -> None:
            if result.costing:
                self._keep(result.plan, result.costing)

        limit, start = min(time_limit, self.remaining), self.plan if self.costing else self.start
        return Run(self.problem, self.method, limit, iterations, self.seed, self.threads, start, adopt, self.stop)

    def result(self) -> Result:
        status, bound = judge(self.costing.profit if self.costing else None, self.bound - self.problem.sunk_cost)
        return Result(status, self.method, self.plan, self.costing, bound, self.elapsed, self.message, (*self.trace,))

    def _keep(self, plan: Plan, costing: Costing) -> bool:
        if costing.violations or (profit := costing.profit + self.problem.sunk_cost) <= self.profit:
            return False
        self.plan, self.costing, self.profit = plan, costing, profit
        self._report()
        return True

    def _report(self) -> None:
        if self.on_progress:
            self.on_progress(self.result())
