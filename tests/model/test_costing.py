import random

import pytest

from priceroute import Plan, Result, Route, Stop, evaluate
from tests.support.checker import check, refusal
from tests.support.tiny import line_scenario, random_scenario


def plan_of(*routes, depot="D1", markup=0.5):
    return Plan(tuple(Route(depot, tuple(Stop(customer, markup) for customer in route)) for route in routes))


def test_every_part_of_profit_by_hand():
    scenario = line_scenario(
        [{"x": 3}, {"x": 3, "y": 4}, {"status": "skip", "unserved_penalty": 2}, {"unserved_penalty": 1}],
        [{"fixed_cost": 10}, {"fixed_cost": 5, "status": "open"}, {"fixed_cost": 99}],
        fleet={"cost_per_distance": 2, "fixed_cost": 7},
    )
    costing = evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.25), Stop("C2", 0.5))),)))
    assert [(stop.price, stop.quantity, stop.leg) for stop in costing.stops] == [(12.5, 15, 3), (15, 10, 4)]
    assert (costing.margin, costing.driving_cost, costing.vehicle_cost) == (87.5, 24, 7)
    assert (costing.depot_cost, costing.penalty_cost, costing.profit) == (15, 3, 38.5)
    assert [depot.id for depot in costing.open_depots] == ["D1", "D2"]
    assert sum(line.profit for line in costing.depots) - costing.penalty_cost == costing.profit
    assert (costing.average_markup, costing.violations) == (0.375, ())


def test_segments_and_locked_markups_set_the_quantity():
    scenario = line_scenario([{"segment": "s", "markup": 0.2}], pricing={"segments": {"s": {"a": 16, "b": 1, "v": 2}}})
    costing = evaluate(scenario, plan_of(["C1"], markup=0.2))
    assert (costing.stops[0].quantity, costing.violations) == (20, ())


@pytest.mark.parametrize(
    ("rule", "scenario", "plan"),
    [
        ("unknown_depot", line_scenario([{}]), plan_of(["C1"], depot="D9")),
        ("unknown_customer", line_scenario([{}]), plan_of(["C9"])),
        ("empty_route", line_scenario([{}]), plan_of([])),
        ("served_twice", line_scenario([{}]), plan_of(["C1"], ["C1"])),
        ("customer_skipped", line_scenario([{"status": "skip"}]), plan_of(["C1"])),
        ("customer_unserved", line_scenario([{"status": "serve"}]), plan_of()),
        ("markup_not_offered", line_scenario([{}]), plan_of(["C1"], markup=0.3)),
        ("markup_not_offered", line_scenario([{"markup": 0.3}]), plan_of(["C1"])),
        ("markup_not_offered", line_scenario([{}], pricing={"markups": [1]}), plan_of(["C1"], markup=1)),
        ("fleet_size", line_scenario([{}, {}], fleet={"vehicles": 1}), plan_of(["C1"], ["C2"])),
        ("vehicle_capacity", line_scenario([{}], fleet={"capacity": 9.9999}), plan_of(["C1"])),
        ("route_length", line_scenario([{}], fleet={"max_route_distance": 1.9999}), plan_of(["C1"])),
        ("depot_closed", line_scenario([{}], [{"status": "closed"}]), plan_of(["C1"])),
        ("depot_capacity", line_scenario([{}, {}], [{"capacity": 19}]), plan_of(["C1"], ["C2"])),
    ],
)
def test_each_broken_rule_is_named(rule, scenario, plan):
    assert [violation.rule for violation in evaluate(scenario, plan).violations] == [rule]


def test_rounding_does_not_spoil_an_exact_fit():
    scenario = line_scenario([{"demand": 0.1}, {"demand": 0.2}], fleet={"capacity": 0.3})
    assert not evaluate(scenario, plan_of(["C1", "C2"])).violations


def test_random_plans_get_the_same_verdict_as_from_the_reference_checker():
    valid = 0
    for seed in range(600):
        scenario, dice = random_scenario(seed), random.Random(seed)
        stops = [Stop(c.id, c.markup or dice.choice(scenario.pricing.markups)) for c in scenario.customers]
        stops = dice.sample(stops, dice.randint(1, len(stops)))
        plan = Plan(tuple(Route(dice.choice(scenario.depots).id, (*part,)) for part in (stops[:2], stops[2:]) if part))
        result = Result("feasible", "hand", plan, evaluate(scenario, plan), None, 0)
        if result.costing.violations:
            with pytest.raises(refusal()):
                check(scenario, result)
        else:
            assert check(scenario, result) == pytest.approx(result.profit)
            valid += 1
    assert 50 < valid < 550


def test_hours_kinds_and_handling_are_costed_and_each_rule_is_named():
    truck = {"name": "Truck", "capacity": 99, "cost_per_distance": 2, "vehicles": 0, "max_route_minutes": 30}
    scenario = line_scenario([{"zone": "N"}, {"zone": "N", "service_minutes": 1}], [{"unit_cost": 0.5}])
    scenario = scenario.replace(
        speed=6,
        service_minutes=4,
        fleet=scenario.fleet.replace(name="Van"),
        other_fleets=[truck | {"cost_per_hour": 12}],
        pricing=scenario.pricing.replace(markups=[0.25, 0.5]),
    )
    costing = evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.25), Stop("C2", 0.5)), "Truck"),)))
    (route,) = costing.routes
    assert (route.distance, [stop.arrival for stop in route.stops], route.minutes) == (4, [10, 24], 45)
    assert (costing.driving_cost, costing.time_cost, costing.handling_cost) == (8, 9, route.load / 2)
    assert costing.profit == pytest.approx(costing.margin - costing.depot_cost - 8 - 9 - route.load / 2)
    assert {violation.rule for violation in costing.violations} == {"fleet_size", "route_minutes", "zone_levels"}
    (stranger,) = evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.5),), "Bike"),))).violations
    assert stranger.rule == "unknown_fleet"
