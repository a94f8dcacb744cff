"""How hard an analysis searches at each of the many scenarios that it solves."""

import math
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers import default_threads, solve
from priceroute.solvers.needs import kernels_for


def default_seconds(scenario: Scenario) -> float:
    """Time for one thread to settle on a plan: 0.8 s up to 100 customers, rising to 20 s."""
    return round(min(max(0.008 * len(scenario.customers), 0.8), 20.0), 1)


@dataclass(frozen=True)
class Effort:
    """With `iterations` and no `seconds`, an analysis repeats exactly. With neither, the time suits the scenario."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0

    def search(
        self, scenario: Scenario, start: Plan | None = None, stop: threading.Event | None = None, share: float = 1.0
    ) -> Result:
        """One search on one thread, with a share of this effort."""
        seconds = self.seconds or (None if self.iterations else default_seconds(scenario))
        iterations = self.iterations and math.ceil(share * self.iterations)
        limit = seconds and share * seconds
        return solve(scenario, "search", limit, self.seed, iterations=iterations, threads=1, start=start, stop=stop)

    def search_all(
        self, cases: Sequence[tuple[Scenario, Plan | None]], stop: threading.Event | None = None, share: float = 1.0
    ) -> list[Result]:
        """A search for each (scenario, start plan), side by side."""
        with search_threads() as threads:
            return list(threads.map(lambda case: self.search(case[0], case[1], stop, share), cases))


def prepare_search(scenario: Scenario) -> None:
    """Compile all that a search of this scenario needs, ahead of a clock that spans several searches."""
    from priceroute.solvers import search  # loads numba

    search.KERNELS[kernels_for(scenario)]()


@contextmanager
def search_threads() -> Iterator[ThreadPoolExecutor]:
    """A thread for each core. The compiled search releases the interpreter's lock, so they do run at once."""
    threads = ThreadPoolExecutor(default_threads())
    try:
        yield threads
    finally:
        threads.shutdown(cancel_futures=True)
