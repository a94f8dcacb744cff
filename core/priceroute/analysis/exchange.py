"""The solved points of a sweep, which try each other's plans.

A plan stays valid and earns no less with more vehicles, larger vehicles, cheaper driving or cheaper depots. Every
better plan is passed on until no neighbour gains from it, so profit is monotone in those four at all times, however
little was searched and wherever the sweep is stopped.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from priceroute.analysis.comparison import average_change, carried_over, unit_costs
from priceroute.analysis.parameters import OF_UNIT_COSTS, vary
from priceroute.model.costing import evaluate
from priceroute.model.plan import Plan
from priceroute.model.result import Result, judge
from priceroute.model.scenario import Scenario

_CACHED_CUSTOMERS = 200_000

Depots = tuple[str, ...]  # the ids of those that are open, in the scenario's order


@dataclass(frozen=True)
class Point:
    """A result with its costing cut down to the headline figures, so that many are cheap to send and to keep."""

    values: dict[str, float]
    outline: Result  # without its costing
    profit: float | None
    open_depots: Depots = ()
    served: int = 0
    average_markup: float | None = None
    average_change: float | None = None
    turnover: float = 0.0  # margin and costs together: a measure of size that, unlike profit, is never near 0
    by_depots: dict[Depots, float] = field(default_factory=dict)  # the best profit seen with each set; -inf for no plan
    searched: tuple[tuple[Depots, float], ...] = ()  # how each search here ended

    @classmethod
    def of(cls, values: dict[str, float], result: Result) -> Self:
        costing, outline = result.costing, replace(result, costing=None)
        if costing is None:
            return cls(values, outline, None)
        depots = tuple(depot.id for depot in costing.open_depots)
        figures = len(costing.stops), costing.average_markup, average_change(costing)
        turnover = abs(costing.margin) + (costing.margin - costing.profit)
        seen = {depots: costing.profit}
        return cls(values, outline, costing.profit, depots, *figures, turnover, seen, tuple(seen.items()))

    @property
    def plan(self) -> Plan:
        return self.outline.plan

    def unfold(self, swept: Scenario) -> tuple[Scenario, Result]:
        """This point's own scenario and full result, given the scenario that was swept."""
        scenario = vary(swept, self.values)
        costing = None if self.profit is None else evaluate(scenario, self.plan)
        return scenario, replace(self.outline, costing=costing)


class Exchange:
    """Points are known by their index. `positions` places each on a grid, with one whole number for each parameter."""

    def __init__(self, scenario: Scenario, positions: Sequence[Sequence[int]]) -> None:
        self.points: dict[int, Point] = {}
        self._positions = np.array(positions)
        cached = functools.lru_cache(_CACHED_CUSTOMERS // (len(scenario.customers) + 1))
        self._scenario_at = cached(lambda index: vary(scenario, self.points[index].values))

    def add(self, index: int, found: Point) -> dict[int, Point]:
        """Take in a search's outcome, and return every point that changed."""
        known = self.points.get(index)
        if known:
            best = found if _beats(found.profit, known.profit) else known
            outline = replace(best.outline, seconds=known.outline.seconds + found.outline.seconds)
            evidence = _best_of(known.by_depots, found.by_depots)
            found = replace(best, outline=outline, by_depots=evidence, searched=known.searched + found.searched)
        self.points[index] = found
        for neighbour in self.neighbours(index):
            self._try_plan(neighbour, index)
        changed, waiting = {index}, [index]
        while waiting:
            source = waiting.pop()
            gained = [neighbour for neighbour in self.neighbours(source) if self._try_plan(source, neighbour)]
            changed.update(gained)
            waiting.extend(gained)
        return {each: self.points[each] for each in changed}

    def neighbours(self, index: int) -> list[int]:
        """The solved points with no other solved point between them and this one, nearest first."""
        others = np.array([other for other in sorted(self.points) if other != index], dtype=int)
        offsets = self._positions[others] - self._positions[index]
        order = np.argsort(np.abs(offsets).sum(axis=1), kind="stable")
        others, offsets = others[order], offsets[order]
        nearest = []
        while len(others):
            nearest.append(int(others[0]))
            in_sight = (offsets * offsets[0] < offsets[0] ** 2).any(axis=1)
            others, offsets = others[in_sight], offsets[in_sight]
        return nearest

    def plan_for(self, source: int, target: int) -> Plan:
        """One solved point's plan, in the terms of another."""
        offered = self.points[source]
        if not offered.values.keys() & OF_UNIT_COSTS and not self.points[target].values.keys() & OF_UNIT_COSTS:
            return offered.plan
        return carried_over(offered.plan, unit_costs(self._scenario_at(source)), self._scenario_at(target))

    def _try_plan(self, source: int, target: int) -> bool:
        offered, held = self.points[source], self.points[target]
        if offered.profit is None or (held.profit is not None and offered.plan == held.plan):
            return False
        plan = self.plan_for(source, target)
        costing = evaluate(self._scenario_at(target), plan)
        rounding = 0 if plan is offered.plan else 1e-12 * held.turnover  # or a restated plan could gain on every trip
        if costing.violations or not _beats(costing.profit - rounding, held.profit):
            return False
        status, bound = judge(costing.profit, math.inf if held.outline.bound is None else held.outline.bound)
        result = replace(held.outline, status=status, bound=bound, plan=plan, costing=costing, message="")
        better = Point.of(held.values, result)
        self.points[target] = replace(better, by_depots=held.by_depots | better.by_depots, searched=held.searched)
        return True


def _best_of(these: dict[Depots, float], those: dict[Depots, float]) -> dict[Depots, float]:
    return these | {depots: max(profit, these.get(depots, profit)) for depots, profit in those.items()}


def _beats(profit: float | None, other: float | None) -> bool:
    return profit is not None and (other is None or profit > other)
