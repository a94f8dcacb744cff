"""All methods, behind one `solve`.

A method is a module with `prepare()`, which loads and compiles whatever it needs before the clock starts, and
`solve(run)`, which works through the `Run` it is given.
"""

import importlib
import math
import os
import threading
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from types import ModuleType

from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.problem import Problem
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers.diagnosis import explain_outcome, rule_out
from priceroute.solvers.run import Run

METHODS = ("search", "two-phase", "milp", "exact")


def solve(
    scenario: Scenario,
    method: str = "search",
    time_limit: float | None = None,
    seed: int = 0,
    *,
    iterations: int | None = None,
    threads: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Find the most profitable plan within `time_limit` seconds.

    With `iterations` and no time limit, `search` repeats exactly for the same seed, on any number of threads. `start`
    is a plan to begin from, which may have been made for other inputs. `on_progress` gets a result at each better
    plan or bound. Setting `stop` ends the solve early, with the best plan so far.
    """
    _check_settings(method, time_limit, seed, iterations, threads)
    if time_limit is None:
        time_limit = math.inf if iterations and method == "search" else default_seconds(scenario, method)
    solver = _module(method).solve if method == "search" else prepare(method)  # the search loads only what it needs
    started = perf_counter()
    run = Run(
        Problem(scenario),
        method,
        time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads or default_threads(),
        start=start,
        on_progress=on_progress,
        stop=stop or threading.Event(),
        started=started,
    )
    if not rule_out(run):
        solver(run)
        if run.profit < 0:  # serving nobody may lose less
            run.offer([])
    result = run.result()
    message = " ".join(filter(None, (result.message, explain_outcome(run))))
    return replace(result, message=message, inputs=scenario.fingerprint())


def prepare(method: str) -> Callable[[Run], None]:
    """Load a method, compiling it on its first ever use."""
    _module(method).prepare()
    return _module(method).solve


def _module(method: str) -> ModuleType:
    return importlib.import_module(f"{__name__}.{method.replace('-', '_')}")


def default_seconds(scenario: Scenario, method: str = "search") -> float:
    return 60.0 if method != "search" else 12.0 if scenario.needs_schedule else 5.0


def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 4)


def _check_settings(
    method: str, time_limit: float | None, seed: int, iterations: int | None, threads: int | None
) -> None:
    if method not in METHODS:
        raise InputError(f'The method "{method}" is unknown; choose one of {", ".join(METHODS)}.')
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"The time limit must be a number of seconds above 0, not {time_limit}.")
    if seed < 0:
        raise InputError(f"The seed must be 0 or more, not {seed}.")
    if iterations is not None and iterations < 1:
        raise InputError(f"The number of iterations must be 1 or more, not {iterations}.")
    if threads is not None and not 1 <= threads <= 64:
        raise InputError(f"The number of threads must be from 1 to 64, not {threads}.")
