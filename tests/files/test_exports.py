import csv
import io
import json

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from priceroute import InputError, Plan, Scenario, read
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.files.writing.exports import EXPORTS
from tests.files.helpers import HOSTILE, hostile_scenario, saved, visit_everyone
from tests.support.tiny import random_scenario

TEXT = st.text(max_size=8) | st.sampled_from([*HOSTILE, "007", "7", "Total", '"a"', " a  b ", "_x0041_", "id", "1,5"])
AMOUNT = st.floats(0, 1e15)


@st.composite
def scenarios(draw):
    curve = st.fixed_dictionaries({"a": st.floats(0.1, 9), "b": AMOUNT, "v": st.floats(0.1, 9)})
    segments = draw(st.dictionaries(TEXT, curve, max_size=2))
    coordinates = draw(st.sampled_from(["planar", "latlon"]))
    plane, globe = dict.fromkeys("xy", st.floats(-1e15, 1e15)), {"lat": st.floats(-90, 90), "lon": st.floats(-180, 180)}
    used, spare = (plane, globe) if coordinates == "planar" else (globe, plane)

    def places(amount, **optional):
        required = {"id": TEXT.filter(bool), amount: AMOUNT, **used}
        place = st.fixed_dictionaries(required, optional={"name": TEXT, **spare, **optional})
        return draw(st.lists(place, max_size=3, unique_by=lambda place: place["id"]))

    depots = places("fixed_cost", capacity=AMOUNT, status=st.sampled_from(["open", "closed"]))
    customers = places(
        "demand",
        markup=AMOUNT,
        unserved_penalty=AMOUNT,
        segment=st.sampled_from([None, *segments]),
        status=st.sampled_from(["serve", "skip"]),
    )
    size = len(depots) + len(customers)
    square = st.lists(st.lists(AMOUNT, min_size=size, max_size=size), min_size=size, max_size=size)
    limits = {"vehicles": st.integers(0, 99), "fixed_cost": AMOUNT, "max_route_distance": AMOUNT}
    return Scenario.from_dict(
        {
            "format": 1,
            "name": draw(TEXT),
            "coordinates": coordinates,
            "pricing": {
                **draw(curve),
                "w": draw(st.floats(0.1, 99)),
                "markups": draw(st.lists(AMOUNT, min_size=1, max_size=4)),
                "segments": segments,
            },
            "fleet": draw(
                st.fixed_dictionaries({"capacity": st.floats(0.1, 1e9), "cost_per_distance": AMOUNT}, optional=limits)
            ),
            "depots": depots,
            "customers": customers,
            "detour_factor": draw(st.floats(0.1, 9)),
            "distance_matrix": draw(st.none() | square),
        }
    )


def load_back(kind, scenario, result=None):
    draft = draft_import([Source("saved", EXPORTS[kind].write(scenario, result))], read("teaching"))
    assert (draft.errors, draft.questions, draft.notes) == ([], [], [])
    return draft.scenario


def sheets(content):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))}


@settings(derandomize=True, deadline=None, database=None, max_examples=120)
@given(scenarios())
def test_any_scenario_loads_back_exactly(scenario):
    assert load_back("scenario", scenario) == scenario
    assert load_back("workbook", scenario) == scenario


@pytest.mark.parametrize("seed", range(10))
def test_a_workbook_with_a_plan_loads_back_and_adds_up(seed):
    scenario = random_scenario(seed)
    result = visit_everyone(scenario)
    assert load_back("workbook", scenario, result) == scenario
    book = sheets(EXPORTS["workbook"].write(scenario, result))
    assert dict(book["Summary"])["Profit"] == result.profit
    assert sum(row[-1] for row in book["Depots"][1:]) == pytest.approx(result.profit)
    assert sum(row[4] or 0 for row in book["Route sheets"][1:]) == pytest.approx(result.costing.distance)
    assert Plan.from_dict(json.loads(EXPORTS["plan"].write(scenario, result))) == result.plan


def test_a_workbook_edited_in_another_program_loads():
    scenario = read("teaching")
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS["workbook"].write(scenario, None)))
    book["Input customers"].append(["new", None, 1, 2, 30])
    edited = draft_import([Source("edited", saved(book))]).scenario
    assert (edited.customers[-1].id, edited.customers[-1].demand) == ("new", 30)
    book["Input settings"]["C2"] = 4
    assert "upgrade" in draft_import([Source("newer", saved(book))]).errors[0]


def test_names_stay_text_in_the_workbook():
    scenario = hostile_scenario()
    book = openpyxl.load_workbook(io.BytesIO(EXPORTS["workbook"].write(scenario, visit_everyone(scenario))))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [cell.value for cell in book["Price list"]["B"][1:]] == HOSTILE


def test_the_price_list_has_each_price_and_no_formula():
    scenario = hostile_scenario()
    result = visit_everyone(scenario)
    rows = list(csv.DictReader(io.StringIO(EXPORTS["prices"].write(scenario, result).decode("utf-8-sig"))))
    assert [row["name"].removeprefix("'") for row in rows] == HOSTILE
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row.values())
    assert sum(float(row["margin"]) for row in rows) == pytest.approx(result.costing.margin)


def test_geojson_routes_are_closed_lines_with_longitude_first():
    scenario = read("city")
    features = json.loads(EXPORTS["routes"].write(scenario, visit_everyone(scenario)))["features"]
    depot = scenario.depots[0]
    assert features[0]["geometry"]["coordinates"] == [[p.lon, p.lat] for p in (depot, *scenario.customers, depot)]
    assert len(features) == 1 + len(scenario.places)


@pytest.mark.parametrize("export", [export for export in EXPORTS.values() if export.needs_plan], ids=lambda e: e.label)
def test_an_export_of_a_plan_needs_one(export):
    with pytest.raises(InputError, match="no plan"):
        export.write(read("teaching"), None)


def test_a_file_name_has_nothing_of_a_path_in_it():
    assert EXPORTS["workbook"].file_name(read("teaching").replace(name="../A/b: c")) == "a-b-c-workbook.xlsx"
