"""The search under hours, kinds of vehicle, price zones and costs for a unit."""

from itertools import product

import numpy as np
import pytest

from priceroute import evaluate, solve
from priceroute.generator import generate
from priceroute.model.distances import Distances
from tests.solvers.search.test_business import search_alone
from tests.support.brute_force import best_profit
from tests.support.checker import check
from tests.support.tiny import operation_scenario

TOWN = generate(50, 4, seed=3, segments=True, zones=5, operation=True)


def with_fleets(scenario, **changes):
    first, *others = (fleet.replace(**changes) for fleet in scenario.fleets)
    return scenario.replace(fleet=first, other_fleets=others)


def with_winding_times(scenario):
    minutes = Distances(scenario).matrix()
    minutes *= np.random.default_rng(0).uniform(0.7, 2, minutes.shape)
    return scenario.replace(duration_matrix=minutes.tolist())


def test_it_equals_brute_force():
    for seed in range(200):
        scenario = operation_scenario(seed)
        best = pytest.approx(best_profit(scenario), abs=1e-6)
        assert any(search_alone(scenario, count).profit == best for count in (300, 3_000, 30_000)), seed


def test_the_reference_checker_accepts_its_plans():
    for scenario in (TOWN, with_winding_times(TOWN), generate(50, 4, today=True, zones=20, operation=True)):
        result = solve(scenario, iterations=2_000)
        assert len(result.costing.stops) > 25
        assert check(scenario, result) == pytest.approx(result.profit)


def test_a_seed_repeats_exactly_whatever_the_threads():
    scenario = generate(15, 3, zones=3, operation=True, stops_per_route=4)
    assert solve(scenario, iterations=16_000, threads=1).plan == solve(scenario, iterations=16_000, threads=3).plan


def test_zones_get_levels_as_good_as_trying_every_pair():
    scenario = generate(24, 2, zones=2, stops_per_route=6)
    scenario = scenario.replace(pricing=scenario.pricing.replace(markups=[0.2, 0.3, 0.4]))

    def profit_at(*markups):
        locked = [c.replace(zone=None, markup=markups[c.zone == "Z1"]) for c in scenario.customers]
        return solve(scenario.replace(customers=locked), iterations=3_000).profit

    best = max(profit_at(*pair) for pair in product(scenario.pricing.markups, repeat=2))
    assert solve(scenario, iterations=30_000).profit >= 0.999 * best > 0


@pytest.mark.parametrize(
    "changed",
    [
        with_fleets(TOWN, max_route_minutes=0.7 * TOWN.fleet.max_route_minutes),
        with_fleets(TOWN, vehicles=1),
        TOWN.replace(customers=[c.replace(zone="all", status="serve") for c in TOWN.customers]),
    ],
    ids=["shorter shifts", "fewer vehicles", "one zone"],
)
def test_a_start_plan_that_breaks_a_rule_is_mended(changed):
    start = solve(TOWN, iterations=3_000).plan
    assert evaluate(changed, start).violations
    cold = solve(changed, iterations=20_000, seed=1)
    assert solve(changed, iterations=10_000, start=start).profit > 0.9 * cold.profit > 0


def test_the_very_first_plan_obeys_every_rule_and_serves_most():
    scenario = generate(1_500, 12, today=True, zones=40, operation=True)
    assert len(solve(scenario, iterations=1).costing.stops) > 1_100
