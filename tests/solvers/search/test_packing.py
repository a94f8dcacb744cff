"""Packing archived routes, against trying every choice of them."""

import math
from itertools import combinations

import numpy as np
import pytest

from priceroute import evaluate
from priceroute.generator import generate
from priceroute.model.problem import Problem, Tour
from priceroute.solvers.run import Run
from priceroute.solvers.search.annealer import Annealer
from priceroute.solvers.search.archive import Archive, Route
from priceroute.solvers.search.attempt import Attempt, without
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.packing import pack_routes
from priceroute.solvers.search.task import Cooling, Task
from priceroute.solvers.search.territory import Territory


def rough_plan_and_routes(seed, customers):
    """With one markup, so that a choice of routes has one profit."""
    scenario = generate(customers, 2, seed, tight_depots=True, stops_per_route=4)
    territory = Territory(Problem(scenario.replace(pricing=scenario.pricing.replace(markups=[0.3]))))
    annealer, budget = Annealer(territory), Budget(Run(territory.problem, "search", math.inf))
    start = Attempt(np.full(territory.size, -1), np.zeros(3))
    plan, met = annealer.improve(Task(start, np.ones(territory.size, bool), Cooling(600, 3, 0.5)), seed, budget)
    best = annealer.routes_of(plan)[0]
    some = (plan.before < territory.size) & (plan.before % 3 == 0)
    own = annealer.routes_of(Attempt(without(plan.before, some), plan.prices))[0]
    met = {key: route for key, route in (best | met).items() if key not in own}
    depots = {route.depot for route in own.values()}
    return territory, [*own.values()], [route for route in met.values() if route.depot in depots]


def costing_of(territory, routes):
    tours = [Tour(route.depot, tuple((territory.customers[stop], 0) for stop in route.stops)) for route in routes]
    return evaluate(territory.problem.scenario, territory.problem.to_plan(tours))


def depots_of(routes):
    return sorted(route.depot for route in routes)


def test_it_finds_the_best_choice_of_a_few_routes():
    improved = 0
    for seed in range(12):
        territory, own, others = rough_plan_and_routes(seed, 16)
        routes = own + others[:12]
        packing = pack_routes(territory.instance, routes, len(own), np.ones(territory.size, bool), lambda: False)
        choices = (choice for choice in combinations(routes, len(own)) if depots_of(choice) == depots_of(own))
        best = max(c.profit for choice in choices if not (c := costing_of(territory, choice)).violations)
        packed = costing_of(territory, [routes[index] for index in packing.chosen])
        assert not packed.violations, seed
        assert packed.profit == pytest.approx(best), seed
        improved += best > costing_of(territory, own).profit + 1e-6
    assert improved >= 4


def test_routes_outside_the_region_stay():
    territory, own, others = rough_plan_and_routes(1, 40)
    free = np.ones(territory.size, bool)
    free[own[0].stops] = False
    chosen = pack_routes(territory.instance, own + others, len(own), free, lambda: False).chosen
    assert 0 in chosen
    assert chosen.max() >= len(own)
    assert not costing_of(territory, [(own + others)[index] for index in chosen]).violations


def test_when_stopped_it_returns_the_plan_that_it_was_given():
    territory, own, others = rough_plan_and_routes(1, 40)
    packing = pack_routes(territory.instance, own + others, len(own), np.ones(territory.size, bool), lambda: True)
    assert packing.chosen.tolist() == list(range(len(own)))


def test_the_archive_keeps_the_cheaper_order_and_the_latest_routes():
    archive = Archive(room=2)
    archive.add({(0, 1): Route(0, [1, 2, 3], 5.0), (0, 2): Route(0, [4], 1.0)})
    archive.add({(0, 1): Route(0, [2, 1, 3], 6.0, loss=0.5), (1, 2): Route(1, [4], 2.0)})
    assert archive.routes == {(0, 1): Route(0, [1, 2, 3], 5.0, 0.5), (1, 2): Route(1, [4], 2.0)}
