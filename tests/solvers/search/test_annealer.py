"""The annealer's running sums, against the costing function."""

import math

import numpy as np
import pytest

from priceroute import evaluate
from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.solvers.run import Run
from priceroute.solvers.search.annealer import Annealer
from priceroute.solvers.search.attempt import Attempt
from priceroute.solvers.search.budget import Budget
from priceroute.solvers.search.task import Cooling, Lure, Task
from priceroute.solvers.search.territory import Territory
from tests.support.tiny import operation_scenario, random_scenario


def anneal(territory, seed, cooling, before=None, lure=None):
    problem = territory.problem
    annealer = Annealer(territory)
    prices = np.append(np.where(problem.forced_closed, np.inf, 0.0), 0.0)
    levels = territory.level_values(prices).argmax(axis=1)
    start = Attempt(np.full(territory.size, -1) if before is None else before, prices, levels)
    everyone, budget = np.ones(territory.size, bool), Budget(Run(problem, "search", math.inf))
    attempt, _ = annealer.improve(Task(start, everyone, cooling, lure), seed, budget)
    if attempt.profit == -math.inf:
        return attempt, None
    tours = territory.to_tours(attempt, annealer.choose_offers(attempt, 100_000))
    return attempt, evaluate(problem.scenario, problem.to_plan(tours))


@pytest.mark.parametrize("tiny", [random_scenario, operation_scenario])
def test_the_profit_it_tracks_is_the_true_profit_on_tiny_scenarios(tiny):
    checked = 0
    for seed in range(150):
        problem = Problem(tiny(seed))
        hopeless = (problem.must_serve & (problem.offer_count == 0)).any()
        if hopeless or not problem.offer_count.any() or problem.forced_closed.all() or not problem.vehicles:
            continue
        attempt, costing = anneal(Territory(problem), seed, Cooling(300, 5, 1))
        if costing:
            unavoidable = problem.penalty.sum() + problem.depot_cost[problem.forced_open].sum()
            assert not costing.violations, seed
            assert attempt.profit - unavoidable == pytest.approx(costing.profit, abs=1e-6), seed
            checked += 1
    assert checked > 80


@pytest.mark.parametrize("customers", [80, 1_300], ids=["from a matrix", "worked out"])
def test_sums_stay_true_on_the_globe(customers):
    flat = generate(customers, 4, tight_depots=True)

    def on_globe(places):
        return [p.replace(x=None, y=None, lat=50 + p.y / 111, lon=p.x / 71) for p in places]

    scenario = flat.replace(
        coordinates="latlon",
        detour_factor=1.2,
        pricing=flat.pricing.replace(markups=[0.3]),
        depots=on_globe(flat.depots),
        customers=on_globe(flat.customers),
    )
    attempt, costing = anneal(Territory(Problem(scenario)), 0, Cooling(5_000, 1, 0.1))
    assert costing.routes
    assert not costing.violations
    assert attempt.profit == pytest.approx(costing.profit, rel=1e-9)


def test_a_lure_leaves_no_trace_in_the_profit():
    for seed in range(20):
        territory = Territory(Problem(generate(12, 3, seed, tight_depots=True, stops_per_route=3)))
        plain, _ = anneal(territory, seed, Cooling(600, 2, 0.1))
        instance = territory.instance
        false = instance._replace(depot_capacity=0.8 * instance.depot_capacity, vehicle_cost=-50.0)
        attempt, costing = anneal(territory, seed, Cooling(600, 2, 0.1), plain.before, Lure(false))
        assert not costing.violations
        assert attempt.profit == pytest.approx(costing.profit, abs=1e-6)
