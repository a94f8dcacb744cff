import pytest

from priceroute import InputError
from priceroute.analysis.parameters import PARAMETERS, Axis, current_value, parameters_of, suggested_range, vary
from tests.support.tiny import business_scenario, line_scenario, operation_scenario, week_scenario

SEGMENTS = {"segments": {"loyal": {"a": 2, "b": 0.05, "v": 3}}}


def test_every_parameter_lands_in_its_own_place():
    scenario = line_scenario([{}], [{"fixed_cost": 30}])
    values = dict(zip(parameters_of(scenario), (5, 0.3, 2, 9, 3, 70, 1.5, 0.5, 4), strict=True))
    varied = vary(scenario, values)
    assert [current_value(varied, name) for name in list(values)[:7]] == list(values.values())[:7]
    assert (varied.depots[0].fixed_cost, varied.customers[0].demand) == (15, 40)


def test_current_values_change_nothing():
    scenario = line_scenario([{"segment": "loyal"}], pricing=SEGMENTS, fleet={"vehicles": 2})
    assert vary(scenario, {name: current_value(scenario, name) for name in parameters_of(scenario)}) == scenario


def test_segments_move_in_proportion():
    varied = vary(line_scenario([{}], pricing=SEGMENTS), {"a": 6, "b": 0.1, "v": 2})
    assert varied.pricing.segments["loyal"].to_dict() == pytest.approx({"a": 3, "b": 0.025, "v": 6})


def test_from_a_flat_default_curve_segments_move_by_the_same_amount():
    varied = vary(line_scenario([{}], pricing={**SEGMENTS, "b": 0}), {"b": 0.1})
    assert varied.pricing.segments["loyal"].b == pytest.approx(0.15)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"vehicle": 1}, 'did you mean "vehicles"'),
        ({"elasticity": 2}, "no elasticity to vary.*vary b"),
        ({"price_change_limit": 0.1}, "give it price_changes"),
        ({"cost_per_hour": 9}, "not timed; give it a speed"),
        ({"w:Van": 9}, "only a figure of the fleet takes a kind"),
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


@pytest.mark.parametrize("name", parameters_of(line_scenario([{}])))
def test_suggested_ranges_are_valid(name):
    scenario = line_scenario([{}], [{"fixed_cost": 5}], fleet={"cost_per_distance": 0})
    low, high = suggested_range(scenario, name)
    assert vary(scenario, {name: low}) != vary(scenario, {name: high})


def test_each_kind_of_vehicle_has_parameters_of_its_own():
    truck = {"name": "Big: 7t", "capacity": 300, "cost_per_distance": 2}
    customers, depots = [{}, {"service_minutes": 8}], [{"unit_cost": 3}, {}]
    scenario = line_scenario(
        customers, depots, fleet={"name": "Van"}, other_fleets=[truck], speed=40, service_minutes=5
    )
    assert parameters_of(scenario)["capacity:Big: 7t"] == "Big: 7t: vehicle capacity"
    factors = dict.fromkeys(("driving_cost_factor", "stop_time_factor", "handling_cost_factor"), 2)
    varied = vary(scenario, {"capacity:Big: 7t": 250, "max_route_minutes:Van": 90, **factors})
    figures = [(fleet.capacity, fleet.max_route_minutes, fleet.cost_per_distance) for fleet in varied.fleets]
    assert figures == [(100, 90, 2), (250, None, 4)]
    assert [*map(varied.minutes_at, varied.customers), *(depot.unit_cost for depot in varied.depots)] == [
        10,
        16,
        6,
        None,
    ]
    for name, words in (("capacity", "several kinds of vehicle"), ("capacity:van", 'no kind of vehicle "van"')):
        with pytest.raises(InputError, match=f'{words}; vary one of "capacity:Van", "capacity:Big: 7t"'):
            vary(scenario, {name: 5})


def by_type(changes=(-0.02, -0.01, 0, 0.01, 0.02)):
    """The main curve has no customers."""
    segments = {"keen": {"elasticity": 6, "v": 1}, "loyal": {"elasticity": 2, "v": 1}}
    pricing = {"a": None, "b": None, "elasticity": 9, "markups": None, "price_changes": changes, "segments": segments}
    customers = [{"segment": "keen", "demand": 10}, {"segment": "loyal", "demand": 30}]
    return line_scenario([{**customer, "price_today": 12} for customer in customers], pricing=pricing)


def test_without_customers_on_the_main_curve_the_elasticity_is_the_mean_by_sales():
    assert current_value(by_type(), "elasticity") == 3
    assert [curve.elasticity for curve in vary(by_type(), {"elasticity": 6}).pricing.segments.values()] == [12, 4]
    with pytest.raises(InputError, match=r"no b to vary.*vary elasticity"):
        vary(by_type(), {"b": 1})


def test_a_wider_limit_on_price_changes_keeps_the_levels_and_their_spacing():
    def changes(limit, *own):
        return vary(by_type(*own), {"price_change_limit": limit}).pricing.price_changes

    assert changes(0) == (0,)
    assert changes(0.015) == (-0.015, -0.01, 0, 0.01, 0.015)
    assert changes(0.04) == tuple(percent / 100 for percent in range(-4, 5))
    assert changes(0.1, [0, 0.05]) == (0, 0.05, 0.1)
    assert (min(changes(0.6)), max(changes(0.6)), len(changes(0.6))) == (-0.6, 0.6, 49)
    with pytest.raises(InputError, match=r"such as 0\.05 or 5%"):
        changes(5)


def test_whatever_a_scenario_has_can_be_set_and_read_back():
    seen = set()
    for scenario in (
        *map(business_scenario, range(20)),
        *map(operation_scenario, range(20)),
        *map(week_scenario, range(9)),
    ):
        for name in parameters_of(scenario):
            seen.add(name.partition(":")[0])
            for value in suggested_range(scenario, name):
                assert "factor" in name or current_value(vary(scenario, {name: value}), name) == pytest.approx(value)
            assert (now := current_value(scenario, name)) is None or vary(scenario, {name: now}) == scenario
    assert seen == set(PARAMETERS)
