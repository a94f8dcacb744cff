"""Where vehicles may stop, ferries, the cut of a large map, and memory."""

import osmium
import pytest

from priceroute.editing.matrix import road_news
from priceroute.editing.places import add_place, delete_place, move_place
from priceroute.model.errors import InputError
from priceroute.roads import building, memory
from priceroute.roads.boxes import Box
from priceroute.roads.cutting import cut
from priceroute.roads.engine import find_engine
from priceroute.roads.extracts import keep_extract
from priceroute.roads.measuring import measure_roads
from priceroute.roads.troubles import troubles_of
from tests.support.roads import need_engine
from tests.support.tiny_map import ABROAD, at, scenario_at, xml_map

EAST = 0.1549  # km in a step
STREET = {"highway": "residential"}
WAYS = [
    ([(0, 0), (0, 4), (0, 20)], STREET),
    ([(0, 20), (0.3, 20), (0.3, 0), (0, 0)], {"highway": "motorway", "oneway": "yes"}),
    ([(0, 20), (-0.3, 20), (-0.3, 0), (0, 0)], {"highway": "primary", "tunnel": "yes", "oneway": "yes"}),
    ([(0, 20), (0, 30)], {"route": "ferry", "motorcar": "yes", "duration": "00:20"}),
    ([(0, 30), (0, 32)], STREET),
    ([(0, 4), (3, 4)], {"highway": "footway"}),
    ([(0, 0), (-300, 0)], {"highway": "primary"}),
    ([(-300, 0), (-300, 5)], STREET),
]
GATE = ((0, 4), {"barrier": "toll_booth"})


@pytest.fixture
def coast():
    need_engine()
    return keep_extract("coast.osm", xml_map(WAYS, [GATE]))


def test_no_stop_is_on_a_motorway_or_in_a_tunnel_and_a_ferry_is_named(coast):
    measured = measure_roads(scenario_at([at(0, 0)], [at(0.25, 5), at(-0.25, 6)]), coast)
    assert measured.scenario.distance_matrix[0] == pytest.approx([0, 5 * EAST, 6 * EAST], rel=0.01)
    assert measured.notes == []
    with_isle = add_place(measured.scenario, "customers", *at(0, 31)[::-1])
    note = 'Some legs take a ferry, among them legs of "C3". Its fare and the wait for it are not counted.'
    assert road_news(measured.scenario, with_isle) == measure_roads(with_isle, coast).notes == [note]


def test_a_cut_keeps_the_roads_for_cars_in_the_box_and_main_roads_around_it(coast, tmp_path):
    assert cut(coast.path, tmp_path / "cut.osm.pbf", Box(7.9, 45.9, 8.2, 46.1)) == 6
    items = [(own.type_str(), own.id, dict(own.tags)) for own in osmium.FileProcessor(tmp_path / "cut.osm.pbf")]
    assert [id for kind, id, _ in items if kind == "w"] == [1, 2, 3, 4, 5, 7]
    assert [tags for kind, _, tags in items if kind == "n" and tags] == [GATE[1]]


def test_a_large_map_is_cut_to_the_places_and_cut_anew_for_one_beyond(coast, monkeypatch):
    monkeypatch.setattr(building, "LARGEST_UNCUT", 0)
    near = measure_roads(scenario_at([at(0, 0)], [at(0, 5), at(0, 6)]), coast).scenario
    assert near.distance_matrix[0][1] == pytest.approx(5 * EAST, rel=0.01)
    grown = add_place(near, "customers", *at(-300, 4)[::-1])
    assert [(trouble.place.id, trouble.kind) for trouble in troubles_of(grown)] == [("C3", "outside")]
    again = measure_roads(grown, coast)
    assert (again.troubles, again.scenario.distance_matrix[0][3]) == ([], pytest.approx(66.7 + 4 * EAST, rel=0.01))


def test_roads_that_an_earlier_profile_prepared_stay_in_use(extract):
    scenario = measure_roads(scenario_at([at(2, 2)], [at(2, 4)]), extract).scenario
    folder = building.built_folder(find_engine(), extract)
    folder.rename(folder.with_name(f"{folder.name[:-8]}00000000"))
    assert "distance_matrix" not in add_place(scenario, "customers", *at(2, 6)[::-1]).assumed


def test_a_build_that_will_not_fit_is_refused_and_a_tight_one_is_warned_of_beforehand(coast, monkeypatch):
    scenario, steps = scenario_at([at(0, 0)], [at(0, 5)]), []
    monkeypatch.setattr(memory, "_memory", lambda: (100, 200))
    with pytest.raises(InputError, match=r"needs about .* of memory, and this computer has"):
        measure_roads(scenario, coast)
    monkeypatch.setattr(memory, "_memory", lambda: (100, 2**30))
    monkeypatch.setattr(building, "run", lambda *_: (137, ""))
    with pytest.raises(InputError, match="ran out of memory"):
        measure_roads(scenario, coast, report=steps.append)
    assert "are free; close other programs" in steps[-1].doing


def test_the_mark_of_estimates_goes_with_the_last_estimate(extract):
    scenario = measure_roads(scenario_at([at(2, 2)], [at(2, 4), ABROAD, (48.6, 11.0)]), extract).scenario
    one_left = move_place(scenario, "customers", "C2", *at(2, 6)[::-1])
    assert one_left.assumed == ("distance_matrix", "duration_matrix")
    assert delete_place(one_left, "customers", "C1").assumed == one_left.assumed
    assert delete_place(one_left, "customers", "C3").assumed == ()
    assert move_place(one_left, "customers", "C3", *at(2, 8)[::-1]).assumed == ()
