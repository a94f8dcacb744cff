"""The solved points of a sweep, which try each other's plans.

A plan stays valid and earns no less with more vehicles, larger vehicles, cheaper driving or cheaper depots. Every
better plan is passed on until no neighbour gains from it, so profit is monotone in those four at all times, however
little was searched and wherever the sweep is stopped.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from priceroute.analysis.parameters import vary
from priceroute.model.costing import evaluate
from priceroute.model.plan import Plan
from priceroute.model.result import Result, judge
from priceroute.model.scenario import Scenario

_CACHED_CUSTOMERS = 200_000


@dataclass(frozen=True)
class Point:
    """A result with its costing cut down to the headline figures, so that many are cheap to send and to keep."""

    values: dict[str, float]
    outline: Result  # without its costing
    profit: float | None
    open_depots: tuple[str, ...] = ()
    served: int = 0
    average_markup: float | None = None

    @classmethod
    def of(cls, values: dict[str, float], result: Result) -> Self:
        costing, outline = result.costing, replace(result, costing=None)
        if costing is None:
            return cls(values, outline, None)
        depots = tuple(depot.id for depot in costing.open_depots)
        return cls(values, outline, costing.profit, depots, len(costing.stops), costing.average_markup)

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
            found = replace(best, outline=replace(best.outline, seconds=known.outline.seconds + found.outline.seconds))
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

    def _try_plan(self, source: int, target: int) -> bool:
        offered, held = self.points[source], self.points[target]
        if offered.profit is None or (held.profit is not None and offered.plan == held.plan):
            return False
        costing = evaluate(self._scenario_at(target), offered.plan)
        if costing.violations or not _beats(costing.profit, held.profit):
            return False
        status, bound = judge(costing.profit, math.inf if held.outline.bound is None else held.outline.bound)
        result = replace(held.outline, status=status, bound=bound, plan=offered.plan, costing=costing, message="")
        self.points[target] = Point.of(held.values, result)
        return True


def _beats(profit: float | None, other: float | None) -> bool:
    return profit is not None and (other is None or profit > other)
