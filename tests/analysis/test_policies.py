import itertools
import threading

import pytest

from priceroute import evaluate
from priceroute.analysis.effort import Effort
from priceroute.analysis.levels import Priced
from priceroute.analysis.policies import value_of_pricing
from priceroute.generator import generate
from tests.support.brute_force import best_profit
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario

THOROUGH = Effort(iterations=2_000)


def under(value, kind):
    """The result of a policy; None for the kind stands for today's prices."""
    return next((policy.result for policy in value.policies if (policy.zoning and policy.zoning.kind) == kind), None)


def markups_used(result, *segment):
    return sorted({stop.markup for stop in result.costing.stops if segment in ((), (stop.customer.segment,))})


@pytest.mark.parametrize("seed", range(3))
def test_policies_are_obeyed_and_in_order_however_poor_the_search(seed):
    scenario = generate(25, 3, seed, segments=True)
    value = value_of_pricing(scenario, Effort(iterations=2))
    assert under(value, "everyone").profit <= under(value, "type").profit <= value.free.result.profit
    assert len(markups_used(under(value, "everyone"))) <= 1
    assert all(len(markups_used(under(value, "type"), segment)) <= 1 for segment in scenario.curves_in_use)
    assert not any(evaluate(policy.scenario, policy.result.plan).violations for policy in value.policies)
    profits = [result.profit for result in value.by_levels.values()]
    assert profits == sorted(profits)
    assert all(len(markups_used(result)) <= count for count, result in value.by_levels.items())
    assert max(value.single_profits.values()) == under(value, "everyone").profit


@pytest.mark.parametrize("seed", range(10))
def test_one_markup_and_free_markups_equal_brute_force(seed):
    scenario = random_scenario(seed, customers=4)
    value = value_of_pricing(scenario, THOROUGH)
    narrowed = (scenario.replace(pricing=scenario.pricing.replace(markups=[m])) for m in scenario.pricing.markups)
    single = max((profit for profit in map(best_profit, narrowed) if profit is not None), default=None)
    assert [under(value, "everyone").profit, value.free.result.profit] == pytest.approx([single, best_profit(scenario)])


def test_a_markup_for_each_segment_equals_trying_every_pair():
    levels = [0.2, 0.3, 0.4, 0.5, 0.6]
    scenario = line_scenario(
        [{}, {"demand": 16}, {"segment": "keen"}, {"segment": "keen", "demand": 4}],
        pricing={"markups": levels, "segments": {"keen": {"a": 6, "b": 0.4, "v": 1}}},
        fleet={"capacity": 38, "vehicles": 1},
    )
    best = max(
        best_profit(scenario.replace(customers=[c.replace(markup=pair[bool(c.segment)]) for c in scenario.customers]))
        for pair in itertools.product(levels, repeat=2)
    )
    value = value_of_pricing(scenario, THOROUGH)
    assert under(value, "everyone").profit < under(value, "type").profit == pytest.approx(best)


@pytest.mark.parametrize("seed", range(4))
def test_every_policy_of_an_operation_equals_brute_force(seed):
    scenario = operation_scenario(seed, customers=4)
    policies = value_of_pricing(scenario, THOROUGH).policies
    assert scenario in [policy.scenario for policy in policies]
    assert [policy.result.profit for policy in policies] == pytest.approx([best_profit(p.scenario) for p in policies])


def test_a_long_list_of_levels_is_narrowed_to_the_best():
    scenario = line_scenario([{}], pricing={"markups": [level / 100 for level in range(25, 75)]})
    assert markups_used(value_of_pricing(scenario, Effort(iterations=50)).policies[0].result) == [0.5]


def test_the_profit_at_each_single_level_is_given():
    assert value_of_pricing(line_scenario([{}]), THOROUGH).single_profits == pytest.approx({0.25: 35.5, 0.5: 48})


def test_policies_of_price_changes_equal_brute_force():
    scenarios = [s for s in (business_scenario(seed, customers=4) for seed in range(12)) if s.pricing.price_changes]
    assert any(s.pricing.price_step for s in scenarios)
    for scenario in scenarios:
        value, pricing = value_of_pricing(scenario, THOROUGH), scenario.pricing
        singles = {c: best_profit(scenario.replace(pricing=pricing.replace(price_changes=[c]))) for c in pricing.levels}
        assert value.single_profits == pytest.approx(singles)
        assert value.free.result.profit == pytest.approx(best_profit(scenario))
        assert (under(value, None) and under(value, None).profit) == pytest.approx(singles.get(0))


def test_prices_that_a_step_rounds_alike_count_as_one_change():
    pricing = {"b": 0, "markups": None, "price_changes": [0, 0.02, 0.04], "price_step": 0.5}
    scenario = line_scenario([{"price_today": 12}, {"price_today": 50}], pricing=pricing)  # 4% more than 12 is still 12
    value = value_of_pricing(scenario, THOROUGH)
    assert under(value, "everyone").profit == value.free.result.profit > under(value, None).profit
    assert Priced.of(scenario, value.free.result).levels == [0.04]


def test_a_better_plan_from_elsewhere_lifts_only_the_policies_that_it_obeys():
    scenario = generate(25, 3, 0, segments=True)
    value, better = value_of_pricing(scenario, Effort(iterations=1)), THOROUGH.search(scenario)
    lifted = value.knowing(better)
    assert lifted.free.result.profit == better.profit > value.free.result.profit
    assert lifted.policies[:-1] == value.policies[:-1]


def test_a_stopped_study_claims_nothing():
    stop = threading.Event()
    assert value_of_pricing(line_scenario([{}]), THOROUGH, report=lambda _: stop.set(), stop=stop) is None
