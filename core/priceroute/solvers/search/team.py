"""The threads, and the handing in of their best plan."""

import math
import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Self

import numpy as np

from priceroute.solvers.run import Run
from priceroute.solvers.search.annealer import Annealer, Cooling
from priceroute.solvers.search.attempt import Attempt
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.kernels.instance import Ints
from priceroute.solvers.search.territory import Territory

_REPORT_EVERY = 0.25  # seconds


class Task(NamedTuple):
    attempt: Attempt
    cooling: Cooling
    focus: Ints | None = None


class Team:
    """Runs tasks side by side. Each has its own seed, so results do not depend on which thread is quicker."""

    def __init__(self, run: Run, territory: Territory) -> None:
        self.run, self.territory = run, territory
        self.budget = Budget(run)
        self.random = np.random.default_rng(run.seed)
        self.best: Attempt | None = None
        self._handed_in: Attempt | None = None
        self._next_report = 0.0
        self._threads = ThreadPoolExecutor(run.threads)
        self._local = threading.local()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if error_type:
            self.budget.reserve = math.inf  # makes every thread stop at its next look at the clock
        self._threads.shutdown()

    def improve(self, tasks: Sequence[Task]) -> list[Attempt]:
        seeds = self.random.integers(2**31, size=len(tasks)).tolist()
        attempts = list(self._threads.map(self._work, tasks, seeds))
        for attempt in attempts:
            self.note(attempt)
        return attempts

    def note(self, attempt: Attempt) -> None:
        if attempt.profit > (self.best.profit if self.best else -math.inf):
            self.best = attempt
        if self.run.elapsed >= self._next_report and (self.run.on_progress or not self._handed_in):
            self.hand_in(nodes=5_000)

    def hand_in(self, nodes: int) -> None:
        """Give the run the best plan so far, with whole markups."""
        if self.best is None:
            return
        started, self._handed_in = self.run.elapsed, self.best
        offers = self._annealer().choose_offers(self.best.before, nodes)
        self.run.offer(self.territory.to_tours(self.best.before, offers))
        seconds = self.run.elapsed - started
        self.budget.reserve = 0.01 + 1.5 * seconds
        self._next_report = self.run.elapsed + max(_REPORT_EVERY, 20 * seconds)

    def _work(self, task: Task, seed: int) -> Attempt:
        return self._annealer().improve(task.attempt, task.cooling, task.focus, seed, self.budget)

    def _annealer(self) -> Annealer:
        if not hasattr(self._local, "annealer"):
            self._local.annealer = Annealer(self.territory.instance, self.territory.depot_cost)
        return self._local.annealer
