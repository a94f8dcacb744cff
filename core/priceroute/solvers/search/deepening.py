"""Slow anneals of the whole best plan. Short ones and packing do little for long routes, or for many zones' levels."""

import math

import numpy as np

from priceroute.solvers.search.kernels.instance import NOBODY
from priceroute.solvers.search.population import Population
from priceroute.solvers.search.task import Cooling, Task
from priceroute.solvers.search.team import Team

_STOPS, _SHARE = (9, 18), 0.75  # over these stops a route, they rise to this share of what is left of a run
_ZONED_FROM, _ZONED_SHARE = 0.35, 0.35


class Deepener:
    def __init__(self, team: Team) -> None:
        self.budget, self.territory = team.budget, team.territory
        self._is_zoned = team.territory.problem.zone_count > 0
        self._due = _ZONED_FROM if self._is_zoned else 0.25 if team.territory.optional else 0.03
        self._deepened = 0

    def deepen(self, population: Population) -> Task | None:
        """Once a thread."""
        budget, size = self.budget, self.territory.size
        if self._deepened >= budget.lanes or budget.progress < self._due:
            return None
        self._deepened += 1
        line, parent = max(population.lines.items(), key=lambda item: item[1].profit)
        stops = np.count_nonzero(parent.before != NOBODY) / max(len(parent.layout), 1)
        share = max(np.interp(stops, _STOPS, (0, _SHARE)), _ZONED_SHARE * self._is_zoned) * (1 - budget.progress)
        iterations, seconds = share * budget.expected / budget.lanes, math.inf
        if iterations < (1_000 if budget.run.start else 200) * size:  # it would not catch up with the plan it melts
            return None
        if budget.by_clock:  # the clock sets the pace, however quick this machine is
            iterations, seconds = 4 * iterations, share * budget.run.time_limit
        hot = 0.3 if self._is_zoned and self._deepened % 2 else 0.7  # the cooler keeps the routes found without zones
        cooling = Cooling(int(min(iterations, 5_000 * size)), hot, 0.04, seconds, strict=True)
        return Task(parent, np.ones(size, bool), cooling, parent=parent, line=line)
