"""The threads, and the handing in of their best plan."""

import math
import threading
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Self

import numpy as np

from priceroute.solvers.collector import collector_paused
from priceroute.solvers.run import Run
from priceroute.solvers.search.annealer import Annealer
from priceroute.solvers.search.archive import Archive, Routes
from priceroute.solvers.search.attempt import Attempt
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.task import Task
from priceroute.solvers.search.territory import Territory

_LONGEST_WAIT = 0.1  # seconds; on Windows, Ctrl-C is noticed only between waits
_REPORT_EVERY = 0.25  # seconds
_REPORT_ITERATIONS = 50_000
_PRICING_NODES = 50_000
_ARCHIVED = 6_000  # routes


class Team:
    """Runs tasks side by side. Each has its own seed, so which thread takes it changes nothing."""

    def __init__(self, run: Run, territory: Territory) -> None:
        self.run, self.territory = run, territory
        self.budget = Budget(run)
        self.random = np.random.default_rng(run.seed)
        self.archive = Archive(max(_ARCHIVED, 2 * territory.size))
        self.pending: dict[Future[tuple[Attempt, Routes]], Task] = {}
        self._best: Attempt | None = None
        self._handed_in: Attempt | None = None
        self._next_report, self._reported_at = 0.0, 0
        self._threads = ThreadPoolExecutor(run.threads)
        self._local = threading.local()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self.budget.reserve = math.inf  # makes every thread stop at its next look at the clock
        self._threads.shutdown(cancel_futures=True)
        if error_type is None:
            self._hand_in()

    @property
    def has_room(self) -> bool:
        """One task more than there are threads is kept waiting, so that none idles while the next is made."""
        return len(self.pending) <= self.budget.lanes

    def begin(self, task: Task) -> None:
        self.budget.spent += task.cooling.iterations
        self.pending[self._threads.submit(self._work, task, int(self.random.integers(2**63)))] = task

    def collect(self) -> tuple[Task, Attempt]:
        """Wait for any task or, in a run that must repeat exactly, for the oldest."""
        awaited = list(self.pending)[: None if self.budget.by_clock else 1]
        while not (ready := wait(awaited, _LONGEST_WAIT, FIRST_COMPLETED).done):
            pass
        future = ready.pop()
        return self.pending.pop(future), self._note(*future.result())

    def appraise(self, attempt: Attempt) -> Attempt:
        """The plan as it is, made to fit, with its profit."""
        return self._note(*self._work(Task(attempt, np.zeros(self.territory.size, bool)), 0))

    def annealer(self) -> Annealer:
        """The calling thread's own."""
        if not hasattr(self._local, "annealer"):
            self._local.annealer = Annealer(self.territory)
        return self._local.annealer

    def _note(self, attempt: Attempt, met: Routes) -> Attempt:
        self.archive.add(met)
        if attempt.profit > (self._best.profit if self._best else -math.inf):
            self._best = attempt
        if self._is_report_due():
            self._hand_in()
        return attempt

    def _is_report_due(self) -> bool:
        """Of two equal plans the run keeps the first, so one that must repeat exactly cannot go by the clock."""
        if self._handed_in is None:
            return True
        if self.budget.by_clock:
            return self.run.on_progress is not None and self.run.elapsed >= self._next_report
        return self.budget.spent >= self._reported_at + max(_REPORT_ITERATIONS, 20 * self.territory.size)

    def _hand_in(self) -> None:
        """Give the run the best plan so far, with whole markups."""
        if self._best is None or self._best is self._handed_in:
            return
        started, self._handed_in, self._reported_at = self.run.elapsed, self._best, self.budget.spent
        offers = self.annealer().choose_offers(self._best, _PRICING_NODES)
        with collector_paused():
            tours = self.territory.to_tours(self._best, offers)
        self.run.offer(tours)
        seconds = self.run.elapsed - started
        self.budget.reserve = max(self.budget.reserve, min(seconds, 0.5))
        self._next_report = self.run.elapsed + max(_REPORT_EVERY, 20 * seconds)

    def _work(self, task: Task, seed: int) -> tuple[Attempt, Routes]:
        return self.annealer().improve(task, seed, self.budget)
