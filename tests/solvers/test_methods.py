"""What every method promises, judged by brute force and by the reference checker."""

import threading

import pytest

from priceroute import InputError, solve
from priceroute.samples import load_sample
from priceroute.solvers import METHODS
from tests.support.brute_force import best_profit
from tests.support.checker import PAPER_BEST_KNOWN, check, paper_scenario
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario, without_rule


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_search_equals_brute_force(first):
    for seed in range(first, first + 50):
        scenario = random_scenario(seed)
        best = pytest.approx(best_profit(scenario), abs=1e-6)
        # Nearly all are settled by the short run, which keeps this test quick.
        assert any(solve(scenario, iterations=count).profit == best for count in (2_000, 30_000)), seed


@pytest.mark.parametrize("make", [random_scenario, business_scenario])
@pytest.mark.parametrize("seed", range(24))
def test_milp_proves_what_brute_force_finds(seed, make):
    scenario = make(seed, customers=3 + seed % 3)
    result, best = solve(scenario, "milp"), best_profit(scenario)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.profit == pytest.approx(best, abs=1e-6)


def test_milp_proves_what_brute_force_finds_under_the_rules_of_an_operation():
    for seed in range(200):
        scenario = operation_scenario(seed, customers=2 + seed % 2 + (seed % 10 == 1))
        result, best = solve(scenario, "milp"), best_profit(scenario)
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert best is None or check(scenario, result) == pytest.approx(best, abs=1e-6), seed


def with_hours_and_handling(seed):
    return without_rule(operation_scenario(seed), "zone", "other_fleets")


@pytest.mark.parametrize("make", [random_scenario, business_scenario, with_hours_and_handling])
def test_two_phase_breaks_no_rule_and_seldom_misses_a_plan(make):
    missed = 0
    for seed in range(45):
        scenario = make(seed)
        result, best = solve(scenario, "two-phase"), best_profit(scenario)
        if result.costing:
            assert not result.costing.violations
            assert result.profit <= best + 1e-6, seed
        else:
            assert result.status == "no_plan" or best is None, seed
            missed += best is not None
    assert missed <= 1


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", PAPER_BEST_KNOWN)
def test_plans_for_the_papers_instances_pass_the_reference_checker(name, method):
    scenario = paper_scenario(name)
    searched = solve(scenario, iterations=2_000)
    result = searched if method == "search" else solve(scenario, method, 0.4, start=searched.plan)
    assert check(scenario, result) <= PAPER_BEST_KNOWN[name] + 1e-3
    assert result.bound is None or result.bound >= PAPER_BEST_KNOWN[name] - 1e-3


@pytest.mark.parametrize("method", METHODS)
def test_plans_with_optional_rules_pass_the_reference_checker(method):
    for scenario in (make(seed, 3) for make in (random_scenario, business_scenario) for seed in range(100, 110)):
        result = solve(scenario, method, iterations=1_000)
        if result.costing:
            assert check(scenario, result) == pytest.approx(result.profit)


@pytest.mark.parametrize("method", METHODS)
def test_a_run_stopped_before_it_starts_still_returns_a_plan(method):
    stop = threading.Event()
    stop.set()
    result = solve(load_sample("paper-25"), method, 600, stop=stop)
    assert result.status == "feasible"
    assert result.profit >= 0


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"method": "magic"}, "choose one of"),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"seed": -1}, "seed"),
        ({"iterations": 0}, "iterations"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_settings_are_refused(settings, fault):
    with pytest.raises(InputError, match=fault):
        solve(line_scenario([{}]), **settings)
