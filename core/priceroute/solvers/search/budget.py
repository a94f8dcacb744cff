"""How much work there is to spend, whether the limit is time or iterations."""

from priceroute.solvers.run import Run

_RATE = 100_000  # roughly the iterations in a second on one thread; only sizes the pieces of work
_REPEATABLE_LANES = 2
_ENOUGH = {False: 1_000, True: 4_000}  # times the square of the customers, by whether there are days or windows
_SETTLING = 200  # iterations for each customer


class Budget:
    """With an iteration count the clock only ever cuts a run short, so that all else repeats exactly."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.by_clock = run.iterations is None
        # Work is planned for this many threads. It is fixed with an iteration count, so any machine gets the same plan.
        self.lanes = run.threads if self.by_clock else _REPEATABLE_LANES
        # A small scenario is settled long before a generous time limit.
        self.allowed = (
            run.iterations or _ENOUGH[run.problem.scenario.needs_schedule] * (run.problem.customer_count + 2) ** 2
        )
        self.expected = min(self.allowed, _RATE * self.lanes * run.remaining) if self.by_clock else self.allowed
        self.spent = 0
        self.reserve = 0.0  # seconds kept back for handing in the last plan

    @property
    def progress(self) -> float:
        """From 0 to 1, or beyond, when all is spent."""
        if self.interrupted():
            return 1.0
        return max(self.spent / self.allowed, self.run.elapsed / self.run.time_limit if self.by_clock else 0.0)

    @property
    def is_settled(self) -> bool:
        """Until then, plain annealing still finds more than the dearer changes do."""
        return self.spent >= _SETTLING * self.run.problem.customer_count

    def interrupted(self) -> bool:
        return self.run.stop.is_set() or self.run.remaining <= self.reserve
