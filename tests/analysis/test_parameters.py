import pytest

from priceroute import InputError
from priceroute.analysis.parameters import PARAMETERS, Axis, current_value, suggested_range, vary
from tests.support.tiny import line_scenario

SEGMENTS = {"segments": {"loyal": {"a": 2, "b": 0.05, "v": 3}}}


def test_every_parameter_lands_in_its_own_place():
    scenario = line_scenario([{}], [{"fixed_cost": 30}])
    values = dict(zip(PARAMETERS, (5, 0.3, 2, 9, 3, 70, 1.5, 0.5, 4), strict=True))
    varied = vary(scenario, values)
    assert [current_value(varied, name) for name in list(values)[:7]] == list(values.values())[:7]
    assert (varied.depots[0].fixed_cost, varied.customers[0].demand) == (15, 40)


def test_todays_values_change_nothing():
    scenario = line_scenario([{"segment": "loyal"}], pricing=SEGMENTS, fleet={"vehicles": 2})
    assert vary(scenario, {name: current_value(scenario, name) for name in PARAMETERS}) == scenario


def test_segments_move_in_proportion():
    varied = vary(line_scenario([{}], pricing=SEGMENTS), {"a": 6, "b": 0.1, "v": 2})
    assert dict(varied.pricing.segments["loyal"]) == pytest.approx({"a": 3, "b": 0.025, "v": 6})


def test_from_a_flat_default_curve_segments_move_by_the_same_amount():
    varied = vary(line_scenario([{}], pricing={**SEGMENTS, "b": 0}), {"b": 0.1})
    assert varied.pricing.segments["loyal"].b == pytest.approx(0.15)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"vehicle": 1}, 'did you mean "vehicles"'),
        ({"v": 0}, "v must be above 0"),
        ({"demand_factor": -1}, "0 or more"),
    ],
)
def test_bad_values_are_named(values, words):
    with pytest.raises(InputError, match=words):
        vary(line_scenario([{}]), values)


def test_axes_have_tidy_values_and_whole_vehicles():
    assert Axis.between("a", 0.1, 0.5, 5).values == (0.1, 0.2, 0.3, 0.4, 0.5)
    assert Axis.between("vehicles", 3, 1, 9).values == (3, 2, 1)
    assert Axis.between("w", 7, 9, 1).values == (7,)


@pytest.mark.parametrize("name", PARAMETERS)
def test_suggested_ranges_are_valid(name):
    scenario = line_scenario([{}], [{"fixed_cost": 5}], fleet={"cost_per_distance": 0})
    low, high = suggested_range(scenario, name)
    assert vary(scenario, {name: low}) != vary(scenario, {name: high})
