import numpy as np
import pytest

from priceroute import InputError
from priceroute.editing.places import add_place, change_place, delete_place, estimate_distances, move_place
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.samples import load_sample


def with_matrix(scenario, matrix):
    return scenario.replace(distance_matrix=matrix.tolist())


def by_ids(scenario):
    ids = [place.id for place in scenario.places]
    return {(a, b): scenario.distance_matrix[i][j] for i, a in enumerate(ids) for j, b in enumerate(ids)}


@pytest.mark.parametrize("seed", range(10))
def test_given_distances_survive_any_edits_of_other_places(seed):
    random = np.random.default_rng(seed)
    scenario = with_matrix(generate(6, 3, seed), random.uniform(1, 99, (9, 9)))
    for _ in range(8):
        before, kind = by_ids(scenario), random.choice(["customers", "depots"])
        places, point = getattr(scenario, kind), random.uniform(0, 20, 2).tolist()
        edit = random.integers(3) if places else 0
        if edit == 0:
            scenario = add_place(scenario, kind, *point)
        else:
            id = places[random.integers(len(places))].id
            scenario = delete_place(scenario, kind, id) if edit == 1 else move_place(scenario, kind, id, *point)
        after = by_ids(scenario)
        assert all(after[pair] == before[pair] for pair in before.keys() & after.keys())


@pytest.mark.parametrize("plain", [generate(8, 2), load_sample("city").replace(detour_factor=1)])
def test_estimates_take_the_detour_that_is_usual_in_the_matrix(plain):
    east, north = Distances(plain).points.mean(axis=0).tolist()
    roads = with_matrix(plain, 1400 * Distances(plain).matrix())
    id = plain.customers[0].id

    added = add_place(roads, "depots", east, north)
    moved = estimate_distances(move_place(roads, "customers", id, east, north), "customers", id)
    for edited in (added, moved):
        straight = Distances(edited.replace(distance_matrix=())).matrix()
        assert np.array(edited.distance_matrix) == pytest.approx(1400 * straight)


def test_a_new_place_has_a_free_id_and_usual_values():
    scenario = delete_place(generate(4, 1), "customers", "C1")
    added = add_place(scenario, "customers", 1.23456789, 2).customers[-1]
    assert (added.id, added.demand) == ("C5", sorted(c.demand for c in scenario.customers)[1])
    assert added.x == pytest.approx(1.23456789, abs=1e-3)


def test_the_first_place_of_an_empty_scenario_can_be_added():
    depot = add_place(generate(1, 1).replace(depots=(), customers=()), "depots", 3, 4).depots[0]
    assert (depot.id, depot.x, depot.y, depot.capacity) == ("D1", 3, 4, None)


def test_a_click_on_a_repeat_of_the_world_lands_on_the_world():
    depot = add_place(load_sample("city"), "depots", 365.0, 45.0).depots[-1]
    assert (depot.lon, depot.lat) == (5, 45)


def test_bad_changes_are_refused():
    with pytest.raises(InputError, match="demand must be 0 or more"):
        change_place(generate(2, 1), "customers", "C1", demand=-1)
    with pytest.raises(InputError, match="no longer among the depots"):
        delete_place(generate(2, 1), "depots", "C1")
