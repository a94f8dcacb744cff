import math

import pytest

from priceroute import InputError, Plan, Route, Stop, evaluate, solve
from priceroute.analysis.comparison import costed_again
from priceroute.analysis.today.baseline import as_today, solve_today
from priceroute.analysis.today.case import even_out, make_case
from priceroute.figures.case_figures import CaseFigures
from tests.support.brute_force import best_profit
from tests.support.seeds import seeds
from tests.support.tiny import business_scenario, line_scenario, operation_scenario

TODAY = {"a": None, "b": None, "elasticity": 2, "markups": None, "price_changes": [0, 0.1]}


def business(customers, depots=({},), **parts):
    """Each customer buys 10 at 15, for a margin of 50."""
    return line_scenario([{"price_today": 15, **own} for own in customers], depots, **{"pricing": TODAY, **parts})


def today_of(scenario):
    return solve_today(scenario, iterations=600, threads=1)


def case_of(scenario):
    return make_case(scenario, *even_out(scenario, solve(scenario, iterations=600, threads=1), today_of(scenario)))


def test_today_keeps_prices_customers_and_depots_whatever_they_cost():
    customers = [{"price_today": 8}, {"markup": 0.9}, {"status": "skip"}]
    depots = [{"fixed_cost": 70}, {"x": 50, "fixed_cost": 20}, {"x": 1, "open_today": False}]
    today = today_of(business(customers, depots))
    assert {stop.customer.id: stop.price for stop in today.costing.stops} == {"C1": 8, "C2": 15}
    assert today.profit == pytest.approx(-20 + 50 - 70 - 20 - 4)
    assert (today.status, today.bound, today.message) == ("feasible", None, "")


@pytest.mark.parametrize(
    ("fleet", "depot", "lifted", "distance"),
    [
        ({"capacity": 10, "vehicles": 1, "max_route_distance": 9}, {}, "the number of vehicles", 6),
        ({"vehicles": 1}, {"capacity": 15}, "the depots' capacities", 4),
        ({"max_route_distance": 3}, {"capacity": 50}, "the longest route", 4),
        ({"capacity": 6}, {}, "what a vehicle holds", 6),
    ],
)
def test_only_the_limit_that_today_breaks_is_lifted_and_named(fleet, depot, lifted, distance):
    today = today_of(business([{}, {}], [depot], fleet=fleet))
    assert (today.message.count("breaks"), today.costing.distance) == (1, distance)
    assert lifted in today.message


@pytest.mark.parametrize(
    ("van", "truck", "lifted"),
    [
        ({"vehicles": 0}, {"vehicles": 1}, 'the number of vehicles for "Truck"'),
        ({"vehicles": 0}, {"max_route_minutes": 3}, 'the longest shift for "Truck"'),
        ({"capacity": 4, "cost_per_distance": 0}, {"capacity": 6}, 'what a vehicle holds for "Truck"'),
    ],
)
def test_a_limit_of_one_kind_of_vehicle_is_lifted_and_named(van, truck, lifted):
    other = {"name": "Truck", "capacity": 10, "cost_per_distance": 1, **truck}
    today = today_of(business([{}, {}], fleet={"name": "Van", **van}, other_fleets=[other], speed=60))
    assert (today.message.count("breaks"), lifted in today.message) == (1, True)
    assert [route.fleet for route in today.plan.routes] == ["Truck", "Truck"]


def test_today_under_the_rules_of_an_operation_equals_brute_force_without_zones():
    scenarios = [scenario for scenario in map(operation_scenario, range(90)) if scenario.has_today]
    assert any(customer.zone for scenario in scenarios for customer in scenario.customers)
    for scenario in scenarios:
        today, inputs = today_of(scenario), as_today(scenario)
        assert not any(customer.zone for customer in inputs.customers)
        if (best := best_profit(inputs)) is not None:
            assert (today.profit, today.costing.violations) == (pytest.approx(best), ())
        elif today.costing:
            broken = {violation.rule for violation in today.costing.violations} - {"customer_unserved"}
            assert today.message.count("breaks the limit") == len(broken)


def test_a_depots_worth_includes_its_handling():
    depots = [{"unit_cost": 2}, {"open_today": False, "fixed_cost": 3}]
    case = case_of(business([{}], depots, pricing={**TODAY, "price_changes": [0]}))
    assert [(action.text, action.worth) for action in case.actions] == [("Close D1", 20), ("Open D2", -3)]
    assert [step[:2] for step in CaseFigures(case).steps] == [("Close D1 and open D2", 17)]


def test_a_customer_whom_nothing_reaches_is_left_out_of_today_and_named():
    today = today_of(business([{}, {"name": "Isle"}], distance_matrix=[[0, 1, None], [1, 0, None], [2, 2, 0]]))
    assert (today.profit, '"Isle"' in today.message) == (48, True)


def test_today_needs_prices_and_a_depot():
    with pytest.raises(InputError, match="price today"):
        today_of(line_scenario([{}]))
    today = today_of(business([{}], [{"open_today": False}]))
    assert (today.profit, "No depot is in use" in today.message) == (None, True)


@pytest.mark.parametrize("seed", seeds(80))
def test_today_equals_brute_force_and_the_case_adds_up(seed):
    scenario = business_scenario(seed)
    today, best = today_of(scenario), best_profit(as_today(scenario))
    if best is None:
        assert today.costing is None or today.costing.violations
    else:
        assert (today.profit, today.costing.violations) == (pytest.approx(best), ())
    if case := make_case(scenario, solve(scenario, iterations=300, threads=1), today):
        figures = CaseFigures(case)
        assert math.fsum(action.worth for action in case.actions) == pytest.approx(case.gain, abs=1e-6)
        assert sum(step.worth for step in figures.steps) == pytest.approx(figures.gain, abs=1e-6)
        assert sum(list(figures.bridge.values())[:-1]) == pytest.approx(figures.plan, abs=1e-6)
        for costing, curve in zip((case.today, case.plan), case.profit_curves(), strict=True):
            assert not costing.stops or curve[-1][2] == pytest.approx(costing.profit)
        assert len(figures.written_actions().rows) == len(case.actions)


def test_better_routing_is_no_gain():
    scenario = business([{"x": 5, "y": 5}, {"x": 5, "y": 6}], pricing={**TODAY, "price_changes": [0]})
    apart = Plan(tuple(Route("D1", (Stop(id, 0.5),)) for id in ("C1", "C2")))
    today = today_of(scenario)
    clumsy = type(today)("feasible", "search", apart, evaluate(as_today(scenario), apart), None, 0)
    plan = solve(scenario, iterations=300, threads=1)
    assert make_case(scenario, plan, clumsy).gain > 10
    assert make_case(scenario, *even_out(scenario, plan, clumsy)).gain == 0
    assert make_case(scenario, *even_out(scenario, clumsy, today)).gain == 0


def test_actions_are_ranked_by_what_each_is_worth():
    customers = [{"x": 0}, {"x": 0, "y": 60, "name": "Far"}]
    case = case_of(business(customers, [{"fixed_cost": 5}, {"fixed_cost": 30, "x": -100, "name": "Old"}]))
    assert [(action.text, action.worth) for action in case.actions] == [
        ("Stop serving Far", pytest.approx(120 - 50)),
        ("Close Old", pytest.approx(30)),
        ("Raise the price for C1", pytest.approx(6.5 * 8 - 50)),
    ]


def test_the_guess_is_weighed_by_costing_the_same_plan_at_other_elasticities():
    scenario = business([{"x": 0}], fleet={"capacity": 100})
    case = case_of(scenario)
    plan = Plan((Route("D1", (Stop("C1", case.plan.stops[0].markup),)),))

    def gain_at(factor):
        return evaluate(scenario.replace(pricing=scenario.pricing.replace(elasticity=2 * factor)), plan).profit - 50

    guess = case.guess
    assert (guess.half.gain, guess.double.gain) == pytest.approx((gain_at(0.5), gain_at(2)))
    assert guess.vanishes_at == pytest.approx(10 * (1 - 5 / 6.5))
    assert "vanishes at an elasticity of 2.3" in CaseFigures(case).guess_verdict()


def test_a_gain_that_rests_on_no_reaction_at_all_says_where_it_vanishes():
    case = case_of(business([{"x": 0}], pricing={**TODAY, "elasticity": 0}))
    assert CaseFigures(case).guess_verdict() == "The gain vanishes at an elasticity of 2.3."


def test_today_does_not_take_routes_that_fit_only_at_the_plans_prices():
    case = case_of(business([{"x": 9}, {"x": 9}], fleet={"capacity": 16, "vehicles": 1}))
    assert (len(case.plan.routes), len(case.today.routes)) == (1, 2)
    assert "number of vehicles" in case.note


def test_routes_are_costed_again_only_among_the_same_places():
    scenario = business([{}, {}])
    plan = today_of(scenario).plan
    dearer = scenario.replace(pricing=scenario.pricing.replace(w=11))
    assert costed_again(plan, scenario, dearer).profit == pytest.approx(2 * 40 - 4)
    assert costed_again(plan, scenario, business([{}, {"x": 9}])) is None
