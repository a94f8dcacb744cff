import threading
import time
import tracemalloc

import numpy as np
import pytest

from priceroute import Plan, Route, Stop, evaluate, solve
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from priceroute.model.problem import Problem
from priceroute.solvers.search.territory import Territory
from tests.support import twists
from tests.support.brute_force import best_profit
from tests.support.tiny import line_scenario

TOWN = generate(60, 6, seed=1, steep=True, segments=True, tight_depots=True)


def test_a_seed_and_an_iteration_count_repeat_exactly_whatever_the_threads_and_timing():
    plans = {solve(TOWN, seed=3, iterations=60_000, threads=threads).plan for threads in (1, 3)}
    assert plans == {solve(TOWN, seed=3, iterations=60_000, on_progress=lambda _: time.sleep(0.3)).plan}


def test_another_seed_takes_another_path():
    assert len({solve(TOWN, seed=seed, iterations=300).plan for seed in range(4)}) > 1


def test_reports_only_improve_and_end_with_the_result():
    reports = []
    result = solve(TOWN, iterations=40_000, on_progress=reports.append)
    profits = [report.profit for report in reports]
    assert profits == sorted(set(profits))
    assert reports[-1].plan == result.plan


def test_stopping_keeps_the_best_plan_so_far():
    stop, reports = threading.Event(), []

    def stop_at_once(report):
        reports.append(report)
        stop.set()

    result = solve(TOWN, iterations=10**12, on_progress=stop_at_once, stop=stop)
    assert result.profit >= reports[0].profit > 0


def test_a_start_plan_is_never_made_worse():
    good = solve(TOWN, iterations=40_000)
    assert solve(TOWN, iterations=1, seed=9, start=good.plan).profit >= good.profit


def test_a_start_plan_for_other_inputs_is_mended():
    start = solve(TOWN, iterations=5_000).plan
    strange = Route("nowhere", (Stop("C1", 0.1),)), Route(start.routes[0].depot, (Stop("nobody", 9),))
    smaller = TOWN.replace(
        fleet=TOWN.fleet.replace(vehicles=2, capacity=90, max_route_distance=120),
        depots=[d.replace(status="closed") if d.id == start.routes[-1].depot else d for d in TOWN.depots],
    )
    warm = solve(smaller, iterations=30_000, start=Plan(start.routes + strange))
    assert not evaluate(smaller, warm.plan).violations
    assert warm.profit == pytest.approx(solve(smaller, iterations=30_000, seed=1).profit, rel=0.02)


@pytest.mark.parametrize(
    ("twist", "factor", "money"),
    [
        (twists.scale_money, 1_000, 1_000),
        (twists.scale_money, 0.001, 0.001),
        (twists.scale_distances, 1_000, 1),
    ],
)
def test_units_do_not_matter(twist, factor, money):
    scaled = solve(twist(TOWN, factor), iterations=30_000)
    assert scaled.profit / money == pytest.approx(solve(TOWN, iterations=30_000).profit, rel=0.005)


@pytest.mark.parametrize(
    "scenario",
    [
        twists.with_asymmetric_matrix(TOWN),
        twists.with_shared_addresses(TOWN),
        twists.with_zero_demands(TOWN),
        TOWN.replace(fleet=TOWN.fleet.replace(cost_per_distance=0)),
        TOWN.replace(customers=[c.replace(x=0, y=0) for c in TOWN.customers]),
        TOWN.replace(customers=[c.replace(status="serve") for c in TOWN.customers]),
        generate(120, 2, stops_per_route=100, steep=True),
    ],
    ids=["asymmetric", "shared addresses", "zero demands", "free driving", "one address", "all served", "long routes"],
)
def test_two_seeds_agree_on_awkward_data(scenario):
    first, second = (solve(scenario, iterations=30_000, seed=seed) for seed in (0, 1))
    assert first.plan.routes
    assert first.profit == pytest.approx(second.profit, rel=0.02)


def test_the_first_plan_is_sound_even_if_time_is_up_before_it_begins():
    scenario = generate(600, 30, tight_depots=True)
    assert solve(scenario, time_limit=1e-6).profit > 0.8 * solve(scenario, iterations=10_000).profit


def test_a_large_matrix_is_copied_once():
    scenario = generate(2_100, 5)
    legs = Distances(scenario).matrix()
    legs[7, 8] = np.inf
    scenario = scenario.replace(distance_matrix=Matrix(legs))
    solve(TOWN, iterations=1)  # compiling is not to be counted
    tracemalloc.start()
    result, peak = solve(scenario, iterations=100), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(result.costing.stops) > 1_000
    assert peak < 1.8 * legs.nbytes


def test_a_large_scenario_gets_a_plan_without_a_dense_matrix():
    scenario = generate(3_000, 40, segments=True)
    assert Territory(Problem(scenario)).instance.matrix.size == 0
    assert len(solve(scenario, iterations=5_000).costing.stops) > 1_500


@pytest.mark.parametrize("seed", range(5))
def test_a_nearly_empty_vehicle_does_not_hide_a_nearer_depot(seed):
    scenario = line_scenario([{"x": 0}], [{"fixed_cost": 10}, {"x": 8}])
    assert solve(scenario, seed=seed, iterations=1000, threads=1).profit == best_profit(scenario)
