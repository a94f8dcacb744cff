import pytest

from priceroute.analysis.effort import Effort
from priceroute.analysis.trials import Change, depot_and_fleet_changes, try_changes
from priceroute.generator import generate
from tests.support.brute_force import best_profit
from tests.support.seeds import seeds
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, random_scenario

THOROUGH = Effort(iterations=2_000)


def test_each_kind_of_change_has_its_price():
    scenario = line_scenario(
        [{}, {}, {"x": 40}], [{}, {"x": 5, "fixed_cost": 7}], fleet={"capacity": 10, "vehicles": 1}
    )
    result = THOROUGH.search(scenario)
    trials = try_changes(
        scenario, result, [Change("serve", "C3"), *depot_and_fleet_changes(scenario, result)], THOROUGH
    )
    assert {trial.change: trial.shift.profit_change for trial in trials} == pytest.approx(
        {
            Change("serve", "C3"): (50 - 70 - 7) - 48,
            Change("add_vehicle"): 46,
            Change("close", "D1"): (50 - 6 - 7) - 48,
            Change("open", "D2"): -7,
        }
    )


@pytest.mark.parametrize("make", [random_scenario, business_scenario, operation_scenario])
@pytest.mark.parametrize("seed", seeds(6))
def test_trials_equal_brute_force(make, seed):
    scenario = make(seed, customers=4)
    result = THOROUGH.search(scenario)
    changes = [*depot_and_fleet_changes(scenario, result), Change("serve", "C1")]
    profits = [trial.result.profit for trial in try_changes(scenario, result, changes, THOROUGH)]
    assert profits == pytest.approx([best_profit(change.apply(scenario)) for change in changes])


@pytest.mark.parametrize("seed", range(3))
def test_a_lucky_search_never_makes_a_new_rule_look_like_a_gain(seed):
    scenario = generate(30, 4, seed)
    result = Effort(iterations=1).search(scenario)
    for trial in try_changes(scenario, result, depot_and_fleet_changes(scenario, result), Effort(iterations=20)):
        assert trial.shift.profit_change * (1 if trial.change.action == "add_vehicle" else -1) >= 0


def test_a_trial_is_measured_again_from_a_better_plan():
    scenario = generate(30, 4, 0)
    poor, better = Effort(iterations=1), THOROUGH.search(scenario)
    (trial,) = try_changes(scenario, poor.search(scenario), [Change("add_vehicle")], poor)
    assert trial.result.profit < better.profit
    again = trial.against(scenario, better)
    assert (again.baseline, again.shift.profit_change) == (better, 0)
