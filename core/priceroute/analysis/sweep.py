"""Solve a scenario at many values of its parameters, on threads, processes or a cluster."""

import itertools
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from priceroute.analysis.comparison import carried_over, unit_costs
from priceroute.analysis.effort import Effort, search_threads
from priceroute.analysis.exchange import Depots, Exchange, Point
from priceroute.analysis.in_order import run_in_order
from priceroute.analysis.parameters import MAX_POINTS, OF_UNIT_COSTS, Axis, vary
from priceroute.analysis.ties import contenders, search_noise
from priceroute.model.costing import evaluate
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_ROUNDS = 2

Grid = Mapping[tuple[int, ...], dict[str, float]]  # each point's position, and the parameters' values there


@dataclass(frozen=True)
class Update:
    """A search has ended. `changed` has the points that are new or better known, by their index in the grid.

    `total` grows at the end, while sets of depots are set against each other.
    """

    done: int
    total: int
    changed: dict[int, Point]


class ExecutorLostError(InputError):
    """The sweep's workers are gone, or keep failing. `points` has those that were solved until then."""

    points: Sequence[Point] = ()


def sweep(
    scenario: Scenario,
    axes: Sequence[Axis],
    effort: Effort | None = None,
    *,
    start: Plan | None = None,
    executor: Executor | None = None,
    report: Callable[[Update], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Point]:
    """Every combination of the axes' values, the last axis changing fastest. After a stop, those that were solved."""
    grid = make_grid(scenario, axes)
    return solve_grid(scenario, grid, effort or Effort(), start=start, executor=executor, report=report, stop=stop)


def make_grid(scenario: Scenario, axes: Sequence[Axis]) -> Grid:
    """The points of a sweep. A fault in the axes is raised here, before any work is done."""
    names = [axis.name for axis in axes]
    if not names or len(set(names)) < len(names):
        raise InputError("Vary at least one parameter, and each only once.")
    count = math.prod(len(axis.values) for axis in axes)
    if count > MAX_POINTS:
        raise InputError(f"This sweep has {count:,} points; the limit is {MAX_POINTS:,}. Use fewer values.")
    for corner in itertools.product(*((min(axis.values), max(axis.values)) for axis in axes)):
        vary(scenario, dict(zip(names, corner, strict=True)))
    return {
        position: {axis.name: axis.values[step] for axis, step in zip(axes, position, strict=True)}
        for position in itertools.product(*(range(len(axis.values)) for axis in axes))
    }


def solve_grid(
    scenario: Scenario,
    grid: Grid,
    effort: Effort,
    *,
    settle_depots: bool = True,
    start: Plan | None = None,
    executor: Executor | None = None,
    report: Callable[[Update], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Point]:
    """Search each point twice with half the effort: first from `start`, then from what its neighbours found.

    With `settle_depots`, a point is then searched with each set of depots that contends next to it, for as far as that
    set keeps up, in at most as many searches as there are points.
    """
    stop = stop or threading.Event()
    positions, values = list(grid), list(grid.values())
    exchange = Exchange(scenario, positions)
    order = sorted(range(len(grid)), key=lambda index: _fineness(positions[index]))
    done, total = 0, _ROUNDS * len(grid)
    # Only threads can share the event. Another executor's leftover tasks end when its owner shuts it down.
    search = partial(_search_point, scenario, stop=None if executor else stop)

    def run(runner: Executor, cases: Sequence[_Case], turn: int) -> None:
        nonlocal done
        seeded = replace(effort, seed=effort.seed + turn)
        tasks = [partial(search, values[case.point], seeded, case.start, case.depots) for case in cases]
        for number, found in run_in_order(runner, tasks, stop):
            done, changed = done + 1, exchange.add(cases[number].point, found)
            if report:
                report(Update(done, max(total, done + len(cases) - number - 1), changed))

    with _keeping_points(executor, exchange, len(grid)) if executor else search_threads() as runner:
        run(runner, [_Case(index, _first_start(scenario, values[index], start)) for index in order], 0)
        if not stop.is_set():
            run(runner, [_Case(index, _second_start(exchange, index)) for index in order], 1)
        tried: set[tuple[int, Depots | None]] = set()
        while settle_depots and not stop.is_set() and (cases := _contests(exchange, tried)[: len(grid) - len(tried)]):
            tried.update((case.point, case.depots) for case in cases)
            run(runner, cases, 2)
    return _in_order(exchange.points)


def points_so_far(updates: Iterable[Update]) -> list[Point]:
    """What a sweep would return if it ended after these updates."""
    return _in_order({index: point for update in updates for index, point in update.changed.items()})


def _in_order(points: Mapping[int, Point]) -> list[Point]:
    return [points[index] for index in sorted(points)]


@contextmanager
def _keeping_points(executor: Executor, exchange: Exchange, total: int) -> Iterator[Executor]:
    try:
        yield executor
    except InputError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}".rstrip(":. ")[:200]
        lost = ExecutorLostError(
            f"The sweep's workers were lost ({cause}), with {len(exchange.points):,} of {total:,} points solved. "
            "Check that they are running and have enough memory, and run it again."
        )
        lost.points = _in_order(exchange.points)
        raise lost from error


class _Case(NamedTuple):
    point: int
    start: Plan | None
    depots: Depots | None = None  # if given, these must open and no others may


def _search_point(
    swept: Scenario,
    values: dict[str, float],
    effort: Effort,
    start: Plan | None,
    depots: Depots | None,
    stop: threading.Event | None,
) -> Point:
    scenario = vary(swept, values)
    if depots is None:
        return Point.of(values, effort.search(scenario, start, stop, share=1 / _ROUNDS))
    forced = [depot.with_status("open" if depot.id in depots else "closed") for depot in scenario.depots]
    found = effort.search(scenario.replace(depots=forced), start, stop, share=1 / _ROUNDS)
    # What was proven or said with the depots forced does not hold without that.
    costing = evaluate(scenario, found.plan) if found.costing else None
    point = Point.of(
        values, Result("feasible" if costing else "no_plan", "search", found.plan, costing, None, found.seconds)
    )
    return replace(point, by_depots={depots: -math.inf if found.profit is None else found.profit} | point.by_depots)


def _contests(exchange: Exchange, tried: set[tuple[int, Depots | None]]) -> list[_Case]:
    """Each set of depots that contends at one point and not yet at its neighbour, to be searched there."""
    noise = search_noise(list(exchange.points.values()))
    contending = {index: contenders(point, noise) for index, point in sorted(exchange.points.items())}
    sources = {
        (index, depots): neighbour
        for index, own in contending.items()
        for neighbour in exchange.neighbours(index)
        for depots in contending[neighbour]
        if own and depots not in own and (index, depots) not in tried
    }
    cases = []
    for (index, depots), neighbour in sources.items():
        with_them = [at for at in contending if exchange.points[at].open_depots == depots] or [neighbour]
        source = neighbour if neighbour in with_them else min(with_them, key=lambda at: abs(at - index))
        cases.append(_Case(index, exchange.plan_for(source, index), depots))
    return cases


def _first_start(scenario: Scenario, values: dict[str, float], start: Plan | None) -> Plan | None:
    costs = {name: value for name, value in values.items() if name in OF_UNIT_COSTS}
    return carried_over(start, unit_costs(scenario), vary(scenario, costs)) if start and costs else start


def _fineness(position: tuple[int, ...]) -> float:
    """Sorts every 16th point before every 8th and so on, so that a curve's outline shows first."""
    return -min((step & -step or math.inf for step in position), default=0)


def _second_start(exchange: Exchange, index: int) -> Plan | None:
    """A neighbour's plan with other depots, since that is what a short search most often misses; else its own."""
    own = exchange.points[index]
    planned = [n for n in exchange.neighbours(index) if exchange.points[n].profit is not None]
    rivals = [n for n in planned if exchange.points[n].open_depots != own.open_depots or own.profit is None]
    if rivals:
        return exchange.plan_for(rivals[0], index)
    return None if own.profit is None else own.plan
