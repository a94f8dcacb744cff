"""How much work is left, counted in iterations whether the limit is time or iterations."""

import math
import threading

from priceroute.solvers.run import Run

_FIRST_RATE = 100_000  # iterations a second on one thread, until it has been measured
_REPEATABLE_LANES = 2


class Budget:
    """With an iteration count the clock only ever cuts a run short, so that all else repeats exactly."""

    def __init__(self, run: Run) -> None:
        customers = run.problem.customer_count
        self.run = run
        self.by_clock = run.iterations is None
        # Work is planned for this many threads. It is fixed with an iteration count, so any machine gets the same plan.
        self.lanes = run.threads if self.by_clock else _REPEATABLE_LANES
        # A small scenario is settled long before a generous time limit.
        self.allowed = run.iterations or 2_000 * (customers + 2) ** 2
        self.spent = 0
        self.reserve = 0.0  # seconds kept back for handing in the last plan
        self._timed, self._seconds = 1_000, 1_000 / _FIRST_RATE
        self._lock = threading.Lock()

    def spend(self, iterations: int, seconds: float | None = None) -> None:
        with self._lock:
            self.spent += iterations
            if seconds is not None:
                self._timed += iterations
                self._seconds += seconds

    @property
    def seconds_left(self) -> float:
        return max(self.run.remaining - self.reserve, 0.0)

    @property
    def left(self) -> int:
        in_time = self.seconds_left * self.lanes * self._timed / self._seconds if self.by_clock else math.inf
        return 0 if self.interrupted() else int(max(min(self.allowed - self.spent, in_time), 0))

    def share(self, fraction: float) -> "Share":
        """A part of what is left now."""
        return Share(self, fraction)

    def interrupted(self) -> bool:
        return self.run.stop.is_set() or self.seconds_left == 0


class Share:
    def __init__(self, budget: Budget, fraction: float) -> None:
        self._budget = budget
        self._first, self._iterations = budget.spent, fraction * (budget.allowed - budget.spent)
        self._start, self._seconds = budget.run.elapsed, fraction * budget.seconds_left

    def is_spent(self) -> bool:
        budget = self._budget
        late = budget.by_clock and budget.run.elapsed - self._start >= self._seconds
        return late or budget.spent - self._first >= self._iterations or budget.interrupted()
