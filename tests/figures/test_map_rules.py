"""Roads, zones, hours and kinds of vehicle on the map and in the files that show it."""

import itertools
import json

import numpy as np
import pytest
import shapely

from priceroute import Plan, Result, Route, Stop, evaluate
from priceroute.figures import palette
from priceroute.figures.places_drawing import draw_places
from priceroute.figures.plan_drawing import draw_plan
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.scenario import Scenario
from priceroute.roads.extracts import keep_extract_at
from priceroute.roads.measuring import measure_roads
from priceroute.roads.networks import close_networks
from tests.support.roads import need_engine
from tests.support.tiny_map import at, scenario_at, write_tiny_map

PLAIN = {
    "format": 1,
    "name": "Two valleys",
    "coordinates": "planar",
    "pricing": {"a": 4, "b": 0.2, "v": 1, "w": 10, "markups": [0.2, 0.5]},
    "fleet": {"capacity": 100, "cost_per_distance": 1},
    "depots": [{"id": "Hub", "x": 0, "y": 0, "fixed_cost": 5}, {"id": "Spare", "x": 9, "y": 9, "fixed_cost": 5}],
    "customers": [{"id": "A", "x": 30, "y": 0, "demand": 10}, {"id": "B", "x": 0, "y": 45, "demand": 4}],
}
RULED = Scenario.from_dict(
    PLAIN
    | {
        "speed": 60,
        "service_minutes": 10,
        "fleet": {"name": "Van", "capacity": 20, "cost_per_distance": 1},
        "other_fleets": [{"name": "<i>Lorry", "capacity": 70, "cost_per_distance": 1, "cost_per_hour": 6}],
        "customers": [customer | {"zone": zone} for customer, zone in zip(PLAIN["customers"], "EN", strict=True)],
    }
)
TWO_KINDS = Plan((Route("Hub", (Stop("A", 0.2),)), Route("Hub", (Stop("B", 0.5),), "<i>Lorry")))


def export(name, scenario, plan):
    return EXPORTS[name].write(scenario, Result("feasible", "search", plan, evaluate(scenario, plan), None, 0.1))


def test_the_map_shows_kinds_times_and_zones():
    drawing = draw_plan(RULED, evaluate(RULED, TWO_KINDS))
    van, lorry = drawing.lines
    legend = {symbol.label: symbol.colour for symbol in drawing.legend}
    assert legend["Van × 1"] == van.colour != lorry.colour == legend["<i>Lorry × 1"]
    assert all(text in lorry.tooltip for text in ("(<i>Lorry)", "1:40 h", "Load 4 of 70", "10.00 for time"))
    assert all(text in drawing.dots[1].tooltip for text in ("Price zone N", "0:45 h after leaving"))
    assert [area.label for area in drawing.areas] == ["E: 20%", "N: 50%"]
    assert [pin.label for pin in drawing.pins] == ["Hub", "Spare"]


def test_geojson_and_the_report_show_them_too():
    lorry, *_, stop = (f["properties"] for f in json.loads(export("routes", RULED, TWO_KINDS))["features"][1:])
    assert (lorry["fleet"], lorry["minutes"], lorry["time_cost"]) == ("<i>Lorry", 100, 10)
    assert (stop["zone"], stop["arrival"]) == ("N", 45)
    report = export("report", RULED, TWO_KINDS).decode()
    assert all(text in report for text in ("1 × Van, 1 × &lt;i&gt;Lorry", "<h2>Zone prices</h2>", ">1:40<"))


def test_what_is_not_in_use_takes_no_room():
    scenario, plan = Scenario.from_dict(PLAIN), Plan((Route("Hub", (Stop("A", 0.2),)),))
    drawing, routes = draw_plan(scenario, evaluate(scenario, plan)), json.loads(export("routes", scenario, plan))
    assert (drawing.areas, len(drawing.legend)) == ([], 5)
    assert "attribution" not in routes
    names = {name for feature in routes["features"] for name in feature["properties"]}
    assert not names & {"fleet", "minutes", "time_cost", "handling_cost", "zone", "arrival"}


@pytest.mark.parametrize("spread", [(100, 100), (1e6, 3), (0.01, 0.01), (50, 0)])
@pytest.mark.parametrize("zones", [2, 15])
def test_each_customer_lies_in_its_own_zone_and_no_other(spread, zones):
    rng = np.random.default_rng(zones)
    names = [f"{number:02}" if number else None for number in rng.integers(zones + 1, size=60)]
    customers = [
        {"id": f"C{number}", "x": x, "y": y, "demand": 1, "zone": names[number]}
        for number, (x, y) in enumerate(
            (rng.permutation(60)[:, None] / 60 * (1, 0) + rng.random((60, 2)) * (0, 1)) * spread
        )
    ]
    drawing = draw_plan(Scenario.from_dict(PLAIN | {"customers": customers}), None)
    areas = dict(zip(sorted(set(names) - {None}), drawing.areas, strict=True))
    assert len({area.colour for area in drawing.areas}) == len(areas)
    for c in customers:
        rings = {
            name: shapely.contains_xy(list(map(shapely.Polygon, a.rings)), c["y"], c["x"]) for name, a in areas.items()
        }
        assert [name for name, inside in rings.items() if inside.sum() % 2] == ([c["zone"]] if c["zone"] else [])


def test_zones_at_one_address_do_not_break_the_map():
    scenario = RULED.replace(customers=[customer.replace(x=1, y=1) for customer in RULED.customers])
    assert len(draw_plan(scenario, None).areas) == 1


def test_a_place_at_the_centre_of_its_town_says_so():
    details = {"Placed at": "Centre of the town: Eastby"}
    scenario = RULED.replace(customers=[RULED.customers[0].replace(details=details), RULED.customers[1]])
    for drawing in (draw_places(scenario), draw_plan(scenario, evaluate(scenario, TWO_KINDS))):
        assert [dot.tooltip.endswith("Centre of the town: Eastby") for dot in drawing.dots] == [True, False]


def test_many_series_look_different():
    looks = [(palette.series_colour(n), palette.series_dash(n), palette.series_symbol(n)) for n in range(1000)]
    assert len(set(looks)) == 1000
    colours = [np.array(list(bytes.fromhex(colour[1:]))) for colour, _, _ in looks[:20]]
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(colours, 2)) > 35


def test_routes_keep_to_the_streets_on_the_map_and_in_geojson(tmp_path):
    need_engine()
    plan, stops = Plan((Route("D1", (Stop("C1", 0.3), Stop("C2", 0.3))),)), [at(8, 7), at(15, 3)]
    try:
        scenario = measure_roads(scenario_at([at(2, 2)], stops), keep_extract_at(write_tiny_map(tmp_path))).scenario
        (line,), routes = (
            draw_plan(scenario, evaluate(scenario, plan)).lines,
            json.loads(export("routes", scenario, plan)),
        )
    finally:
        close_networks()
    assert [line.points[stop] for stop in line.stops] == [at(2, 2), *stops, at(2, 2)]
    assert np.abs(np.diff(line.points, axis=0)).min(axis=1).max() < 1e-5  # the streets all run north or east
    assert routes["features"][0]["geometry"]["coordinates"] == [[lon, lat] for lat, lon in line.points]
    assert "OpenStreetMap" in routes["attribution"]
