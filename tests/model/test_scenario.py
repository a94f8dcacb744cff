import json

import pytest

from priceroute import InputError, Scenario
from tests.support.tiny import line_scenario, random_scenario


def test_a_scenario_survives_json():
    for scenario in map(random_scenario, range(50)):
        assert Scenario.from_dict(json.loads(json.dumps(scenario.to_dict()))) == scenario


def test_null_means_absent():
    assert line_scenario([{"status": None, "markup": None}], detour_factor=None) == line_scenario([{}])


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"customers": [{"demand": -1}]}, r'customers, entry 1 \("C1"\), demand must be 0 or more'),
        ({"customers": [{"demand": float("nan")}]}, "demand must be a finite number"),
        ({"customers": [{"demand": True}]}, "not true or false"),
        ({"customers": [{"demand": None}]}, "demand is missing"),
        ({"customers": [{"demnad": 1}]}, 'did you mean "demand"'),
        ({"customers": [{}, {"id": "C1"}]}, '"C1" is used 2 times'),
        ({"customers": [{"segment": "vip"}]}, 'segment "vip" is unknown'),
        ({"customers": [{"status": "maybe"}]}, "status must be"),
        ({"coordinates": "latlon"}, "needs both lon and lat"),
        ({"fleet": {"vehicles": 1.5}}, "vehicles must be a whole number"),
        ({"pricing": {"markups": []}}, "markups is empty"),
        ({"pricing": {"v": 1e-9}}, "too large to work with"),
        ({"distance_matrix": [[0]]}, "has 1 rows; it needs 2"),
        ({"distance_matrix": [[0, 1], [1]]}, "row 2 has 1 values"),
        ({"format": 4}, "upgrade"),
    ],
)
def test_a_fault_names_its_place(parts, words):
    with pytest.raises(InputError, match=words):
        line_scenario(**{"customers": [{}], **parts})


def test_all_faults_come_at_once():
    with pytest.raises(InputError) as refused:
        line_scenario([{"demand": -1}, {"x": "far"}], [{"fixed_cost": -1}])
    assert len(refused.value.problems) == 3


def test_a_depot_and_a_customer_may_share_an_id():
    assert [place.id for place in line_scenario([{"id": "1"}], [{"id": 1}]).places] == ["1", "1"]


def test_replace_checks_its_result():
    with pytest.raises(InputError, match="detour_factor"):
        line_scenario([{}]).replace(detour_factor=0)


def test_the_fingerprint_ignores_only_the_name():
    scenario = line_scenario([{}])
    assert scenario.replace(name="other").fingerprint() == scenario.fingerprint()
    assert line_scenario([{"demand": 11}]).fingerprint() != scenario.fingerprint()


def test_nothing_is_on_offer_from_the_choke_price_up():
    pricing = line_scenario([]).pricing
    assert (pricing.choke_price, pricing.multiplier_at(0.75), pricing.multiplier_at(1)) == (20, 0.5, None)


@pytest.mark.parametrize("key", ["id", "name", "zone"])
def test_half_an_emoji_is_refused_before_it_can_break_saving(key):
    with pytest.raises(InputError, match="half of an emoji"):
        line_scenario([{key: "Cafe \ud83d"}])
