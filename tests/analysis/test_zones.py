import threading

import pytest

from priceroute import InputError, Plan, Result, Route, Scenario, Stop, evaluate
from priceroute.analysis import zones
from priceroute.analysis.differences import input_differences
from priceroute.analysis.effort import Effort
from priceroute.analysis.zone_cost import ZoneCost, weigh_zones
from priceroute.analysis.zones import BY_DISTANCE, EACH_CUSTOMER, OWN, choices_for, current_choice, read_choice, zoned
from priceroute.figures.operation import describe_zone_cost
from priceroute.generator import generate
from tests.support.brute_force import best_profit
from tests.support.tiny import line_scenario, operation_scenario, without_rule

THOROUGH = Effort(iterations=2_000)
TOWNS = ["Leeds", "LEEDS", "York", "York", None, "York"]


def towns(*own_zones):
    customers = [
        {"details": {"Phone": str(n), **({"Town": town} if town else {})}, "segment": "pub" if n % 2 else None}
        for n, town in enumerate(TOWNS)
    ]
    for customer, zone in zip(customers, own_zones, strict=False):
        customer["zone"] = zone
    return line_scenario(customers, pricing={"segments": {"pub": {"a": 4, "b": 0.2, "v": 1}}})


def zones_of(scenario):
    return [customer.zone for customer in scenario.customers]


def stored(scenario):
    return Scenario.from_dict(scenario.to_dict())


def test_each_choice_is_recognised_from_the_scenario_that_it_writes():
    scenario = towns()
    choices = choices_for(scenario)
    assert [choice.column or choice.kind for choice in choices] == ["customer", "Town", "distance", "type", "everyone"]
    for choice in choices:
        changed = zoned(scenario, choice)
        assert (current_choice(stored(changed)), choices_for(changed)) == (choice, choices)
        assert zoned(changed, EACH_CUSTOMER) == scenario
    assert zones_of(zoned(scenario, choices[1])) == ["Leeds", "Leeds", "York", "York", "No Town", "York"]
    (difference,) = input_differences([scenario, zoned(scenario, choices[1])])
    assert difference.values == ("each customer", "each value of Town")


def test_the_files_own_zones_outlast_every_other_choice():
    own = scenario = towns("North", None, "North", "South")
    assert current_choice(own) == OWN
    for word in ("town", "customer", "everyone", "distance"):
        scenario = stored(zoned(scenario, read_choice(scenario, word)))
    (back,) = (choice for choice in choices_for(scenario) if "own zones" in choice.label)
    assert zoned(scenario, back) == own

    edited = scenario.replace(customers=[scenario.customers[0].replace(zone="Special"), *scenario.customers[1:]])
    both = zoned(edited, EACH_CUSTOMER)
    kept = [zones_of(zoned(both, choice)) for choice in choices_for(both) if "own zones" in choice.label]
    assert kept == [zones_of(own), zones_of(edited)]


def test_an_unknown_column_is_refused_with_those_that_there_are():
    with pytest.raises(InputError, match=r'"city"; choose one of customer, type, distance, everyone.*"Town"'):
        read_choice(towns(), "city")


def test_bands_are_measured_from_the_depots_in_use():
    customers = [{"x": x} for x in (0, 20, 21, 45, 95)]
    scenario = line_scenario(customers, [{}, {"x": 100}], distance_unit="km")
    plan = evaluate(scenario, Plan((Route("D1", (Stop("C1", 0.5),)),)))
    banded = zoned(scenario, BY_DISTANCE, plan)
    names = ["0 to 20", "0 to 20", "20 to 40", "40 to 60", "Over 80"]
    assert zones_of(banded) == [f"{name} km from a depot" for name in names]
    assert (zones.has_stale_bands(banded, plan), zones.has_stale_bands(banded, None)) == (False, True)
    stated = scenario.replace(depots=[scenario.depots[0].replace(open_today=False), scenario.depots[1]])
    assert zones_of(zoned(stated, BY_DISTANCE, plan))[-1] == "0 to 20 km from today's depots"
    assert current_choice(zoned(stated, BY_DISTANCE)) == BY_DISTANCE


def test_a_customer_without_a_direct_way_has_a_band_too():
    scenario = line_scenario([{}, {}], distance_matrix=[[0, 0, None], [1, 0, 1], [1, 1, 0]])
    assert zones_of(zoned(scenario, BY_DISTANCE))[1] == "No direct way from a depot"


def test_both_sides_of_the_cost_of_zones_are_within_a_percent_of_brute_force():
    costs = []
    for scenario in filter(zones.has_zones, (operation_scenario(seed, 4) for seed in range(20))):
        cost = weigh_zones(scenario, THOROUGH.search(scenario), effort=THOROUGH)
        best = best_profit(scenario), best_profit(without_rule(scenario, "zone"))
        assert (cost.tied.profit, cost.free.profit) == tuple(own and pytest.approx(own, rel=0.01) for own in best)
        assert not (cost.tied.costing and evaluate(scenario, cost.tied.plan).violations)
        if cost.amount is not None:
            assert cost.amount == pytest.approx(best[1] - best[0], abs=0.01 * abs(best[1]))
            costs.append(cost.amount)
    assert min(costs) == 0 < max(costs)


def test_a_cost_is_stated_as_a_finding_only_beyond_the_noise():
    scenario = line_scenario([{}], currency="£", period="week")
    plans = (Plan((Route("D1", (Stop("C1", markup),)),)) for markup in (0.25, 0.5))
    poor, rich = (Result("feasible", "search", plan, evaluate(scenario, plan), None, 0) for plan in plans)
    assert "costs about £12 per week (26% of" in describe_zone_cost(scenario, ZoneCost(poor, rich, 1))
    assert "within the search's noise of about £20" in describe_zone_cost(scenario, ZoneCost(poor, rich, 20))
    assert "costs nothing" in describe_zone_cost(scenario, ZoneCost(poor, poor, 1).against(rich))


def test_zones_never_show_a_gain_however_poor_the_search_without_them():
    scenario = zoned(generate(25, 3), zones.EVERYONE)
    cost = weigh_zones(scenario, THOROUGH.search(scenario), effort=Effort(iterations=1))
    assert cost.free.profit >= cost.tied.profit
    stop = threading.Event()
    stop.set()
    assert weigh_zones(scenario, cost.tied, stop=stop) is None
