"""Benchmark formats, formats that are only named, and code pages."""

import io
import json
import zipfile

import pytest

from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.exports import EXPORTS
from tests.files.helpers import bring_in
from tests.support.checker import shared_path
from tests.support.tiny import line_scenario

VRP = (
    "NAME: two\nTYPE: CVRP\nDIMENSION: 3\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EUC_2D\n"
    "NODE_COORD_SECTION\n1 1 1\n2 0 0\n3 5 2\nDEMAND_SECTION\n1 4\n2 0\n3 5\nDEPOT_SECTION\n2\n-1\nEOF\n"
)
SOLOMON = (
    "R1\n\nVEHICLE\nNUMBER CAPACITY\n 2 50\n\nCUSTOMER\n"
    "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n"
    "0 0 0 0 0 99 0\n1 3 4 7 0 50 10\n"
)


def classic(content):
    return draft_import([Source("file", content)], classic=True)


def zipped(member):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(member, "")
    return stream.getvalue()


def test_vrplib_has_its_depot_first_and_whole_distances():
    scenario = classic(VRP).scenario
    assert ([c.demand for c in scenario.customers], scenario.fleet.capacity) == ([4, 5], 9)
    assert scenario.distance_matrix == ((0, 1, 5), (1, 0, 4), (5, 4, 0))


def test_vrplib_may_have_a_matrix_and_no_coordinates():
    start, rest = VRP.index("EUC_2D"), VRP[VRP.index("DEMAND_SECTION") :]
    scenario = classic(
        f"{VRP[:start]}EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n3 4 5\n{rest}"
    ).scenario
    assert scenario.distance_matrix == ((0, 3, 5), (3, 0, 4), (5, 4, 0))
    depot, customer = scenario.depots[0], scenario.customers[1]
    assert (depot.x - customer.x) ** 2 + (depot.y - customer.y) ** 2 == pytest.approx(25, abs=0.05)


def test_a_public_vrplib_file_loads():
    scenario = classic(shared_path("routing", "uchoa", "X-n101-k25.vrp").read_bytes()).scenario
    assert (len(scenario.customers), scenario.fleet.capacity) == (100, 206)


def test_a_solomon_file_keeps_its_windows():
    draft = classic(SOLOMON)
    assert (draft.scenario.customers[0].demand, draft.scenario.fleet.vehicles) == (7, 2)
    assert (draft.scenario.speed, draft.warnings) == (60, [])
    assert all(place.window for place in draft.scenario.places)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"\x00\x00\x27\x0a" + bytes(96), "shapefile"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"SQLite format 3\x00" + bytes(90), "SQLite"),
        (zipped("doc.kml"), "KMZ"),
        (zipped("word/document.xml"), "Word"),
        ('<?xml version="1.0"?>\n<kml></kml>', "KML"),
        ('<?xml version="1.0"?><gpx/>', "GPX"),
        ("2 4 50 2\n0 80\n0 80\n1 37 52 0 7 1 2 1 2\n", "Cordeau"),
        (VRP[: VRP.index("DEMAND_SECTION")].replace("CVRP", "TSP"), "TSPLIB"),
        (VRP.replace("EUC_2D", "GEO"), "VRPLIB"),
        (VRP.replace("3 5 2\n", ""), "VRPLIB"),
        ('{"vehicles": [], "jobs": []}', "VROOM"),
        ('{"type": "FeatureCollection", "features": [{"geometry": {"type": "Polygon"}}]}', "GeoJSON"),
    ],
    ids=range(13),
)
def test_a_known_format_that_is_not_read_is_named_once(content, name):
    (error,) = bring_in(content).errors
    assert name in error


def test_half_an_emoji_never_reaches_a_scenario():
    text = json.dumps(line_scenario([{"name": "whole 😀 \\ud83d"}]).to_dict())
    assert draft_import([Source("s", text)]).scenario.customers[0].name == "whole 😀 \\ud83d"
    assert "half of an emoji" in draft_import([Source("s", text.replace("\\ude00", ""))]).errors[0]
    pasted = bring_in("name,lat,lon,demand\nCaf\ud83d,48,11,1\n").scenario
    assert "Caf\ufffd" in EXPORTS["scenario"].write(pasted, None).decode()


NAMES = [
    ("Уфа", "cp1251", "54.7,56"),
    ("Мир Заря", "cp1251", "55.7,37.6"),
    ("ООО ЛУЧ", "cp1251", "55.7,37.6"),
    ("Магнит", "koi8_r", "55.7,37.6"),
    ("北京店", "gb18030", "39.9,116.4"),
    ("华联超市", "gb18030", "31.2,121.5"),
    ("台北商店", "cp950", "25,121.5"),
    ("서울마트", "cp949", "37.5,127"),
    ("大阪店", "cp932", "34.7,135.5"),
    ("Αθήνα", "cp1253", "38,23.7"),
    ("חיפה", "cp1255", "32.8,35"),
    ("Šiaulių turgus", "cp1257", "55.9,23.3"),
]


@pytest.mark.parametrize(("name", "page", "position"), [*NAMES, ("Plzeň", "cp1250", "49.7,13.4")])
def test_a_short_name_is_read_in_the_script_of_its_place(name, page, position):
    draft = bring_in(f"name,lat,lon,demand\n{name},{position},3\n".encode(page))
    assert draft.scenario.customers[0].name == name
    examples = draft.questions[0].examples
    assert (next(iter(examples.values())), len(examples) > 1) == ([name], True)


@pytest.mark.parametrize(("name", "page"), [name[:2] for name in NAMES])
def test_without_a_place_the_spelling_decides(name, page):
    table = f"name,x,y,demand\n{name},1,2,3\n".encode(page)
    assert bring_in(table, "id,x,y\nD,0,0").scenario.customers[0].name == name


@pytest.mark.parametrize(
    ("headings", "page"), [("名称,纬度,经度,需求", "gb18030"), ("Код,Широта,Долгота,Спрос", "cp866")]
)
def test_headings_show_their_code_page(headings, page):
    assert bring_in(f"{headings}\nA,48,11,3\n".encode(page)).scenario.customers[0].demand == 3
