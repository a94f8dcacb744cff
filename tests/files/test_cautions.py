import pytest

from priceroute import Scenario, read
from priceroute.files.reading.assemble.cautions import find_cautions, swap_lat_lon
from priceroute.generator import generate
from priceroute.samples import sample_names
from tests.support.tiny import line_scenario

TOWNS = {
    "London": (51.5, -0.1),
    "Berlin": (52.5, 13.4),
    "Munich": (48.1, 11.6),
    "Madrid": (40.4, -3.7),
    "New York": (40.7, -74.0),
    "Bogotá": (4.7, -74.1),
    "São Paulo": (-23.5, -46.6),
    "Delhi": (28.6, 77.2),
}


def town(lat, lon):
    plane = generate(20, 3).to_dict()
    for place in plane["depots"] + plane["customers"]:
        place |= {"lat": lat + place.pop("y") / 500, "lon": lon + place.pop("x") / 500}
    return Scenario.from_dict({**plane, "coordinates": "latlon"})


def flip(places):
    return [place.replace(lat=place.lon, lon=place.lat) for place in places]


def kinds(scenario):
    return [caution.kind for caution in find_cautions(scenario)]


@pytest.mark.parametrize("name", TOWNS)
def test_a_swap_is_noticed_and_undone_for_all_places_or_some(name):
    right = town(*TOWNS[name])
    assert kinds(right) == []
    depots, customers = flip(right.depots), flip(right.customers)
    for wrong in (
        right.replace(depots=depots, customers=customers),
        right.replace(depots=depots),
        right.replace(customers=customers),
        right.replace(customers=[customers[0], *right.customers[1:]]),
    ):
        assert kinds(wrong) == ["swapped"]
        assert swap_lat_lon(wrong) == right


def test_a_point_far_from_all_others_is_named():
    right = town(*TOWNS["Munich"])
    lost = right.customers[0].replace(name="Lost", lat=0, lon=0)
    (caution,) = find_cautions(right.replace(customers=[lost, *right.customers[1:]]))
    assert (caution.kind, '"Lost"' in caution.message) == ("far", True)


def test_a_customer_is_too_large_only_if_no_markup_fits():
    fits = line_scenario([{}], fleet={"capacity": 10})
    assert kinds(fits) == []
    assert kinds(line_scenario([{}], fleet={"capacity": 9.9})) == ["too_large"]
    assert kinds(line_scenario([{"markup": 0.25}], fleet={"capacity": 10})) == ["too_large"]


def test_levels_from_the_choke_price_up_are_named():
    (caution,) = find_cautions(line_scenario([{}], pricing={"a": 15, "b": 1, "w": 10, "markups": [0.49, 0.5, 0.6]}))
    assert "from 50% up" in caution.message


def test_a_segment_is_named_only_if_it_buys_at_no_level():
    def with_choke_price(price):
        pricing = {"w": 10, "segments": {"keen": {"a": price, "b": 1, "v": 1}}}
        return find_cautions(line_scenario([{}, {"segment": "keen"}], pricing=pricing))

    assert with_choke_price(13) == []
    assert '"keen"' in with_choke_price(12)[0].message


@pytest.mark.parametrize("name", sample_names())
def test_no_sample_seems_misplaced(name):
    assert not {"swapped", "far"} & set(kinds(read(name)))


def test_where_both_ways_round_are_on_land_the_likelier_region_is_trusted():
    right = town(45.76, 4.83)  # Lyon, which lands in Somalia
    for table in ("customers", "depots"):
        wrong = right.replace(**{table: flip(getattr(right, table))})
        assert swap_lat_lon(wrong) == swap_lat_lon(wrong, table) == right
