import pytest

from priceroute import InputError
from priceroute.analysis.zones import BY_TYPE, current_choice, zoned
from priceroute.editing import hours
from priceroute.editing.places import add_place, change_place, delete_place
from priceroute.editing.setup import give_setting
from priceroute.editing.tables import Edits, apply_edits
from priceroute.editing.work import Work, edited
from priceroute.generator import generate
from priceroute.model.assumptions import assumptions
from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from priceroute.samples import load_sample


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


def test_the_legs_of_a_new_place_are_marked_as_estimates(timed):
    assert add_place(timed, "depots", 3, 4).assumed == ("distance_matrix", "duration_matrix", "depots#D3")
    assert delete_place(timed, "depots", "D1").assumed == ()


def test_driving_times_alone_allow_the_first_shift(timed):
    untimed = hours.give_every_kind(timed, "max_route_minutes", None)
    outcome = apply_edits(Work(untimed), "fleets", Edits(changed={1: {"cost_per_hour": "20"}}))
    assert (outcome.work.scenario.other_fleets[0].cost_per_hour, outcome.work.scenario.speed) == (20, None)


def test_a_cost_that_is_assumed_for_all_kinds_stays_marked_until_all_have_one(timed):
    guessed = timed.replace(assumed=["cost_per_distance"])
    one = guessed.replace(fleet=guessed.fleet.replace(cost_per_distance=7))
    assert edited(Work(guessed), one, ()).scenario.assumed == ("cost_per_distance",)
    given = give_setting(guessed, "cost_per_distance", 7)
    assert (given.assumed, [fleet.cost_per_distance for fleet in given.fleets]) == ((), [7, 7])


def test_a_shared_price_also_holds_for_a_new_or_retyped_customer():
    by_type = zoned(generate(9, 2, segments=True), BY_TYPE)
    other = next(name for name in by_type.pricing.segments if name != by_type.customers[0].segment)
    for changed in (add_place(by_type, "customers", 3, 4), change_place(by_type, "customers", "C1", segment=other)):
        assert current_choice(edited(Work(by_type), changed, ()).scenario) == BY_TYPE
    own = change_place(by_type, "customers", "C1", zone="Key account")
    assert edited(Work(by_type), own, ()).scenario == own


def labels_after(before, after):
    return {each.label: each.value for each in assumptions(edited(Work(before), after, ()).scenario)}


def test_what_an_edit_leaves_open_is_marked_until_it_is_given():
    plain = load_sample("wholesale")
    timed = hours.give_every_kind(hours.give_speed(plain, 50), "cost_per_hour", 15)
    assert labels_after(plain, timed) == {"Minutes at each stop": "no time"}
    timed = give_setting(timed, "service_minutes", 10)
    lorry = {"id": "Lorry", "capacity": "400", "cost_per_distance": "1.4"}
    mixed = apply_edits(Work(timed), "fleets", Edits(added=[lorry])).work.scenario
    marked = labels_after(timed, mixed)
    assert (list(marked), marked["Cost per hour"]) == (
        ["Vehicles today", "Cost per hour"],
        "Vehicle 15, Lorry none set",
    )
    grown = add_place(plain, "customers", -1.9, 52.5)
    assert list(labels_after(plain, grown)) == ["C89, newly added"]
    assert labels_after(grown, change_place(grown, "customers", "C89", demand=7.5)) == {}
