"""Solve a scenario at many values of its parameters, on threads, processes or a cluster."""

import itertools
import math
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future, wait
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial

from priceroute.analysis.effort import Effort, search_threads
from priceroute.analysis.exchange import Exchange, Point
from priceroute.analysis.parameters import MAX_POINTS, Axis, vary
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan
from priceroute.model.scenario import Scenario

_ROUNDS = 2
_TRIES = 3

Grid = Mapping[tuple[int, ...], dict[str, float]]  # each point's position, and the parameters' values there


@dataclass(frozen=True)
class Update:
    """A search has ended. `changed` has the points that are new or better, by their index in the grid."""

    done: int
    total: int
    changed: dict[int, Point]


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
    start: Plan | None = None,
    executor: Executor | None = None,
    report: Callable[[Update], None] | None = None,
    stop: threading.Event | None = None,
) -> list[Point]:
    """Search each point twice with half the effort: first from `start`, then from what its neighbours found."""
    stop = stop or threading.Event()
    positions, values = list(grid), list(grid.values())
    exchange = Exchange(scenario, positions)
    order = sorted(range(len(grid)), key=lambda index: _fineness(positions[index]))
    done = itertools.count(1)
    # Only threads can share the event. Another executor's leftover tasks end when its owner shuts it down.
    search = partial(_search_point, scenario, stop=None if executor else stop)
    with nullcontext(executor) if executor else search_threads() as runner:
        for turn in range(_ROUNDS):
            if stop.is_set():
                break
            seeded = replace(effort, seed=effort.seed + turn)
            starts = [_second_start(exchange, index) if turn else start for index in order]
            tasks = [partial(search, values[index], seeded, plan) for index, plan in zip(order, starts, strict=True)]
            for number, found in _run_in_order(runner, tasks, stop):
                changed = exchange.add(order[number], found)
                if report:
                    report(Update(next(done), _ROUNDS * len(grid), changed))
    return [exchange.points[index] for index in sorted(exchange.points)]


def points_so_far(updates: Iterable[Update]) -> list[Point]:
    """What a sweep would return if it ended after these updates."""
    points = {index: point for update in updates for index, point in update.changed.items()}
    return [points[index] for index in sorted(points)]


@dataclass(frozen=True)
class DepotChange:
    """Between two neighbouring points of a curve, these depots open and close."""

    before: Point
    after: Point
    opened: tuple[str, ...]
    closed: tuple[str, ...]


def depot_changes(points: Sequence[Point]) -> list[DepotChange]:
    return [
        DepotChange(
            before,
            after,
            tuple(depot for depot in after.open_depots if depot not in before.open_depots),
            tuple(depot for depot in before.open_depots if depot not in after.open_depots),
        )
        for before, after in itertools.pairwise(point for point in points if point.profit is not None)
        if before.open_depots != after.open_depots
    ]


def _search_point(
    scenario: Scenario, values: dict[str, float], effort: Effort, start: Plan | None, stop: threading.Event | None
) -> Point:
    return Point.of(values, effort.search(vary(scenario, values), start, stop, share=1 / _ROUNDS))


def _fineness(position: tuple[int, ...]) -> float:
    """Sorts every 16th point before every 8th and so on, so that a curve's outline shows first."""
    return -min((step & -step or math.inf for step in position), default=0)


def _second_start(exchange: Exchange, index: int) -> Plan | None:
    """A neighbour's plan with other depots, since that is what a short search most often misses; else its own."""
    own = exchange.points[index]
    planned = [exchange.points[n] for n in exchange.neighbours(index) if exchange.points[n].profit is not None]
    rivals = [point for point in planned if point.open_depots != own.open_depots or own.profit is None]
    if rivals:
        return rivals[0].plan
    return None if own.profit is None else own.plan


def _run_in_order(
    executor: Executor, tasks: Sequence[Callable[[], Point]], stop: threading.Event
) -> Iterator[tuple[int, Point]]:
    """Run all at once but yield in order, so that the outcome does not depend on the workers. Lost tasks run again."""
    futures = [executor.submit(task) for task in tasks]
    for number in range(len(tasks)):
        for _ in range(_TRIES - 1):
            if not _finishes(futures[number], stop) or not _failed(futures[number]):
                break
            for later in range(number, len(tasks)):
                if _failed(futures[later]):
                    futures[later] = executor.submit(tasks[later])
        if not _finishes(futures[number], stop):
            return
        yield number, futures[number].result()


def _finishes(future: Future[Point], stop: threading.Event) -> bool:
    """False once stopped: a search that was cut short would put a false dip in the curve."""
    while not (future.done() or stop.is_set()):
        wait([future], timeout=0.1)
    return not stop.is_set()


def _failed(future: Future[Point]) -> bool:
    return future.done() and (future.cancelled() or future.exception() is not None)
