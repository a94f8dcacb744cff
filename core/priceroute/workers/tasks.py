"""Engine calls in the form that a worker runs: each takes `report` and `stop`."""

import math
import threading
import time
import weakref
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from priceroute.analysis.today.advice import Advice, advise
from priceroute.analysis.today.baseline import as_today, solve_today
from priceroute.model.costing import evaluate
from priceroute.model.plan import Plan, Route, Stop
from priceroute.model.result import Result, is_telling
from priceroute.model.scenario import Scenario
from priceroute.solvers import METHODS, prepare, solve
from priceroute.solvers.needs import kernels_for

Report = Callable[[Any], None]
TODAY = "today"  # in place of a method: the search, for today's plan


class Moment(NamedTuple):
    seconds: float
    profit: float | None
    bound: float | None


@dataclass(frozen=True)
class Progress:
    """A solve's best result so far, and how profit and bound got there."""

    result: Result
    history: tuple[Moment, ...]


@dataclass(eq=False)
class Sketch:
    """`Progress` as it leaves a worker: the routes without their costing, which takes longer to send than to redo."""

    bare: Result
    routes: (
        list[tuple[str, list[str], list[float], *tuple[Any, ...]]] | None
    )  # then what follows the stops in a `Route`
    history: tuple[Moment, ...]
    _costed: Progress | None = field(default=None, init=False)

    @classmethod
    def of(cls, result: Result, history: list[Moment]) -> "Sketch":
        routes = [
            (r.depot, [s.customer for s in r.stops], [s.markup for s in r.stops], r.fleet, r.day)
            for r in result.plan.routes
        ]
        bare = replace(result, plan=Plan(), costing=None, trace=())
        return cls(bare, routes if result.costing else None, tuple(history))

    def costed(self, scenario: Scenario, method: str) -> Progress:
        if self._costed is None:
            result = self.bare
            if self.routes is not None:
                plan = Plan(
                    tuple(
                        Route(depot, tuple(map(Stop, ids, markups)), *rest)
                        for depot, ids, markups, *rest in self.routes
                    )
                )
                costing = evaluate(_as_today(scenario) if method == TODAY else scenario, plan)
                result = replace(result, plan=plan, costing=costing)
            self._costed = Progress(result, self.history)
        return self._costed


_todays: dict[int, Scenario] = {}


def _as_today(scenario: Scenario) -> Scenario:
    """Worked out once for all of a solve's sketches, and kept for as long as the scenario lives."""
    if (key := id(scenario)) not in _todays:
        _todays[key] = as_today(scenario).model_copy()  # never the scenario itself, which would then live for ever
        weakref.finalize(scenario, _todays.pop, key, None)
    return _todays[key]


def solve_task(scenario: Scenario, method: str, *, report: Report, stop: threading.Event, **settings: Any) -> Sketch:
    """`solve`, reporting and returning a `Sketch`. Submit it with `latest_only`."""
    history: list[Moment] = []

    def sketch(result: Result) -> Sketch:
        history.append(Moment(result.seconds, result.profit, result.bound))
        return Sketch.of(result, history)

    settings |= {"on_progress": lambda best: report(sketch(best)), "stop": stop}
    return sketch(solve_today(scenario, **settings) if method == TODAY else solve(scenario, method, **settings))


def advise_task(scenario: Scenario, *, report: Report, stop: threading.Event, **settings: Any) -> Advice:
    return advise(scenario, stop=stop, **settings)


def resolve_seconds(scenario: Scenario, start: Plan | None) -> float:
    """How long to search while someone waits. It grows far more slowly than the scenario: longer searches follow."""
    warm = 0.2 * max(len(scenario.customers) / 100, 1) ** 0.35
    return warm if start and start.routes else max(1.5 * warm, 0.7)


def improve_seconds(scenario: Scenario) -> float:
    """How long the first of those searches takes."""
    return 3 * math.sqrt(max(len(scenario.customers) / 125, 1))


def bound_task(
    scenario: Scenario, result: Result, usual: float, longest: float, *, report: Report, stop: threading.Event
) -> float:
    """A proven upper bound on profit, reporting each better one. Past `usual` seconds it works only until it tells."""
    from priceroute.solvers.bound import upper_bound

    began, enough, bounds = time.monotonic(), threading.Event(), [math.inf]

    def keep(bound: float) -> None:
        bounds.append(bound)
        report(bound)

    def watch() -> None:
        while not (enough.is_set() or stop.wait(0.1)):
            if time.monotonic() - began > usual and is_telling(result.with_bound(bounds[-1])):
                break
        enough.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return upper_bound(scenario, longest, plan=result.plan, stop=enough, on_bound=keep)
    finally:
        enough.set()


def with_kernels(needs: tuple[str, ...], arguments: Iterable[Any]) -> tuple[str, ...]:
    """What a job needs, with the kernels of each scenario that it searches. Else they would compile in mid-job."""
    return tuple(dict.fromkeys([*needs, *_kernels_in(list(arguments))])) if "search" in needs else needs


def _kernels_in(value: Any) -> list[str]:
    if isinstance(value, Scenario):
        return [kernels_for(value), *["week"] * any(customer.depot_today for customer in value.customers)]
    return [name for each in value for name in _kernels_in(each)] if type(value) in (list, tuple) else []


def load_solver(name: str, **_: Any) -> None:
    """Load a method, or "bound", or one of the search's further sets of kernels: "rules" or "week"."""
    if name == "bound":
        from priceroute.solvers import bound

        bound.prepare()
    elif name in METHODS:
        prepare(name)
    else:
        from priceroute.solvers.search import KERNELS

        KERNELS[name]()


def do_nothing(**_: Any) -> None:
    """Submitted for the sake of the loading that comes before any job."""
