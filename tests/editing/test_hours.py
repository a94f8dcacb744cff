import pytest

from priceroute import InputError
from priceroute.editing import hours
from priceroute.editing.places import add_place, delete_place
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix


@pytest.fixture
def timed():
    scenario = generate(6, 2)
    lengths = Distances(scenario).matrix()
    scenario = scenario.replace(distance_matrix=Matrix(1.5 * lengths), duration_matrix=Matrix(3 * lengths))
    other = scenario.fleet.replace(name="Truck")
    scenario = scenario.replace(fleet=scenario.fleet.replace(name="Van"), other_fleets=[other])
    return hours.give_every_kind(scenario, "max_route_minutes", 300)


def test_driving_times_follow_the_places(timed):
    changed = delete_place(add_place(timed, "depots", 3, 4), "customers", "C2")
    assert changed.duration_matrix.array == pytest.approx(2 * changed.distance_matrix.array)
    assert (len(changed.duration_matrix), changed.speed) == (8, None)


def test_hours_that_lose_their_times_get_an_assumed_speed_which_cannot_be_cleared(timed):
    bare = hours.drop_matrices(timed)
    assert (bare.matrices, bare.assumed, [f.max_route_minutes for f in bare.fleets]) == ({}, ("speed",), [300, 300])
    assert hours.give_speed(bare, 55).assumed == ()
    with pytest.raises(InputError, match="clear those first"):
        hours.give_speed(bare, None)
