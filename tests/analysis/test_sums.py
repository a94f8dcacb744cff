"""Under every rule of an operation, each way of splitting a plan's money adds up to its profit."""

from dataclasses import replace
from itertools import pairwise
from math import fsum

import pytest

from priceroute import Plan, Route, Stop, evaluate
from priceroute.analysis.comparison import carried_over, shift_between
from priceroute.analysis.differences import input_differences
from priceroute.analysis.full_cost import full_costs
from priceroute.analysis.risk import Uncertainty, assess_risk
from priceroute.analysis.today.case import Case
from priceroute.figures import input_tables
from priceroute.figures.case_figures import CaseFigures
from priceroute.figures.ledger import Ledger
from priceroute.figures.operation import vehicle_table, zone_table
from priceroute.files.writing import plan_tables
from tests.support.tiny import RULES, line_scenario, operation_scenario, without_rule


@pytest.fixture(scope="module")
def plans(random_plan):
    made = [(scenario, random_plan(scenario, 0)) for scenario in map(operation_scenario, range(150))]
    costed = [(scenario, plan, evaluate(scenario, plan)) for scenario, plan in made if plan and plan.routes]
    assert sum(bool(costing.time_cost and costing.handling_cost) for *_, costing in costed) > 5
    return costed


def column(table, heading):
    at = next(at for at, name in enumerate(table.columns) if name.partition(" (")[0] == heading)
    return [row[at] for row in table.rows]


def test_the_ledger_the_summary_and_the_tables_add_up(plans):
    for scenario, _, costing in plans:
        ledger, on_routes = Ledger(costing), costing.profit + costing.depot_cost + costing.penalty_cost
        assert fsum(ledger.steps.values()) == pytest.approx(ledger.profit)
        for rows in (ledger.by_depot(), ledger.by_route(scenario), ledger.by_customer()):
            assert fsum(row["Profit"] for row in rows) == pytest.approx(ledger.profit)
        for row, route in zip(ledger.by_route(scenario), costing.routes, strict=False):
            assert row["Profit"] == pytest.approx(route.profit, abs=0.05)
            assert row["Capacity used"] <= 1 + 1e-6
        profit, margin, *costs = (f.value for f in plan_tables.summary(scenario, costing) if f.kind == "money")
        assert margin - fsum(costs) == pytest.approx(profit)
        routes = plan_tables.routes(scenario, costing)
        for row in routes.rows:
            margin, *costs, profit = (
                x for x, kind in zip(row, routes.columns.values(), strict=True) if kind == "money"
            )
            assert margin - fsum(costs) == pytest.approx(profit)
        vehicles = vehicle_table(scenario, costing)
        assert sum(column(vehicles, "To run")) == len(costing.routes)
        assert costing.margin - fsum(column(vehicles, "Cost of routes")) == pytest.approx(on_routes)


def test_full_costs_and_bridges_add_up(plans):
    for (scenario, _, costing), (*_, other) in pairwise(plans):
        shares = full_costs(scenario, costing).values()
        assert fsum(share.profit for share in shares) - costing.penalty_cost == pytest.approx(costing.profit)
        assert all(share.delivery >= share.unit_cost * share.stop.quantity - 1e-9 for share in shares)
        assert costing.profit + fsum(shift_between(costing, other).bridge().values()) == pytest.approx(other.profit)


def test_a_case_adds_up_and_its_guess_is_the_plan_costed_again(plans, random_plan):
    guesses = 0
    for scenario, plan, costing in plans:
        if not (scenario.has_today and (other := random_plan(scenario, 1))):
            continue
        figures = CaseFigures(case := Case(scenario, evaluate(scenario, other), costing))
        assert fsum(action.worth for action in case.actions) == pytest.approx(case.gain, abs=1e-6)
        assert fsum(list(figures.bridge.values())[:-1]) == pytest.approx(figures.plan)
        if case.guess and case.guess.elasticity:
            halved = evaluate(with_half_the_elasticity(scenario), plan)
            assert case.guess.half.gain == pytest.approx(halved.profit - case.today.profit)
            assert case.guess.half.overfull == sum(v.rule.endswith("capacity") for v in halved.violations)
            guesses += 1
    assert guesses > 10


def with_half_the_elasticity(scenario):
    data = scenario.to_dict()
    for curve in (data["pricing"], *data["pricing"].get("segments", {}).values()):
        curve["elasticity"] = curve.get("elasticity") and curve["elasticity"] / 2
    return type(scenario).from_dict(data)


def test_a_certain_demand_earns_the_planned_profit(plans):
    for scenario, _, costing in plans:
        risk = assess_risk(scenario, costing, Uncertainty(0, 0, 0, elasticity=0), draws=1)
        assert (risk.mean_profit, risk.vehicle_overflow) == (pytest.approx(costing.profit), 0)


def test_what_is_not_delivered_is_not_handled():
    truck = {"name": "Truck", "capacity": 20, "cost_per_distance": 1}
    scenario = line_scenario([{"demand": 30}], [{"unit_cost": 2}], fleet={"name": "Van"}, other_fleets=[truck])
    costing = evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.5),), "Truck"),)))
    assert assess_risk(scenario, costing, Uncertainty(0, 0, 0), draws=1).mean_profit == pytest.approx(20 * 3 - 2)


def test_a_plan_keeps_its_vehicles_at_another_cost_of_a_unit(plans):
    for scenario, plan, _ in plans:
        moved = carried_over(plan, {c.id: scenario.pricing.w + 1 for c in scenario.customers}, scenario)
        assert [replace(route, stops=()) for route in moved.routes] == [replace(r, stops=()) for r in plan.routes]


def test_every_rule_shows_among_the_inputs_and_as_a_difference(plans):
    for scenario, *_ in plans[:40]:
        for rule in RULES:
            other = without_rule(scenario, rule)
            assert bool(input_differences([scenario, other])) == (scenario != other)
            assert (input_tables.inputs(scenario) != input_tables.inputs(other)) or not matters(scenario, other, rule)


def matters(scenario, other, rule):
    if rule == "service_minutes":
        return any(map(scenario.minutes_at, scenario.customers))
    return scenario != other


def test_route_sheets_and_the_price_list_show_only_the_rules_in_use():
    customers = [{"x": 30, "zone": "A", "service_minutes": 45}, {"x": 50, "zone": "A"}]
    truck = {"name": "Truck", "capacity": 200, "cost_per_distance": 1}
    scenario = line_scenario(customers, fleet={"name": "Van"}, other_fleets=[truck], speed=30, service_minutes=5)
    stops = (Stop("C1", 0.5), Stop("C2", 0.5))
    costing = evaluate(scenario, Plan((Route("D1", stops, "Truck"),)))
    sheets, routes = plan_tables.route_sheets(scenario, costing), plan_tables.routes(scenario, costing)
    assert column(sheets, "Time from start") == ["0:00", "1:00", "2:25", "4:10"]
    assert (column(routes, "Vehicle"), column(routes, "Duration")) == (["Truck"], [250])
    assert column(plan_tables.price_list(scenario, costing), "Zone") == ["A", "A"]
    assert zone_table(scenario, costing).rows == [("A", 2, 2, 0.5, 15, pytest.approx(20), pytest.approx(100))]

    plain = line_scenario([{}, {}])
    for make in (plan_tables.route_sheets, plan_tables.routes, plan_tables.price_list):
        headings = make(plain, evaluate(plain, Plan((Route("D1", stops),)))).columns
        assert not [name for name in headings if name in ("Zone", "Vehicle") or "min" in name or "Time" in name]


def test_no_table_has_a_column_that_only_its_last_row_fills(plans):
    for scenario, _, costing in plans:
        ledger = Ledger(costing)
        for *rows, last in (ledger.by_customer(), ledger.by_route(scenario), ledger.by_depot()):
            if any(str(cell).startswith("(") for cell in last.values()):
                assert set(last) <= {name for row in rows for name in row}
