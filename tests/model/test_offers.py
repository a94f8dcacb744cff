import math

import pytest

from priceroute import InputError, Scenario
from priceroute.model.offers import all_offers
from priceroute.model.problem import Problem
from tests.support.tiny import business_scenario, line_scenario

TODAY = {"a": None, "b": None, "elasticity": 2, "markups": None, "price_changes": [-0.1, 0, 0.1]}


def test_an_elasticity_passes_through_todays_sales():
    scenario = line_scenario([{"price_today": 20}], pricing=TODAY)
    pricing, customer = scenario.pricing, scenario.customers[0]
    assert pricing.markups_for(customer) == pytest.approx([0.8, 1, 1.2])
    assert [pricing.multiplier_for(customer, m) for m in (0.8, 1, 1.2)] == pytest.approx([1.2, 1, 0.8])
    assert pricing.curve_for(customer).choke_price == pytest.approx(30)


def test_a_step_rounds_towards_todays_price_and_never_past_it():
    pricing = {**TODAY, "price_changes": [-0.1, -0.01, 0, 0.01, 0.1], "price_step": 0.5}
    scenario = line_scenario([{"price_today": 12.2}], pricing=pricing)
    prices = map(scenario.pricing.price, scenario.pricing.markups_for(scenario.customers[0]))
    assert list(prices) == pytest.approx([11, 12.2, 12.2, 12.2, 13])


@pytest.mark.parametrize("seed", range(60))
def test_the_arrays_agree_with_one_customer_at_a_time(seed):
    scenario = business_scenario(seed)
    offers, pricing, problem = all_offers(scenario), scenario.pricing, Problem(scenario)
    for index, (customer, kind) in enumerate(zip(scenario.customers, offers.kind, strict=True)):
        assert set(offers.markup[kind]) == set(pricing.markups_for(customer))
        expected = [pricing.multiplier_for(customer, markup) or math.nan for markup in offers.markup[kind].tolist()]
        assert offers.multiplier[kind] == pytest.approx(expected, nan_ok=True)
        margins = problem.margin[index, : problem.offer_count[index]].tolist()
        assert margins == sorted(margins)
    assert Scenario.from_dict(scenario.to_dict()) == scenario


def test_only_a_scenario_with_a_new_key_is_format_2():
    plain = line_scenario([{}])
    assert plain.replace(currency="£").to_dict()["format"] == 2
    assert plain.replace(currency="£").replace(currency=None).to_dict() == plain.to_dict()
    assert line_scenario([{}], [{"open_today": False}]).format == 2


@pytest.mark.parametrize(
    ("customer", "pricing", "fault"),
    [
        ({}, TODAY, 'price_today is missing for "C1"'),
        ({"markup": -0.1}, {}, "markup must be 0 or more"),
        ({"price_today": 0}, {}, "price_today must be above 0"),
        ({}, {"elasticity": 2}, "takes the place of a and b"),
        ({}, {"b": None}, "b is missing"),
        ({}, {"price_changes": [0]}, "take the place of markups"),
        ({}, {"price_step": 0.05}, "needs price_changes"),
        ({"price_today": 12}, {**TODAY, "price_changes": [-1]}, "must be above -1"),
    ],
)
def test_keys_that_do_not_go_together_are_refused(customer, pricing, fault):
    with pytest.raises(InputError, match=fault):
        line_scenario([customer], pricing=pricing)
