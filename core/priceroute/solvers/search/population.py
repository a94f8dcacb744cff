"""The plans kept alive. Each child competes with its own parent first, which keeps them different."""

import math
from collections import defaultdict

import numpy as np

from priceroute.solvers.search.attempt import Attempt, DepotSet, Layout, prices_for, used_depots, whole_routes, without
from priceroute.solvers.search.task import Task
from priceroute.solvers.search.team import Team

_MOST_LINES = 30
_WINDOW = 1.0  # how far a line may lag at the start, in `stop_cost` for each square root of the customers
_WIDTH = 0.27  # lines at the start, for each square root of the iterations per customer


class Population:
    def __init__(self, team: Team) -> None:
        self.team = team
        self.lines: dict[int, Attempt] = {}
        self._founded = 0
        per_customer = team.budget.expected / team.territory.size
        self._first_size = float(np.clip(_WIDTH * math.sqrt(per_customer), 1, _MOST_LINES))

    @property
    def room(self) -> int:
        """How many plans are kept: many at first, and one by the end."""
        return max(round(self._first_size ** (1 - min(self.team.budget.progress, 1) ** 2)), 1)

    @property
    def best_profit(self) -> float:
        return max(attempt.profit for attempt in self.lines.values())

    def choose(self) -> int:
        """The better of two random lines."""
        lines = list(self.lines)
        pair = [lines[index] for index in self.team.random.integers(len(lines), size=2)]
        return max(pair, key=lambda line: self.lines[line].profit)

    def choose_leader(self) -> int:
        """The best line, or half of the time the best with another layout: the better of two drawn."""
        leaders: dict[Layout, int] = {}
        for line, attempt in sorted(self.lines.items(), key=lambda item: -item[1].profit):
            leaders.setdefault(attempt.layout, line)
        best, *others = leaders.values()
        if not others or self.team.random.random() < 0.5:
            return best
        return others[self.team.random.integers(len(others), size=2).min()]

    def absorb(self, task: Task, child: Attempt) -> None:
        current = None if task.line is None else self.lines.get(task.line)
        if task.parent and current and current is not task.parent and child.profit > task.parent.profit:
            child = max(child, self._merge(current, task.parent, child), key=lambda attempt: attempt.profit)
        founds_line = True
        if task.line is not None and current and current.layout == child.layout:
            self.lines[task.line], child = (child, current) if child.profit >= current.profit else (current, child)
            founds_line = len(self.lines) < self.room  # the loser lives on where there is room to spare
        if founds_line:
            self.lines[self._founded] = child
            self._founded += 1
        self._cull()

    def _merge(self, current: Attempt, parent: Attempt, child: Attempt) -> Attempt:
        """Repeat on `current`, which another thread improved meanwhile, what `child` changed in `parent`."""
        differs = parent.before != child.before
        changed = differs | whole_routes(parent.before, differs)
        changed |= whole_routes(child.before, changed)
        before = np.where(changed, child.before, without(current.before, changed))
        depots = current.depots - (parent.depots - child.depots) | used_depots(before) or child.depots
        levels = np.where(parent.levels == child.levels, current.levels, child.levels)
        return self.team.appraise(
            Attempt(before, prices_for(depots, current.prices), levels, penalties=child.penalties)
        )

    def _cull(self) -> None:
        """Keep the best lines, without repeats or laggards. One layout fills the room only if no other wants it."""
        room, territory, progress = self.room, self.team.territory, min(self.team.budget.progress, 1)
        window = _WINDOW * territory.instance.stop_cost * math.sqrt(max(territory.size, 100))
        floor = self.best_profit - window * (1 - 0.8 * progress)
        seen: set[DepotSet] = set()
        profits: defaultdict[Layout, list[float]] = defaultdict(list)
        favoured: list[int] = []
        surplus: list[int] = []
        for line, attempt in sorted(self.lines.items(), key=lambda item: -item[1].profit):
            alike = profits[attempt.layout]
            # A set of depots takes long to show its worth, so its best line may lag in the first half of a run.
            if attempt.profit < floor and (attempt.depots in seen or progress > 0.5):
                continue
            seen.add(attempt.depots)
            if not (alike and math.isclose(attempt.profit, alike[-1])):
                alike.append(attempt.profit)
                (favoured if len(alike) <= max(3, room // 4) else surplus).append(line)
        self.lines = {line: self.lines[line] for line in (favoured + surplus)[:room]}
