"""The default method: a population of plans, changed in large steps and mended by ruin-and-recreate annealing."""

import math
from functools import cache

from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.solvers.collector import collector_paused
from priceroute.solvers.run import Run
from priceroute.solvers.search.breeding import Breeder
from priceroute.solvers.search.depot_choice import choose_depots, opening_guess
from priceroute.solvers.search.guide import Guide
from priceroute.solvers.search.population import Population
from priceroute.solvers.search.recombination import Recombiner
from priceroute.solvers.search.task import Cooling
from priceroute.solvers.search.team import Team
from priceroute.solvers.search.territory import Territory


@cache
def prepare() -> None:
    """Solving a tiny scenario compiles every kernel, or loads it from the cache."""
    one_barred = [[None if (row, column) == (2, 3) else 1 for column in range(8)] for row in range(8)]
    solve(Run(Problem(generate(6, 2).replace(distance_matrix=one_barred)), "search", math.inf, iterations=50))


def solve(run: Run) -> None:
    problem = run.problem
    with collector_paused():
        start = problem.to_tours(run.start) if run.start else []
    if start and run.offer(start) and run.remaining < run.elapsed:  # no time to prepare and hand in another
        return
    if not problem.offer_count.any() or problem.forced_closed.all() or problem.vehicles == 0 or run.stop.is_set():
        return
    territory = Territory(problem)
    with Team(run, territory) as team:
        guide = Guide(territory, team.budget, team.random)
        breeder, population, recombiner = Breeder(team, guide), Population(team), Recombiner(team)
        if start:
            depots = territory.always_open | {tour.depot for tour in start}
            team.begin(breeder.found(depots, territory.from_tours(start)))
        guess = opening_guess(guide)
        if not start:
            team.begin(breeder.found(guess)._replace(cooling=Cooling(0)))  # something to show at once
            population.absorb(*team.collect())
        if not team.budget.interrupted():
            team.begin(breeder.found(choose_depots(guide, guess)))
        while team.pending:
            task, attempt = team.collect()
            population.absorb(task, attempt)
            recombiner.note(task, attempt)
            if second_chance := breeder.persist(population, task, attempt):
                team.begin(second_chance)
            while team.has_room and team.budget.progress < 1:
                team.begin(breeder.deepen(population) or recombiner.recombine(population) or breeder.breed(population))
