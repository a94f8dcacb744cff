from priceroute import Plan, Route, Stop
from priceroute.model.problem import Problem, Tour
from tests.support.tiny import line_scenario

LEVELS = {"markups": [0.25, 0.5, 0.75, 1]}  # 25% needs more room than 50% for less margin; 100% is the choke price


def test_offers_rise_in_quantity_and_margin_and_leave_out_the_useless():
    problem = Problem(line_scenario([{}], pricing=LEVELS))
    assert problem.markup[0].tolist() == [0.75, 0.5]
    assert (problem.quantity[0].tolist(), problem.margin[0].tolist()) == ([5, 10], [37.5, 50])


def test_offers_follow_size_status_and_locks():
    customers = [{"demand": 150}, {"demand": 300}, {"status": "skip"}, {"markup": 0.1}, {"markup": 1}, {"demand": 0}]
    assert Problem(line_scenario(customers, pricing=LEVELS)).offer_count.tolist() == [1, 0, 0, 1, 0, 2]


def test_tours_survive_being_a_plan():
    problem, tours = Problem(line_scenario([{}] * 3, [{}] * 2, pricing=LEVELS)), [Tour(1, ((2, 1), (0, 0)))]
    assert problem.to_tours(problem.to_plan(tours)) == tours


def test_a_plan_for_other_inputs_keeps_only_what_is_usable():
    problem = Problem(line_scenario([{}, {"status": "skip"}, {}], [{}, {"status": "closed"}], pricing=LEVELS))
    stops = (Stop("C1", 0.6), Stop("C2", 0.5), Stop("gone", 0.5), Stop("C1", 0.5))
    plan = Plan((Route("D1", stops), Route("D2", (Stop("C3", 0.5),))))
    assert problem.to_tours(plan) == [Tour(0, ((0, 0),))]
