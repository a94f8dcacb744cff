"""Against the real engine, on the tiny map."""

import itertools
import json
import shutil

import numpy as np
import pytest

from priceroute import Scenario, evaluate, solve
from priceroute.analysis.effort import Effort
from priceroute.analysis.sites.places import Terms
from priceroute.analysis.sites.proposals import propose_sites
from priceroute.editing.matrix import road_news
from priceroute.editing.places import add_place, change_place, delete_place, move_place
from priceroute.files.json_files import scenario_bytes
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.model.assumptions import assumptions
from priceroute.model.distances import Distances
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan, Route, Stop
from priceroute.roads import measuring
from priceroute.roads.client import Client
from priceroute.roads.measuring import measure_roads
from priceroute.roads.shapes import route_shapes
from priceroute.roads.troubles import describe_troubles
from tests.support.tiny_map import ABROAD, IN_THE_FIELDS, ON_ISLAND, ONE_WAY_ROW, at, scenario_at

EAST, NORTH = 0.1549, 0.2223  # km to the next crossing
TOWN = scenario_at([at(2, 2.5)], [at(ONE_WAY_ROW, 3.5), at(ONE_WAY_ROW, 6.5), at(2, 7.5), at(15.5, 16)])
ODD = scenario_at([at(2, 2.5)], [at(2, 7.5), ON_ISLAND, IN_THE_FIELDS, ABROAD, at(9, 9.5)])


def costed(scenario, *routes):
    plan = Plan(tuple(Route("D1", tuple(Stop(id, 0.3) for id in stops)) for stops in routes))
    return evaluate(scenario, plan).routes


def test_a_one_way_street_is_longer_against_its_direction(extract):
    scenario = measure_roads(TOWN, extract).scenario
    km, minutes = scenario.distance_matrix, scenario.duration_matrix
    assert km[1][2] == pytest.approx(3 * EAST, rel=0.01)
    assert km[2][1] == pytest.approx(5 * EAST + 2 * NORTH, rel=0.01)
    assert km[0][3] == km[3][0] == pytest.approx(5 * EAST, rel=0.01)
    assert minutes[0][3] == pytest.approx(60 * 5 * EAST / 25, rel=0.1)  # a residential street is driven at 25 km/h
    in_miles = measure_roads(TOWN.replace(distance_unit="mi"), extract).scenario
    assert in_miles.distance_matrix.array == pytest.approx(km.array / 1.609344, abs=1e-4)


def test_places_that_the_engine_would_move_are_named(extract):
    measured = measure_roads(ODD, extract)
    scenario, found = measured.scenario, {trouble.place.id: trouble for trouble in measured.troubles}
    assert {id: trouble.kind for id, trouble in found.items()} == {"C2": "cut off", "C3": "far", "C4": "outside"}
    assert (found["C3"].metres, found["C3"].road) == (pytest.approx(3000 * NORTH, rel=0.01), pytest.approx(at(0, 8)))
    assert scenario.places == ODD.places
    assert scenario.distance_matrix[2] == (None, None, 0, None, None, None)
    assert scenario.distance_matrix[0][4] == pytest.approx(Distances(ODD).between(0, 4), rel=0.4)
    assert [assumption.label for assumption in assumptions(scenario)] == ["Distances", "Driving times"]
    assert '"C3" (667 m from a road)' in describe_troubles(scenario, measured.troubles)[2]


def test_an_island_with_its_own_depot_is_served_from_there(extract):
    measured = measure_roads(scenario_at([at(2, 2), at(10, 28)], [at(2, 4), at(10, 30), at(10, 31)]), extract)
    assert measured.troubles == []
    assert measured.scenario.distance_matrix.array[1] == pytest.approx(
        [np.inf, 0, np.inf, 2 * EAST, 3 * EAST], rel=0.01
    )


def test_a_map_of_another_region_is_refused(extract):
    with pytest.raises(InputError, match=r'outside the map of tiny.osm.pbf: "D1", "C1"'):
        measure_roads(scenario_at([ABROAD], [ABROAD[::-1]]), extract)


def test_added_and_moved_places_get_what_measuring_everything_would_give(extract):
    scenario = before = measure_roads(TOWN, extract).scenario
    scenario = add_place(scenario, "depots", *at(12, 3.5)[::-1])
    scenario = move_place(scenario, "customers", "C3", *at(ONE_WAY_ROW, 1.5)[::-1])
    scenario = delete_place(change_place(scenario, "customers", "C1", demand=3), "customers", "C4")
    assert road_news(before, scenario) == []
    scenario = add_place(scenario, "customers", *ON_ISLAND[::-1])
    assert scenario == measure_roads(scenario, extract).scenario
    assert road_news(before, scenario)[0].startswith('Cut off: "C4"')


def test_a_saved_scenario_solves_and_can_be_edited_without_the_extract(extract):
    saved = scenario_bytes(measure_roads(TOWN, extract).scenario)
    shutil.rmtree(extract.folder)
    scenario = Scenario.from_dict(json.loads(saved))
    routes = solve(scenario, iterations=200, threads=1).costing.routes
    assert route_shapes(scenario.replace(roads=f"other {scenario.roads}"), routes) == [None]
    moved = move_place(scenario, "customers", "C1", *at(18, 18)[::-1])
    assert moved.distance_matrix[0][1] > Distances(moved.without_matrices()).between(0, 1)
    assert moved.assumed == ("distance_matrix", "duration_matrix")
    assert road_news(scenario, moved) == [
        'The distances of "C1" are only estimates. The roads of tiny.osm.pbf are not on this computer.'
    ]


def test_routes_are_drawn_as_long_as_they_are_costed_and_each_leg_is_asked_for_once(extract, monkeypatch):
    scenario = measure_roads(TOWN, extract).scenario
    routes = costed(scenario, ["C2", "C1", "C3"], ["C4"])
    shapes = route_shapes(scenario, routes)
    for route, legs in zip(routes, shapes, strict=True):
        places = [route.depot, *(stop.customer for stop in route.stops), route.depot]
        assert [(leg[0], leg[-1]) for leg in legs] == list(itertools.pairwise((p.lat, p.lon) for p in places))
        line = Distances(scenario_at([], list(itertools.chain(*legs))))
        nodes = np.arange(len(line.points))
        assert line.between(nodes[:-1], nodes[1:]).sum() == pytest.approx(route.distance, rel=0.005)
    monkeypatch.delattr(Client, "legs")
    assert route_shapes(scenario, routes[::-1]) == shapes[::-1]


def test_a_leg_of_no_length_is_drawn_and_an_islands_legs_stay_on_it(extract):
    scenario = measure_roads(scenario_at([at(2, 2), at(10, 28)], [at(2, 2), at(10, 30)]), extract).scenario
    plan = Plan((Route("D1", (Stop("C1", 0.3),)), Route("D2", (Stop("C2", 0.3),))))
    staying, on_island = route_shapes(scenario, evaluate(scenario, plan).routes)
    assert set(itertools.chain(*staying)) == {at(2, 2)}
    assert set(itertools.chain(*on_island)) == {at(10, 28), at(10, 30)}


def test_past_the_matrix_limit_a_detour_factor_and_a_speed_are_fitted(extract, monkeypatch):
    chance = np.random.default_rng(1)
    points = [
        at(row, column) for row, column in zip(chance.integers(0, 20, 80), chance.uniform(0, 19, 80), strict=True)
    ]
    scenario = scenario_at(points[:2], points[2:], assumed=["detour_factor"])
    on_roads = measure_roads(scenario, extract).scenario
    monkeypatch.setattr(measuring, "MAX_MATRIX_PLACES", 79)
    measured = measure_roads(scenario, extract)
    assert (measured.scenario.matrices, measured.scenario.assumed) == ({}, ())
    assert "fitted to a sample of 156 legs" in measured.notes[0]
    plan = solve(measured.scenario, iterations=300, threads=1).plan
    fitted, true = (evaluate(each, plan).routes for each in (measured.scenario, on_roads))
    for figure in ("distance", "minutes"):
        assert sum(getattr(r, figure) for r in fitted) == pytest.approx(sum(getattr(r, figure) for r in true), rel=0.1)


def test_a_proposed_site_lies_on_a_road_and_has_that_points_distances(extract):
    afield = [at(-2, 14), at(-2, 15), at(-2, 16), ABROAD]
    fleet = {"capacity": 10, "cost_per_distance": 3, "cost_per_hour": 20}
    scenario = measure_roads(scenario_at([at(19, 0)], afield, fleet=fleet, speed=30), extract).scenario
    best = propose_sites(scenario, Terms(1), 1, Effort(iterations=3000)).best
    assert [(depot.lat, depot.lon) for depot in best.depots] == [pytest.approx(at(0, 15))]
    measured = measure_roads(best.scenario, extract).scenario
    for key, matrix in best.scenario.matrices.items():
        assert matrix.array[:-1, :-1] == pytest.approx(measured.matrices[key].array[:-1, :-1], abs=1e-3)


def test_edits_made_while_measuring_are_kept_unless_they_move_a_place(extract):
    measured = measure_roads(TOWN, extract)
    later = measured.laid_over(change_place(TOWN, "customers", "C1", demand=7))
    assert (later.customers[0].demand, later.matrices) == (7, measured.scenario.matrices)
    with pytest.raises(InputError, match="changed meanwhile"):
        measured.laid_over(move_place(TOWN, "customers", "C1", *at(1, 1)[::-1]))


def test_an_import_measures_a_few_new_places_and_marks_the_loss_of_the_roads_for_many(extract):
    def imported(points):
        rows = "".join(f"C{n},{lat},{lon},1\n" for n, (lat, lon) in enumerate(points, 1))
        return draft_import([Source("customers.csv", "id,lat,lon,demand\n" + rows)], before).scenario

    before = measure_roads(scenario_at([at(0, 0)], [at(1, 1), at(2, 3)]), extract).scenario
    grown = imported([at(1, 1), at(2, 3), at(3, 1)])
    assert (grown.matrices, grown.roads, grown.assumed) == (
        measure_roads(grown, extract).scenario.matrices,
        before.roads,
        (),
    )
    others = imported([at(3, 1), at(3, 2), at(3, 3)])
    assert (others.matrices, others.roads, others.assumed) == ({}, None, ("detour_factor",))
    assert others.detour_factor > 1
