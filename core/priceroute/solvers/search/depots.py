"""The choice of depots: short trials of the sets that look best, then a race among the best of those."""

import heapq
import math

import numpy as np

from priceroute.solvers.search.annealer import Cooling
from priceroute.solvers.search.attempt import Attempt
from priceroute.solvers.search.budget import Share
from priceroute.solvers.search.construction import adapt
from priceroute.solvers.search.guide import DepotSet, Guide
from priceroute.solvers.search.team import Task, Team
from priceroute.solvers.search.tuning import P


def try_depot_sets(team: Team, guide: Guide, tried: dict[DepotSet, Attempt], effort: float, share: Share) -> None:
    """Add to `tried`, most promising first. A set's promise is its estimate, corrected by a tried neighbour's."""
    queue: list[tuple[float, int, DepotSet, DepotSet]] = []
    expanded: set[DepotSet] = set()
    territory = team.territory
    while not share.is_spent():
        ranked = sorted(tried, key=lambda d: -tried[d].profit)
        for parent in [d for d in ranked[: P("elite", 4)] if d not in expanded][:1] or (
            [] if queue else [d for d in ranked if d not in expanded][:1]
        ):
            expanded.add(parent)
            own = guide.forecast(parent)
            for closing, opening in guide.changes(parent):
                child = parent - closing | opening
                if child and child not in tried and not share.is_spent():
                    cutoff = own.profit - P("cut", 1.0) * territory.instance.stop_cost * territory.size**0.75
                    f = guide.forecast(child, own.prices, cutoff)
                    promise = f.profit + (
                        tried[parent].profit - own.profit if tried[parent].profit > -math.inf else -1e18
                    )
                    heapq.heappush(queue, (-promise, len(guide.known) + len(queue), child, parent))
        batch: dict[DepotSet, Task] = {}
        while queue and len(batch) < team.budget.lanes:
            _, _, child, parent = heapq.heappop(queue)
            if child not in tried and child not in batch:
                attempt, focus = adapt(territory, tried[parent], guide.forecast(child).prices)
                if territory.size <= P("whole", 300):
                    focus = np.arange(territory.size)
                batch[child] = Task(attempt, Cooling(int(effort * len(focus)), P("th", 0.3), P("tc", 0.02)), focus)
        if not batch and len(expanded) == len(tried):
            return
        tried.update(zip(batch, team.improve(list(batch.values())), strict=True))


def race(team: Team, attempts: list[Attempt]) -> None:
    budget = team.budget
    per = budget.left / team.territory.size
    fields = [8, 4, 2] if per > P("r8", 4000) else [4, 2] if per > P("r4", 1000) else [2]
    for index, field in enumerate(fields):
        attempts = sorted(attempts, key=lambda a: -a.profit)[:field]
        runners = (attempts * field)[: max(field, budget.lanes)]
        fraction = 1 if field == 2 else P("f8", 0.25) if field == 8 else P("f4", 0.35)
        its = int(budget.left * fraction / len(runners))
        cooling = Cooling(its, P("hot", 0.5), P("cold", 0.01))
        if field == 2 and budget.by_clock:
            runners = runners[: budget.lanes]
            cooling = Cooling(
                (budget.allowed - budget.spent) // len(runners),
                P("hot", 0.5),
                P("cold", 0.01),
                budget.seconds_left + 1e-9,
            )
        attempts = team.improve([Task(a, cooling) for a in runners])
        if P("log", 0):
            print(round(team.run.elapsed, 2), its, [(sorted(a.depots)[:6], round(a.profit, 1)) for a in attempts])
