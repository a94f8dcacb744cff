"""The default method: a population of plans, changed in large steps and mended by ruin-and-recreate annealing."""

import math
from functools import cache
from time import perf_counter

from priceroute.generator import generate
from priceroute.model.problem import Problem, Tour
from priceroute.solvers.collector import collector_paused
from priceroute.solvers.needs import kernels_for
from priceroute.solvers.run import Run
from priceroute.solvers.search import week
from priceroute.solvers.search.breeding import Breeder
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.deepening import Deepener
from priceroute.solvers.search.depot_choice import choose_depots, opening_guess
from priceroute.solvers.search.guide import Guide
from priceroute.solvers.search.population import Population
from priceroute.solvers.search.recombination import Recombiner
from priceroute.solvers.search.task import Cooling
from priceroute.solvers.search.team import Team
from priceroute.solvers.search.territory import Territory

_UNZONED_SHARE, _UNZONED_FROM = 0.25, 1_000  # of a run that has at least so many iterations for each customer


@cache
def prepare() -> None:
    """Solving a tiny scenario compiles every kernel, or loads it from the cache."""
    one_barred = [[None if (row, column) == (2, 3) else 1 for column in range(8)] for row in range(8)]
    _search(Run(Problem(generate(6, 2).replace(distance_matrix=one_barred)), "search", math.inf, iterations=50))


@cache
def prepare_rules() -> None:
    """The same for the second set of kernels, which only hours, kinds of vehicle, zones and costs for a unit need."""
    prepare()
    scenario = generate(6, 2)
    depots = [depot.replace(unit_cost=0.1) for depot in scenario.depots]
    _search(Run(Problem(scenario.replace(depots=depots)), "search", math.inf, iterations=50))


KERNELS = {"search": prepare, "rules": prepare_rules, "week": week.prepare}


def prepare_for(run: Run) -> None:
    """Load a run's kernels, with its clock stopped. A method that runs the search as a part calls this first."""
    began = perf_counter()
    KERNELS[kernels_for(run.problem.scenario)]()
    run.started += perf_counter() - began


def solve(run: Run) -> None:
    prepare_for(run)
    _search(run)


def _search(run: Run) -> None:
    problem = run.problem
    with collector_paused():
        start = problem.to_tours(run.start) if run.start else []
    if start and run.offer(start) and run.remaining < run.elapsed:  # no time to prepare and hand in another
        return
    if not problem.offer_count.any() or problem.forced_closed.all() or problem.vehicles == 0 or run.stop.is_set():
        return
    if kernels_for(problem.scenario) == "week":
        week.search(run, start)
        return
    territory = Territory(problem)
    with Team(run, territory) as team:
        guide = Guide(territory, team.budget, team.random)
        breeder, population, recombiner = Breeder(team, guide), Population(team), Recombiner(team)
        deepener = Deepener(team)
        if start:
            team.begin(breeder.adopt(start))
        guess = opening_guess(guide)
        if not start:
            team.begin(breeder.found(guess)._replace(cooling=Cooling(0)))  # something to show at once
            population.absorb(*team.collect())
        if unzoned := _search_without_zones(team.budget):
            team.begin(breeder.adopt(unzoned))
        if not team.budget.interrupted():
            team.begin(breeder.found(choose_depots(guide, guess)))
        while team.pending:
            task, attempt = team.collect()
            population.absorb(task, attempt)
            recombiner.note(task, attempt)
            if second_chance := breeder.persist(population, task, attempt):
                team.begin(second_chance)
            while team.has_room and team.budget.progress < 1:
                team.begin(deepener.deepen(population) or recombiner.recombine(population) or breeder.breed(population))


def _search_without_zones(budget: Budget) -> list[Tour]:
    """Prices of their own make any loads fit, so this finds good depots and routes far sooner than under zones."""
    run, scenario = budget.run, budget.run.problem.scenario
    if not run.problem.zone_count or budget.expected < _UNZONED_FROM * run.problem.customer_count:
        return []
    problem = Problem(scenario.replace(customers=[customer.replace(zone=None) for customer in scenario.customers]))
    effort = math.ceil(_UNZONED_SHARE * budget.expected)
    seconds, iterations = (_UNZONED_SHARE * run.remaining, None) if budget.by_clock else (run.remaining, effort)
    unzoned = Run(problem, run.method, seconds, iterations, run.seed, run.threads, run.start, stop=run.stop)
    _search(unzoned)
    budget.spent += effort
    return run.problem.to_tours(unzoned.plan)
