"""The analyses and tables on a week, each against the costing of a changed plan."""

import itertools
from dataclasses import replace
from functools import cache

import pytest

from priceroute import Plan, Route, Stop, evaluate, plan_frames, read, solve, solve_today, sweep
from priceroute.analysis.effort import Effort
from priceroute.analysis.full_cost import full_costs
from priceroute.analysis.openings import Choices, Openings
from priceroute.analysis.policies import value_of_pricing
from priceroute.analysis.reasons import Explainer
from priceroute.analysis.risk import Uncertainty, assess_risk
from priceroute.analysis.sites.places import Terms
from priceroute.analysis.sites.proposals import propose_sites
from priceroute.analysis.tornado import tornado, tornado_bars
from priceroute.analysis.trials import Change, try_changes
from priceroute.analysis.window_reasons import as_discount
from priceroute.figures.ledger import Ledger
from priceroute.figures.plan_drawing import draw_plan
from priceroute.figures.week_charts import timeline, week_grid
from priceroute.model.problem import Problem
from tests.support.tiny import line_scenario, week_scenario

BRIEF = Effort(iterations=300)


@cache
def solved(seed):
    scenario = week_scenario(seed, windows=seed % 2)
    return scenario, solve(scenario, iterations=500, threads=1)


def with_plans(count):
    return [(scenario, result) for scenario, result in map(solved, range(count)) if result.plan.routes]


def without(plan, customer):
    routes = (replace(r, stops=tuple(s for s in r.stops if s.customer != customer)) for r in plan.routes)
    return Plan(tuple(route for route in routes if route.stops))


def test_full_costs_and_every_table_add_up():
    for scenario, result in with_plans(40):
        costing, ledger = result.costing, Ledger(result.costing)
        shares = full_costs(scenario, costing).values()
        assert sum(share.profit for share in shares) == pytest.approx(costing.profit + costing.penalty_cost)
        for rows in (ledger.by_depot(), ledger.by_route(scenario), ledger.by_customer()):
            assert sum(row["Profit"] for row in rows) == pytest.approx(costing.profit, abs=0.011)


def test_what_dropping_a_customer_saves_is_exact():
    for scenario, result in with_plans(40):
        explainer = Explainer(scenario, result.costing)
        for stop in result.costing.stops:
            if (saved := explainer.served(stop.customer.id).detour_cost) is not None:
                after = evaluate(scenario, without(result.plan, stop.customer.id)).profit
                assert after - result.profit == pytest.approx(saved - stop.margin - stop.customer.unserved_penalty)


def insertions(scenario, plan, customer, markup):
    """Every way to add a customer, by enumeration."""
    for depot, days in itertools.product(
        scenario.depots, scenario.week.patterns(customer.frequency, customer.visit_days)
    ):
        plans = [plan]
        for day in days:
            plans = [
                new for old in plans for new in with_visit(scenario, old, depot.id, day, Stop(customer.id, markup))
            ]
        yield from plans


def with_visit(scenario, plan, depot, day, stop):
    yield from (Plan((*plan.routes, Route(depot, (stop,), fleet.name, day))) for fleet in scenario.fleets)
    for at, route in enumerate(plan.routes):
        for position in range(len(route.stops) + 1) if (route.depot, route.day) == (depot, day) else ():
            longer = replace(route, stops=(*route.stops[:position], stop, *route.stops[position:]))
            yield Plan((*plan.routes[:at], longer, *plan.routes[at + 1 :]))


def test_the_best_opening_for_a_customer_equals_enumeration():
    compared = 0
    for scenario, result in with_plans(90):
        customer, problem = result.costing.stops[0].customer, Problem(scenario)
        if scenario.other_fleets or customer.zone or customer.frequency * scenario.week.cycle > 3:
            continue
        plan, index = without(result.plan, customer.id), scenario.customers.index(customer)
        before = evaluate(scenario, plan)
        if {violation.rule for violation in before.violations} - {"customer_unserved"}:
            continue
        tried = (evaluate(scenario, own) for own in insertions(scenario, plan, customer, problem.markup[index, 0]))
        best = max((costing.profit for costing in tried if not costing.violations), default=None)
        opening = Choices(Openings(problem, before), index).best_allowed(problem.offer_count[:1] * 0)
        gain = opening and opening.margin + customer.unserved_penalty - opening.cost
        assert gain == (best if best is None else pytest.approx(best - before.profit))
        compared += 1
    assert compared > 5


def test_every_unserved_customer_has_a_reason():
    reasons = [Explainer(s, r.costing).unserved(c.id) for s, r in with_plans(60) for c in r.costing.unserved]
    assert {"too_far", "too_late"} <= {reason.kind for reason in reasons}
    assert all(reason.text.endswith(".") for reason in reasons)


def test_without_uncertainty_the_risk_is_the_plan():
    for scenario, result in with_plans(30):
        risk = assess_risk(scenario, result.costing, Uncertainty(0, 0, 0, 0, 0), draws=2)
        assert (risk.mean_profit, risk.vehicle_overflow, risk.depot_overflow) == (pytest.approx(result.profit), 0, 0)


def test_the_cost_of_a_window_is_what_the_plan_would_gain():
    customers = [{"x": 10, "window": [60, 70]}, {"x": 11, "window": [90, 100]}, {"x": 12, "window": [400, 420]}]
    scenario = line_scenario(customers, speed=60, fleet={"max_route_minutes": 30})
    changes = [Change("widen_window", "C1"), Change("widen_window", "C3"), Change("drop_window", "C3")]
    trials = try_changes(scenario, solve(scenario, iterations=500), changes, BRIEF)
    assert [trial.shift.profit_change for trial in trials] == pytest.approx([20, 0, 22])
    assert "2.00 off each unit it buys: 13.33% of its price" in as_discount(scenario, trials[0])


def test_forcing_a_depot_closed_pays_for_closing_it():
    scenario = line_scenario([{}], [{"fixed_cost": 5, "closing_cost": 80}, {}], write_off_periods=10)
    (trial,) = try_changes(scenario, solve(scenario, iterations=200), [Change("close", "D1")], BRIEF)
    assert trial.shift.profit_change == pytest.approx(5 - 8)


def test_sweeps_the_tornado_sites_and_zones_work_on_a_week():
    scenario = read("week")
    scenario = scenario.replace(customers=scenario.customers[:14])
    points = sweep(scenario, {"cost_per_period": [0, 100, 200]}, iterations=300)
    assert points["profit"].is_monotonic_decreasing
    bars = {bar.name: bar for bar in tornado_bars(scenario, tornado(scenario, 0.1, BRIEF))}
    assert "w" not in bars
    assert bars["unit_cost_factor"].raised.change < 0 < bars["unit_cost_factor"].lowered.change
    for proposal in propose_sites(scenario, Terms(1.0), 1, Effort(iterations=4_000)).proposals:
        assert evaluate(proposal.scenario, proposal.result.plan) == proposal.result.costing
        assert proposal.result.costing.violations == ()
    profits = [policy.result.profit for policy in value_of_pricing(scenario, BRIEF).policies]
    assert profits[0] <= profits[1] <= profits[-1] == max(profits)


def test_route_sheets_come_by_day_with_clock_times_and_the_price_list_has_the_days():
    customers = [
        {"x": 10, "visits": 2, "window": [400, 420], "demand": 20},
        {"x": 20, "window": [480, 500], "visit_days": [[2]]},
    ]
    scenario = line_scenario(
        [{**own, "price_today": 15} for own in customers], days=2, speed=60, pricing={"markups": [0.5]}
    )
    result = solve(scenario, iterations=300)
    frames = plan_frames(scenario, result, solve_today(scenario, iterations=300))
    assert frames["price_list"]["days"].tolist() == ["Mon, Tue", "Tue"]
    sheet = frames["route_sheets"].query("day == 'Tuesday'")
    assert sheet["time"].tolist() == ["06:50", "07:00", "07:10", "08:20"]
    assert (sheet["wait"].sum(), sheet["deliver"].sum()) == (50, pytest.approx(20))

    assert [len(draw_plan(scenario, result.costing, day).lines) for day in (None, 1)] == [2, 1]
    assert len(draw_plan(scenario, result.costing).dots) == 2
    monday, tuesday = week_grid(scenario, result.costing).data[1].text
    assert (monday, tuesday) == ("1 vehicle<br>10 units · 0.3 h", "<b>1 vehicle, busiest</b><br>20 units · 1.5 h")
    waiting = next(bar for bar in timeline(scenario, result.costing.routes[1:]).data if bar.name == "Waiting")
    assert (waiting.base, waiting.x) == ((430,), (50,))
