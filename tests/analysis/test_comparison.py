from math import fsum

import pytest

from priceroute import Plan, Route, Stop, evaluate
from priceroute.analysis.comparison import shift_between, solve_alike
from priceroute.analysis.differences import input_differences
from priceroute.analysis.effort import Effort
from priceroute.analysis.parameters import vary
from priceroute.generator import generate
from tests.support.tiny import line_scenario, random_scenario


def test_the_bridge_adds_up_between_any_two_plans_and_is_the_same_way_back(random_plan):
    plans = [(scenario, random_plan(scenario, 0)) for scenario in map(random_scenario, range(120))]
    costings = [evaluate(scenario, plan) for scenario, plan in plans if plan]
    assert len(costings) > 50
    for before, after in zip(costings, reversed(costings), strict=True):
        there, back = shift_between(before, after).bridge(), shift_between(after, before).bridge()
        assert before.profit + fsum(there.values()) == pytest.approx(after.profit, abs=1e-9)
        assert (there["Prices"], there["Customers won"]) == pytest.approx((-back["Prices"], -back["Customers lost"]))


def test_a_shift_names_what_changed():
    scenario = line_scenario([{}, {}, {}], [{"fixed_cost": 5}, {"fixed_cost": 8}])
    before = evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.25), Stop("C2", 0.25))),)))
    after = evaluate(scenario, Plan((Route("D2", (Stop("C1", 0.5), Stop("C3", 0.5))),)))
    shift = shift_between(before, after)
    assert [places[0].id for places in (shift.opened, shift.closed)] == ["D2", "D1"]
    assert [stops[0].customer.id for stops in (shift.won, shift.lost, shift.dearer[0])] == ["C3", "C2", "C1"]
    assert not shift.cheaper
    assert list(shift.bridge().values()) == pytest.approx([50, -37.5, 2.5 * 12.5, -5 * 3.75, -2, 0, 0, 0, -3, 0])


def test_scenarios_solved_alike_share_their_plans():
    scenario = generate(30, 4)
    costs = [2.0, 1.99, 1.98, 1.97]
    cases = [(vary(scenario, {"cost_per_distance": cost}), None) for cost in costs]
    cases[0] = (cases[0][0], Effort(iterations=2_000).search(cases[0][0]))
    profits = [result.profit for result in solve_alike(cases, Effort(iterations=1))]
    assert cases[0][1].profit <= profits[0] < profits[1] < profits[2] < profits[3]


def differences(*scenarios):
    return {row.what: row.values for row in input_differences(scenarios)}


def test_differences_list_settings_and_single_places():
    first = line_scenario([{}, {}])
    second = line_scenario([{"markup": 0.3}, {"x": 9}, {"name": "Mill"}], [{"status": "open"}], fleet={"vehicles": 2})
    assert differences(first, first.replace(name="other")) == {}
    assert differences(first, second) == {
        "Vehicles": ("none set", "2"),
        "Depot D1: status": ("consider", "open"),
        "Customer Mill": ("–", "there"),
        "Customer C1: locked markup": ("none set", "30%"),
        "Customer C2: position": ("2, 0", "9, 0"),
    }


def test_a_change_to_many_places_takes_one_row():
    scenario = line_scenario([{}] * 20)
    doubled = vary(scenario, {"demand_factor": 2})
    assert differences(scenario, doubled) == {"20 customers: base demand": ("200 in all", "400 in all")}


def test_different_matrices_are_told_apart():
    plain = line_scenario([{}])
    near, far = (plain.replace(distance_matrix=[[0, d], [d, 0]]) for d in (1, 2))
    assert differences(plain, near, far) == {"Distances": ("from positions", "matrix 1", "matrix 2")}
