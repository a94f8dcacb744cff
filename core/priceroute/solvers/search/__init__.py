"""The default method: ruin and recreate under simulated annealing, inside a search over sets of depots."""

from functools import cache

import numpy as np

from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.solvers.run import Run
from priceroute.solvers.search.annealer import Cooling
from priceroute.solvers.search.attempt import Attempt, home_depots
from priceroute.solvers.search.construction import construct
from priceroute.solvers.search.depots import race, try_depot_sets
from priceroute.solvers.search.guide import Guide
from priceroute.solvers.search.team import Task, Team
from priceroute.solvers.search.territory import Territory
from priceroute.solvers.search.tuning import P


@cache
def prepare() -> None:
    """Solving a tiny scenario compiles every kernel, or loads it from the cache."""
    solve(Run(Problem(generate(6, 2)), "search", time_limit=np.inf, iterations=50))


def solve(run: Run) -> None:
    problem = run.problem
    start = problem.to_tours(run.start) if run.start else []
    if start:
        run.offer(start)
    if not problem.offer_count.any() or problem.forced_closed.all() or problem.vehicles == 0 or run.should_stop():
        return
    territory = Territory(problem)
    with Team(run, territory) as team:
        guide = Guide(territory, team.budget, team.random)
        first = guide.climb(guide.opening_guess(), team.budget.share(0.15))
        attempts = [construct(territory, guide.forecast(first).prices)]
        if start:
            depots = territory.always_open | {tour.depot for tour in start}
            attempts.append(Attempt(territory.from_tours(start), guide.forecast(depots).prices))
        share = team.budget.share(P("share", 0.3))
        effort = float(np.clip(team.budget.left * P("share", 0.3) / P("trials", 30) / min(territory.size, 300), 5, 300))
        cooling = Cooling(int(min(effort * territory.size, team.budget.left / 20)), P("th", 0.3), P("tc", 0.02))
        if P("log", 0):
            print(
                round(run.elapsed, 2), "effort", effort, sorted(first), len(guide.known), territory.instance.stop_cost
            )
        attempts = team.improve([Task(attempt, cooling) for attempt in attempts])
        tried = {attempt.depots: attempt for attempt in sorted(attempts, key=lambda attempt: attempt.profit)}
        try_depot_sets(team, guide, tried, effort, share)
        if P("log", 0):
            print(round(run.elapsed, 2), len(tried), team.budget.spent)
            for i, d in sorted(enumerate(tried), key=lambda x: -tried[x[1]].profit)[:10]:
                print("  ", i, sorted(d), round(tried[d].profit, 1), round(guide.known[d].profit, 1))
        race(team, list(tried.values()))
        team.hand_in(nodes=100_000)
        if P("log", 0):
            print("spent", team.budget.spent, team.best.profit, run.profit, team.best.penalties)
