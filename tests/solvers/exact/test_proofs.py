"""The exact method against brute force and published optima."""

import dataclasses
import itertools
import math
import random
import threading
from functools import cache

import pytest

import priceroute
from priceroute import Scenario
from priceroute.generator import generate
from priceroute.model.problem import Problem
from priceroute.solvers.exact import master, neighbourhoods, pricing, proof, tree
from priceroute.solvers.exact.kernels import labelling
from priceroute.solvers.exact.rows import limit
from priceroute.solvers.run import Run
from tests.support.brute_force import best_profit
from tests.support.checker import PAPER_BEST_KNOWN, check, paper_scenario, shared_path
from tests.support.highs import after_other_use_of_highs
from tests.support.seeds import seeds
from tests.support.tiny import (
    RULES,
    business_scenario,
    line_scenario,
    operation_scenario,
    random_scenario,
    without_rule,
)

AMPLE = 600


class StopAfter(threading.Event):
    """Turns itself on once the solving thread has looked at it so many times."""

    def __init__(self, looks):
        super().__init__()
        self.looks, self.owner = looks, threading.current_thread()

    def is_set(self):
        self.looks -= threading.current_thread() is self.owner
        return self.looks < 0


def prove_unaided(scenario, stop=None):
    """The tree alone, with no plan from the search; also every bound that it announced."""
    bounds = []
    run = Run(Problem(scenario), "exact", AMPLE, stop=stop or threading.Event())
    run.on_progress = lambda _: bounds.append(run.bound)
    if not proof.settle_at_once(run):
        proof.Tree(run).explore()
    return run.result(), bounds


def assert_proven(result, best):
    assert result.status == ("infeasible" if best is None else "optimal")
    assert best is None or result.profit == pytest.approx(best, rel=1e-6, abs=1e-9)


def assert_valid(bounds, best):
    assert best is None or min(bounds, default=math.inf) >= best - 1e-9 * max(1, abs(best))


def edited(scenario, **customer):
    data = scenario.to_dict()
    return Scenario.from_dict(data | {"customers": [own | customer for own in data["customers"]]})


def rescaled(scenario, money, distance, quantity):
    """The same scenario in other units: its best profit is `money` times as large."""
    data = scenario.to_dict()

    def scale(record, **factors):
        record.update({key: record[key] * by for key, by in factors.items() if record.get(key) is not None})

    scale(data["pricing"], w=money / quantity)
    for curve in (data["pricing"], *data["pricing"].get("segments", {}).values()):
        scale(curve, b=quantity / money)
    scale(data["fleet"], capacity=quantity, cost_per_distance=money / distance, fixed_cost=money)
    scale(data["fleet"], max_route_distance=distance)
    for place in (*data["depots"], *data["customers"]):
        scale(place, fixed_cost=money, capacity=quantity, demand=quantity, unserved_penalty=money)
    data["detour_factor"] = scenario.detour_factor * distance
    data["distance_matrix"] = [[arc * distance for arc in row] for row in scenario.distance_matrix]
    return Scenario.from_dict(data)


@pytest.mark.parametrize("make", [random_scenario, business_scenario])
def test_the_tree_alone_equals_brute_force_and_no_bound_on_the_way_is_too_low(make):
    for seed in seeds(150):
        scenario = make(seed)
        result, bounds = prove_unaided(scenario)
        assert_proven(result, best_profit(scenario))
        assert_valid(bounds, best_profit(scenario))


@cache
def operations():
    return [operation_scenario(seed, customers=(2, 3, 3, 4, 3, 5)[seed % 6]) for seed in range(200)]


def test_the_tree_alone_obeys_the_rules_of_an_operation():
    for scenario in operations():
        result, bounds = prove_unaided(scenario)
        assert_proven(result, best_profit(scenario))
        assert_valid(bounds, best_profit(scenario))
        assert not result.costing or check(scenario, result) == pytest.approx(result.profit)


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_decides_which_plan_is_best_in_some_of_those_scenarios(rule):
    def decides(scenario):
        relaxed, best = without_rule(scenario, rule), best_profit(scenario)
        if best is None or best == best_profit(relaxed):
            return False
        costing = priceroute.evaluate(scenario, prove_unaided(relaxed)[0].plan)
        return bool(costing.violations) or costing.profit < best - 1e-6

    deciding = filter(decides, operations())
    assert len(list(itertools.islice(deciding, 3))) == 3


def test_cuts_and_branches_keep_the_optimum_when_paths_remember_little(monkeypatch):
    monkeypatch.setattr(neighbourhoods, "_FIRST_SIZE", 1)
    for seed in seeds(40):
        scenario = random_scenario(seed, customers=7)
        result, bounds = prove_unaided(scenario)
        assert_proven(result, best_profit(scenario))
        assert_valid(bounds, best_profit(scenario))


def test_threads_that_share_the_tree_equal_brute_force_and_report_to_the_caller_alone(monkeypatch):
    monkeypatch.setattr(tree, "_LEAST_CUSTOMERS_FOR_THREADS", 0)
    reporters = set()
    for seed in range(300, 330):
        scenario = random_scenario(seed, customers=7)
        run = Run(Problem(scenario), "exact", AMPLE, threads=3)
        run.on_progress = lambda _: reporters.add(threading.current_thread())
        if not proof.settle_at_once(run):
            proof.Tree(run).explore()
        assert_proven(run.result(), best_profit(scenario))
        assert_valid([run.bound], best_profit(scenario))
    assert reporters == {threading.current_thread()}


def test_a_fault_on_one_thread_ends_the_others_and_proves_nothing(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(tree.Tree, "_work_on", fail)
    run = Run(Problem(generate(30, 3)), "exact", math.inf, threads=3)
    proof.settle_at_once(run)
    with pytest.raises(MemoryError):
        proof.Tree(run).explore()
    assert run.result().status == "feasible"


def test_it_proves_on_a_thread_that_has_run_highs_with_another_number_of_threads():
    result, _ = after_other_use_of_highs(lambda: prove_unaided(generate(6, 2)))
    assert_proven(result, best_profit(generate(6, 2)))


def test_lps_that_keep_failing_are_reported_and_prove_nothing(monkeypatch):
    monkeypatch.setattr(master.Master, "_optimise", lambda _: False)
    result, _ = prove_unaided(generate(6, 2))
    assert result.status == "feasible"
    assert "HiGHS, failed" in result.message


def test_the_method_equals_brute_force():
    for seed in seeds(66):
        scenario = (random_scenario, business_scenario, operation_scenario)[seed % 3](seed)
        assert_proven(priceroute.solve(scenario, "exact", AMPLE, threads=1), best_profit(scenario))


@pytest.mark.parametrize("seed", seeds(12))
def test_customers_who_must_all_be_served(seed):
    scenario = edited(random_scenario(seed, customers=7), status="serve", markup=None, demand=4)
    assert_proven(prove_unaided(scenario)[0], best_profit(scenario))


@pytest.mark.parametrize("seed", range(6))
def test_customers_who_take_no_room_cannot_be_circled_for_gain(seed):
    scenario = edited(random_scenario(seed, customers=7), demand=0, unserved_penalty=12)
    assert_proven(prove_unaided(scenario)[0], best_profit(scenario))


def test_a_run_stopped_anywhere_has_a_valid_bound_and_claims_no_more_than_it_knows():
    dice, unproven = random.Random(0), 0
    for seed in range(210):
        scenario = (random_scenario, business_scenario, operation_scenario)[seed % 3](seed)
        best = best_profit(scenario)
        result, bounds = prove_unaided(scenario, StopAfter(dice.randrange(15)))
        assert_valid(bounds, best)
        if result.status in ("optimal", "infeasible"):
            assert_proven(result, best)
        else:
            unproven += 1
    assert unproven > 40


def test_pricing_that_runs_out_of_memory_proves_nothing_false(monkeypatch):
    monkeypatch.setattr(labelling, "_MOST_LABELS", 14)
    endings, grow_paths = set(), pricing.grow_paths

    def watched(*arguments):
        count, ending = grow_paths(*arguments)
        endings.add(ending)
        return count, ending

    monkeypatch.setattr(pricing, "grow_paths", watched)
    for seed in range(60):
        scenario = random_scenario(seed)
        assert_valid(prove_unaided(scenario)[1], best_profit(scenario))
    assert labelling.CUT_SHORT in endings


@pytest.mark.parametrize("units", [(2.0**30, 1, 1), (2.0**-20, 1, 1), (1, 2.0**25, 2.0**-8), (1, 2.0**-12, 2.0**25)])
def test_units_do_not_matter(units):
    for seed in seeds(30):
        scenario = random_scenario(seed)
        best, (result, _) = best_profit(scenario), prove_unaided(rescaled(scenario, *units))
        assert_proven(result, best and best * units[0])


@pytest.mark.parametrize(("demand", "served"), [(50, 2), (50.000001, 1)])
@pytest.mark.parametrize(
    "limits", [{"depots": [{"capacity": 100}], "fleet": {"capacity": 60}}, {"fleet": {"vehicles": 1}}]
)
def test_an_exact_fit_is_used_and_a_near_miss_is_not(demand, served, limits):
    scenario = line_scenario([{"demand": 50}, {"demand": demand}], pricing={"markups": [0.5]}, **limits)
    result, _ = prove_unaided(scenario)
    assert_proven(result, best_profit(scenario))
    assert len(result.costing.stops) == served


def test_a_huge_penalty_or_distance_does_not_drown_the_rest():
    matrix = [[0, 1, 1e12, 1e12], [1e12, 0, 2, 1], [3, 1e12, 0, 1e12], [1e12, 1, 1, 0]]
    scenario = line_scenario([{}, {"unserved_penalty": 1e12}, {}], distance_matrix=matrix)
    assert_proven(prove_unaided(scenario)[0], best_profit(scenario))


def test_it_proves_that_loads_which_fit_in_total_cannot_be_packed():
    customers = [{"demand": 60, "status": "serve"}] * 3
    scenario = line_scenario(customers, [{"capacity": 100}] * 2, pricing={"markups": [0.5]})
    assert priceroute.solve(scenario, "exact", AMPLE).status == "infeasible"


@pytest.mark.parametrize("name", PAPER_BEST_KNOWN)
def test_the_papers_instances_are_proven(name):
    scenario = paper_scenario(name)
    result = priceroute.solve(scenario, "exact", AMPLE)
    assert result.status == "optimal"
    assert check(scenario, result) == pytest.approx(PAPER_BEST_KNOWN[name], abs=1e-4)


@pytest.mark.parametrize(("name", "cost"), [("barreto/coordGaspelle", 424.9), ("prins/coord20-5-2", 48908)])
def test_classical_instances_are_proven_unaided(name, cost):
    result, _ = prove_unaided(priceroute.read(shared_path("benchmarks", f"{name}.dat"), classic=True))
    assert result.status == "optimal"
    assert result.profit == pytest.approx(-cost, abs=0.05)


def test_a_scenario_too_large_for_the_tree_gets_a_plan_and_a_bound():
    result = priceroute.solve(generate(400, 8), "exact", 2)
    assert result.status == "feasible"
    assert result.profit < result.bound
    assert "too large" in result.message


def test_a_node_whose_rows_contradict_each_other_is_closed():
    run = Run(Problem(generate(6, 2)), "exact", AMPLE)
    proof.settle_at_once(run)
    branch = proof.Tree(run)
    first, second = branch.network.open
    with branch.nodes.taking() as root:
        rows = [limit([first, second], upper=1), limit(first, lower=1), limit(second, lower=1)]
        branch.nodes.add(dataclasses.replace(root, rows=root.rows + rows))
    branch.explore()
    assert branch.nodes.bound * branch.network.unit <= run.profit + 1e-6
