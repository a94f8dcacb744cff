import math
import threading

import pytest

import priceroute
from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.solvers.bound import upper_bound
from priceroute.solvers.exact import proof, surroundings
from priceroute.solvers.run import Run
from tests.support.brute_force import best_profit
from tests.support.seeds import seeds
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario

AMPLE = 600
MAKERS = (random_scenario, business_scenario, operation_scenario)


def allocation_bound(scenario):
    run = Run(Problem(scenario), "exact", AMPLE)
    if not proof.settle_at_once(run):
        proof.bound_by_allocation(run)
    return run.bound


def test_every_bound_reported_is_valid_and_the_last_is_close():
    for seed in seeds(60):
        scenario, reported = MAKERS[seed % 3](seed), []
        best, bound = best_profit(scenario), upper_bound(scenario, AMPLE, on_bound=reported.append)
        assert reported == sorted(set(reported), reverse=True)
        assert bound == reported[-1]
        assert bound == -math.inf if best is None else best - 1e-9 <= bound <= best + 0.011 * abs(best) + 1e-5


@pytest.mark.parametrize(
    "limits", [{}, {"_NEIGHBOURS": 2, "_LEAST_DEPOTS": 1, "_MOST_PAIRS": 0, "_MOST_PATH_STEPS": 0}]
)
def test_the_bound_for_any_size_is_valid_also_with_the_short_cuts_of_large_scenarios(limits, monkeypatch):
    for name, value in limits.items():
        monkeypatch.setattr(surroundings, name, value)
    for seed in seeds(225):
        scenario = MAKERS[seed % 3](seed)
        best = best_profit(scenario)
        assert best is None or allocation_bound(scenario) >= best - 1e-9


@pytest.mark.parametrize(("customers", "most"), [(400, 1.4), (60, 1.06)])
def test_the_bound_counts_depots_vehicles_and_driving_and_comes_close_beyond_the_smallest_sizes(customers, most):
    scenario, stop = generate(customers, 5), threading.Event()
    result = priceroute.solve(scenario, iterations=20_000, threads=1)

    def watch(bound):
        if bound < most * result.profit:
            stop.set()

    assert result.profit < upper_bound(scenario, 60, plan=result.plan, stop=stop, on_bound=watch) < most * result.profit


def test_a_plan_for_other_inputs_does_no_harm():
    plan = priceroute.solve(line_scenario([{}] * 4), iterations=500).plan
    scenario = line_scenario([{}] * 3, fleet={"capacity": 20, "vehicles": 1})
    assert upper_bound(scenario, AMPLE, plan=plan) == pytest.approx(best_profit(scenario), rel=0.011)


def test_a_bound_stopped_at_once_is_still_a_bound():
    stop = threading.Event()
    stop.set()
    assert upper_bound(line_scenario([{}] * 3), AMPLE, stop=stop) == pytest.approx(150)


@pytest.mark.parametrize(("customers", "depots", "best"), [([], [{}], 0), ([{"unserved_penalty": 7}], [], -7)])
def test_scenarios_without_customers_or_depots(customers, depots, best):
    assert upper_bound(line_scenario(customers, depots), AMPLE) == best
