"""The search on the keys of format 2."""

import numpy as np
import pytest

from priceroute import solve
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.model.problem import Problem
from priceroute.solvers import prepare
from priceroute.solvers.run import Run
from priceroute.solvers.search.territory import Territory
from tests.support.brute_force import best_profit
from tests.support.checker import check
from tests.support.seeds import seeds
from tests.support.tiny import business_scenario

TOWN = generate(60, 5, seed=2, today=True)


def search_alone(scenario, iterations):
    """Without the quick proofs that `solve` tries first."""
    run = Run(Problem(scenario), "search", np.inf, iterations)
    prepare("search")(run)
    run.offer([])
    return run.result()


def with_barred(scenario, barred):
    return scenario.replace(distance_matrix=np.where(barred, None, Distances(scenario).matrix()).tolist())


def serving_all(scenario):
    return scenario.replace(customers=[customer.replace(status="serve") for customer in scenario.customers])


def todays(scenario, open_depots):
    depots = [d.replace(status="open" if d.id in open_depots else "closed") for d in scenario.depots]
    return serving_all(scenario).replace(depots=depots, pricing=scenario.pricing.replace(price_changes=[0]))


def test_it_equals_brute_force():
    for seed in seeds(80):
        scenario = business_scenario(seed)
        best = pytest.approx(best_profit(scenario), abs=1e-6)
        assert any(search_alone(scenario, count).profit == best for count in (1_000, 30_000)), seed


def test_the_reference_checker_accepts_its_plans():
    for scenario in (TOWN, *map(business_scenario, range(80, 110))):
        if (result := solve(scenario, iterations=500)).costing:
            assert check(scenario, result) == pytest.approx(result.profit)


def test_each_step_holds_every_customers_best_offer_though_all_differ():
    instance = Territory(Problem(generate(2_500, 2, today=True, steep=True))).instance
    offered = np.arange(instance.offer_load.shape[1]) < instance.customers["offer_count"][:, None]
    assert 20 < len(instance.step_price) <= 48
    for step, price in enumerate(instance.step_price):
        best = np.where(offered, instance.offer_margin - price * instance.offer_load, -np.inf).max(axis=1)
        assert np.allclose(instance.step_margin[:, step] - price * instance.step_load[:, step], best)
    assert np.array_equal(instance.step_load[:, -1], instance.offer_load[:, 0])


def test_todays_plan_serves_all_from_the_open_depots_and_its_routes_ignore_the_margin():
    today = todays(TOWN, {"D1", "D3"})
    dearer = today.replace(pricing=today.pricing.replace(w=50))  # every sale loses money
    first, second = (solve(scenario, iterations=10_000).costing for scenario in (today, dearer))
    assert not first.unserved
    assert {depot.id for depot in first.open_depots} == {"D1", "D3"}
    assert {stop.change for stop in first.stops} == {0}
    assert second.margin < 0
    assert second.distance == pytest.approx(first.distance, rel=0.01)


@pytest.mark.parametrize("cost_per_distance", [0, 1])
def test_it_serves_all_when_most_legs_are_barred(cost_per_distance):
    scenario = with_barred(serving_all(TOWN), np.random.default_rng(0).random((65, 65)) < 0.8)
    scenario = scenario.replace(fleet=scenario.fleet.replace(cost_per_distance=cost_per_distance))
    assert solve(scenario, iterations=20_000).status == "feasible"


def test_barring_legs_that_a_good_plan_does_not_drive_costs_little():
    free = solve(TOWN, iterations=20_000)
    apart = Distances(TOWN).matrix()
    barred = apart > np.sort(apart)[:, [8]]  # so most customers are reached only through others
    node = {place.id: number for number, place in enumerate(TOWN.places)}
    for route in free.plan.routes:
        path = [node[route.depot], *(node[stop.customer] for stop in route.stops)]
        barred[path, np.roll(path, -1)] = False
    assert solve(with_barred(TOWN, barred), iterations=40_000).profit == pytest.approx(free.profit, rel=0.02)


def test_an_island_gets_its_own_depot_however_dear():
    scenario = serving_all(generate(80, 12, today=True))
    scenario = scenario.replace(depots=[scenario.depots[0].replace(fixed_cost=1e5), *scenario.depots[1:]])
    island = np.isin(np.arange(92), [0, 20, 30, 40])
    result = solve(with_barred(scenario, island[:, None] != island), iterations=3_000)
    assert scenario.depots[0] in result.costing.open_depots
