import runpy

import pytest

from priceroute import InputError, solve
from priceroute.analysis.parameters import vary
from priceroute.samples import DEFAULT_SAMPLE, load_sample, sample_names, sample_path
from tests.support.brute_force import best_profit


@pytest.mark.parametrize("name", sample_names())
def test_each_sample_is_what_its_script_makes_and_says_it_is_made_up(name):
    makers = runpy.run_path(str(sample_path(name).with_name("make.py")))["SAMPLES"]
    assert load_sample(name) == makers[name](), "run `python sample_instances/make.py`"
    assert "made up" in load_sample(name).name


def test_an_unknown_name_lists_the_samples():
    with pytest.raises(InputError, match="city, teaching"):
        load_sample("../pyproject")


def visits(result):
    return {(route.depot, frozenset(stop.customer for stop in route.stops)) for route in result.plan.routes}


def test_the_default_shows_the_trade_off():
    scenario = load_sample(DEFAULT_SAMPLE)
    before = solve(scenario, iterations=40_000)
    assert 2 <= len(before.costing.open_depots) <= len(scenario.depots) - 2
    assert 4 <= len(before.costing.unserved) <= 25
    assert len({stop.markup for stop in before.costing.stops}) >= 4

    after = solve(vary(scenario, {"b": 1.05 * scenario.pricing.b}), iterations=40_000, start=before.plan)
    assert after.profit < 0.9 * before.profit
    assert visits(after) != visits(before)
    assert after.costing.average_markup < before.costing.average_markup


def test_milp_proves_the_teaching_case():
    result = solve(load_sample("teaching"), "milp", 600)
    assert (result.status, result.profit) == ("optimal", pytest.approx(best_profit(load_sample("teaching"))))
