"""Engine calls in the form that a worker runs: each takes `report` and `stop`."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers import prepare, solve

Report = Callable[[Any], None]


class Moment(NamedTuple):
    seconds: float
    profit: float | None
    bound: float | None


@dataclass(frozen=True)
class Progress:
    """A solve's best result so far, and how profit and bound got there."""

    result: Result
    history: tuple[Moment, ...]


def solve_task(scenario: Scenario, method: str, *, report: Report, stop: threading.Event, **settings: Any) -> Progress:
    """`solve`, reporting and returning `Progress`. Submit it with `latest_only`."""
    history: list[Moment] = []

    def progress(result: Result) -> Progress:
        history.append(Moment(result.seconds, result.profit, result.bound))
        return Progress(replace(result, trace=()), tuple(history))

    return progress(solve(scenario, method, on_progress=lambda best: report(progress(best)), stop=stop, **settings))


def resolve_seconds(scenario: Scenario, start: Plan | None) -> float:
    """How long to search after a control moved. Someone is waiting, so it grows more slowly than the scenario."""
    warm = 0.5 * math.sqrt(max(len(scenario.customers) / 125, 1))
    return warm if start and start.routes else 2 * warm


def bound_task(scenario: Scenario, plan: Plan, time_limit: float, *, report: Report, stop: threading.Event) -> float:
    """A proven upper bound on profit, reporting each better one."""
    from priceroute.solvers.bound import upper_bound

    return upper_bound(scenario, time_limit, plan=plan, stop=stop, on_bound=report)


def load_solver(name: str, **_: Any) -> None:
    """Load a method, or "bound"."""
    if name == "bound":
        from priceroute.solvers import bound

        bound.prepare()
    else:
        prepare(name)


def do_nothing(**_: Any) -> None:
    """Submitted for the sake of the loading that comes before any job."""
