import re
import threading

import numpy as np
import pytest

from priceroute import solve
from priceroute.model.problem import Problem
from priceroute.solvers.diagnosis import rule_out
from priceroute.solvers.reach import shortest_trips
from priceroute.solvers.run import Run
from tests.support.brute_force import best_profit
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario

SERVE = {"status": "serve"}
ONE_WAY = [[0, 1], [None, 0]]


def with_changes(customer, changes, elasticity=2):
    pricing = {"a": None, "b": None, "markups": None, "elasticity": elasticity, "price_changes": changes}
    return line_scenario([{"price_today": 12, **customer}], pricing=pricing)


def with_shift(customers, minutes, vehicles=None, **others):
    return line_scenario(customers, fleet={"max_route_minutes": minutes, "vehicles": vehicles}, speed=60, **others)


def with_bikes(customers, van, bikes=None):
    bike = {"name": "Bike", "capacity": 9, "cost_per_distance": 0, "vehicles": bikes}
    return line_scenario(customers, fleet={"name": "Van", **van}, other_fleets=[bike], speed=60)


def divided_zone(**second):
    """The first buys nothing at the higher markup, and the second overfills a vehicle at the lower."""
    customers = [{**SERVE, "zone": "north", "segment": "keen"}, {**SERVE, "zone": "north", "demand": 80, **second}]
    return line_scenario(customers, pricing={"segments": {"keen": {"a": 2.8, "b": 0.2, "v": 1}}})


def settled(scenario):
    run = Run(Problem(scenario), "search", 60)
    return run.result() if rule_out(run) else None


def test_whatever_is_settled_at_once_agrees_with_brute_force():
    statuses = set()
    for seed in range(900):
        make = (random_scenario, business_scenario, operation_scenario)[seed % 3]
        scenario = make(seed, customers=1 + seed % 4)
        if result := settled(scenario):
            assert result.profit == pytest.approx(best_profit(scenario)), seed
            statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (line_scenario([{**SERVE, "demand": 500}]), '"C1" is marked "serve", but it buys at least 500.*holds 100'),
        (line_scenario([{**SERVE, "markup": 1}]), "choke price of 20"),
        (line_scenario([SERVE], [{"capacity": 9}, {"status": "closed"}]), "largest depot that may open holds 9"),
        (line_scenario([{}, SERVE], fleet={"max_route_distance": 3}), '"C2".*at least 4 long'),
        (line_scenario([SERVE], [{"status": "closed"}]), 'every depot is marked "closed"'),
        (line_scenario([SERVE], []), "no depot"),
        (line_scenario([SERVE], fleet={"vehicles": 0}), "no vehicles"),
        (line_scenario([SERVE] * 3, fleet={"vehicles": 2, "capacity": 12}), "at least 30 together.*fleet holds 24"),
        (line_scenario([SERVE] * 3, [{"capacity": 14}] * 2), "depots that may open hold 28"),
        (line_scenario([SERVE] * 3, fleet={"vehicles": 2, "capacity": 19}), "more than half a vehicle"),
        (line_scenario([SERVE], distance_matrix=ONE_WAY), '"C1".*nothing reaches it'),
        (with_changes(SERVE, [0.6]), "every price on offer.*choke price of 18"),
        (with_changes({**SERVE, "demand": 500}, [0]), "allow a larger price rise"),
        (with_shift([SERVE], 6, service_minutes=5), "at least 7 minutes, and the longest shift has 6"),
        (with_shift([SERVE], 6, duration_matrix=[[0, 1], [8, 0]]), "at least 9 minutes"),
        (with_shift([SERVE], 6, duration_matrix=ONE_WAY), "nothing reaches it"),
        (with_shift([SERVE] * 3, 16, 1, service_minutes=6), "take 18 minutes together, and all shifts have 16"),
        (with_bikes([SERVE], {"max_route_distance": 1}), 'no kind.*"Van" may drive 1.*"Bike" holds 9, and it buys 10'),
        (with_bikes([SERVE], {"max_route_minutes": 1}), '"Van" has a shift of 1 minutes, and it needs 2'),
        (with_bikes([SERVE], {"vehicles": 0}), "the largest vehicle holds 9"),
        (with_bikes([SERVE] * 3, {"vehicles": 1, "capacity": 20}, bikes=1), "whole fleet holds 29"),
        (divided_zone(), 'zone "north" has no markup.*"C1".*"C2"'),
    ],
)
def test_an_impossible_scenario_says_why(scenario, words):
    result = settled(scenario)
    assert (result.status, best_profit(scenario)) == ("infeasible", None)
    assert re.search(words, result.message)


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        (line_scenario([]), "no customers"),
        (line_scenario([{"status": "skip"}]), 'marked "skip"'),
        (line_scenario([{}], pricing={"markups": [1, 2]}), "every markup.*above the choke price"),
        (line_scenario([{}], pricing={"markups": [0]}), "no customer brings any margin"),
        (line_scenario([{}], fleet={"capacity": 5}), "a vehicle holds 5"),
        (line_scenario([{}], fleet={"max_route_distance": 1}), "longest allowed is 1"),
        (line_scenario([{}], [{"fixed_cost": 60}]), "no depot earns its fixed cost.*at most 50.*costs 60"),
        (line_scenario([{}], [{"fixed_cost": 60, "status": "open"}], fleet={"fixed_cost": 55}), "vehicle costs 55"),
        (line_scenario([{}], distance_matrix=ONE_WAY), "nothing reaches it"),
        (with_changes({}, [0.6]), "every price change.*at most 18.*lower the elasticity"),
        (with_changes({"price_today": 8}, [0, 0.1], elasticity=0), "above the cost of a unit, 10"),
        (line_scenario([{}], [{"unit_cost": 5}]), "lowest handling cost, 5"),
        (with_shift([{}], 1), "longest shift has 1"),
    ],
)
def test_a_plainly_empty_plan_is_proven_and_says_why(scenario, words):
    result = settled(scenario)
    assert (result.status, result.plan.routes, result.profit) == ("optimal", (), best_profit(scenario))
    assert re.search(words, result.message)


def test_a_long_direct_trip_proves_nothing_when_a_detour_is_shorter():
    matrix = [[0, 1, 99], [99, 0, 1], [1, 99, 0]]
    through = line_scenario([{}, SERVE], distance_matrix=matrix, fleet={"max_route_distance": 3})
    assert settled(through) is None
    blocked = line_scenario([{"status": "skip"}, SERVE], distance_matrix=matrix, fleet={"max_route_distance": 3})
    assert settled(blocked).status == "infeasible"


def test_a_slow_direct_trip_proves_nothing_when_a_detour_is_quicker():
    assert settled(with_shift([{}, SERVE], 3, duration_matrix=[[0, 1, 99], [99, 0, 1], [1, 99, 0]])) is None


@pytest.mark.parametrize("second", [{"markup": 0.5}, {"status": "consider"}, {"zone": "south"}])
def test_only_unlocked_members_who_must_be_served_can_divide_a_zone(second):
    assert settled(divided_zone(**second)) is None


def test_a_trip_is_infinite_unless_one_depot_has_a_way_there_and_back():
    matrix = np.full((6, 6), None)
    for leg in ((0, 2), (2, 3), (3, 0), (0, 4), (4, 1)):
        matrix[leg] = 1
    problem = Problem(line_scenario([{}] * 4, [{}, {}], distance_matrix=matrix.tolist()))
    assert shortest_trips(problem, np.arange(4)).tolist() == [3, 3, np.inf, np.inf]


def test_exact_fits_are_not_ruled_out():
    fleet = {"capacity": 20, "vehicles": 1, "max_route_distance": 4}
    assert settled(line_scenario([SERVE] * 2, [{"capacity": 20}], fleet=fleet)) is None


def test_an_empty_plan_is_called_best_only_with_a_proof():
    scenario = line_scenario([{"x": 20}], [{"fixed_cost": 20}])
    assert solve(scenario, "milp").message.startswith("Serving nobody is best: no depot earns its fixed cost")
    assert solve(scenario, "two-phase").message.startswith("Nothing better than serving nobody was found")
    assert "no route earns more than it costs" in solve(line_scenario([{"x": 30}]), "milp").message


def test_a_missing_plan_is_called_impossible_only_with_a_proof():
    scenario = line_scenario([SERVE, {**SERVE, "x": -2}], fleet={"vehicles": 1, "max_route_distance": 5})
    proven, stop = solve(scenario, "milp"), threading.Event()
    assert (proven.status, proven.message[:17]) == ("infeasible", "No plan can serve")
    stop.set()
    unproven = solve(scenario, "milp", stop=stop)
    assert unproven.status == "no_plan"
    assert "one may exist" in unproven.message


def test_a_plan_with_routes_needs_no_excuse():
    assert solve(line_scenario([{}]), "milp").message == ""
