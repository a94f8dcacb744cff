from dataclasses import replace

import pytest

from priceroute import Plan, Result, Route, Stop, evaluate
from priceroute.analysis.today.baseline import as_today, cost_today
from priceroute.samples import load_sample, sample_names
from priceroute.store import Workspace, known
from tests.support.tiny import line_scenario

SCENARIO = line_scenario([{}, {}])


def serving(scenario, *customers, bound=None):
    plan = Plan((Route("D1", tuple(Stop(id, 0.5) for id in customers)),))
    return Result("feasible", "search", plan, evaluate(scenario, plan), bound, 1.0)


def with_vehicles(scenario, vehicles):
    return scenario.replace(fleet=scenario.fleet.replace(vehicles=vehicles))


@pytest.fixture
def tab(database):
    return Workspace.create(database, SCENARIO)


def test_the_same_inputs_never_show_less(tab, reopen):
    tab.keep(SCENARIO, serving(SCENARIO, "C1", "C2"))
    tab.keep(SCENARIO, serving(SCENARIO, "C1", bound=99))
    assert (tab.result.profit, tab.result.bound) == (96, 99)

    tab.update(with_vehicles(SCENARIO, 1), "Set a limit")
    assert tab.result is None
    tab.keep(tab.scenario, serving(tab.scenario, "C1"))
    other = reopen()
    other.update(with_vehicles(other.scenario, None), "Clear it")
    assert (other.result.profit, other.result.bound) == (96, 99)


def test_undo_keeps_a_proof_that_was_found_for_other_inputs_meanwhile(tab):
    tab.update(with_vehicles(SCENARIO, 1), "Set a limit")
    tab.offer(SCENARIO, replace(serving(SCENARIO, "C1", "C2", bound=96), status="optimal"))
    assert tab.result is None
    tab.undo()
    assert (tab.result.status, tab.result.profit) == ("optimal", 96)


def test_confirming_an_assumption_keeps_the_plan(tab):
    tab.keep(SCENARIO, serving(SCENARIO, "C1"))
    tab.update(SCENARIO.replace(assumed=["w"], currency="€"), "Words only")
    assert tab.result.profit == 48


def test_only_the_latest_inputs_are_remembered(tab, monkeypatch):
    monkeypatch.setattr(known, "_MOST_ENTRIES", 3)
    for vehicles in range(1, 6):
        tab.offer(with_vehicles(SCENARIO, vehicles), serving(SCENARIO, "C1"))
    remembered = []
    for vehicles in (5, 3, 2):
        tab.update(with_vehicles(SCENARIO, vehicles), "Change")
        remembered.append(tab.result is not None)
    assert remembered == [True, True, False]


def test_todays_routes_outlast_the_elasticity_and_the_cost_of_a_unit(database):
    pricing = {"a": None, "b": None, "elasticity": 2, "markups": None, "price_changes": [0, 0.1]}
    scenario = line_scenario([{"price_today": 15}], pricing=pricing)
    tab = Workspace.create(database, scenario)
    tab.offer_today(scenario, cost_today(as_today(scenario), serving(scenario, "C1").plan))
    tab.update(scenario.replace(pricing=scenario.pricing.replace(elasticity=3, w=12)), "Change prices")
    assert tab.today.profit == pytest.approx(30 - 2)
    tab.update(tab.scenario.replace(fleet=scenario.fleet.replace(capacity=50)), "Change the vehicles")
    assert tab.today is None


@pytest.mark.parametrize("name", sample_names())
def test_a_sample_opens_on_its_stored_plan_which_says_so(database, name):
    tab = Workspace.create(database, load_sample(name))
    tab.refresh()
    assert (tab.result.status, tab.result.bound, tab.result.costing.violations) == ("feasible", None, ())
    assert "come with the sample" in tab.result.message
    assert bool(tab.today) == tab.scenario.has_today
