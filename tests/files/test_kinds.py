"""Tables that were once taken for something else."""

import io
import json
import zipfile

import pytest

from tests.files.helpers import DEPOTS, read_files, xlsx

SHOPS = "Shop,Lat,Lon,Demand (kg)\nAsh,48.11,11.52,180\nElm,48.21,11.61,95\n"


def scenario_of(**files):
    draft = read_files(**files)
    assert draft.scenario, (draft.errors, draft.open_questions)
    return draft.scenario


def demands(**files):
    return [customer.demand for customer in scenario_of(**files).customers]


@pytest.mark.parametrize(
    ("heading", "open_", "shut"), [("Road closed", "no", "yes"), ("passable", "1", "0"), ("Status", "ok", "blocked")]
)
def test_a_leg_that_is_marked_as_blocked_cannot_be_driven(heading, open_, shut):
    legs = {"D,A": 3, "A,D": 3, "D,B": 4, "B,D": 4, "A,B": 5, "B,A": 6}
    rows = "".join(f"{pair},{km},{shut if km == 5 else open_}\n" for pair, km in legs.items())
    places = {"customers": "id,x,y,demand\nA,3,0,1\nB,0,4,1\n", "depots": "id,x,y,rent\nD,0,0,1\n"}
    scenario = scenario_of(**places, legs=f"from,to,km,{heading}\n{rows}")
    assert scenario.distance_matrix == ((0, 3, 4), (3, 0, None), (4, 6, 0))


@pytest.mark.parametrize(
    "square",
    ["B,0,6,4\nA,5,0,3\nD,4,3,0\n", ',"(0, 4)","(3, 0)","(0, 0)"\n"(0, 4)",0,6,4\n"(3, 0)",5,0,3\n"(0, 0)",4,3,0\n'],
)
def test_a_square_labelled_at_its_side_only_or_by_positions(square):
    places = {"customers": "id,x,y,demand\nA,3,0,1\nB,0,4,1\n", "depots": "id,x,y,rent\nD,0,0,1\n"}
    assert scenario_of(**places, legs=square).distance_matrix == ((0, 3, 4), (3, 0, 5), (4, 6, 0))


def test_sheets_are_joined_through_a_list_of_locations():
    book = xlsx(
        Orders=[["Client", "Qty"], ["Ash", 12], ["Elm", 7]],
        Clients=[["Name", "Location"], ["Elm", "L3"], ["Ash", "L2"]],
        Factories=[["Name", "Type", "Location", "Rank"], ["East hub", "DC", "L1", 1]],
        Locations=[["Name", "Lat", "Lon"], ["L1", 48.1, 11.1], ["L2", 48.2, 11.2], ["L3", 48.3, 11.3]],
    )
    scenario = scenario_of(book=book)
    assert [(c.lat, c.demand) for c in scenario.customers] == [(48.2, 12), (48.3, 7)]
    assert [depot.lat for depot in scenario.depots] == [48.1]


def test_the_number_of_a_load_is_not_taken_for_the_demand_in_silence():
    rows = "Load,Shop,Lat,Lon,Kg aboard\n41,Ash,48.1,11.5,180\n41,Elm,48.2,11.6,95\n42,Oak,48.3,11.6,20\n"
    (question,) = read_files(loads=rows, depots=DEPOTS).open_questions
    assert list(question.options) == ["Load", "Kg aboard"]


def test_a_name_with_sum_in_it_is_no_total_unless_it_adds_up():
    assert "row 4" in read_files(shops=SHOPS + "Dim Sum Bar,,,22\n", depots=DEPOTS).open_questions[0].text
    assert demands(shops=SHOPS + "Sum of both,,,275\n", depots=DEPOTS) == [180, 95]


@pytest.mark.parametrize(
    "places",
    [
        "Ref,Kind,Lat,Lon,From,To\nW,depot,48,11,05:00,18:00\nA,client,48.1,11,06:00,08:00\nB,client,48,11.1,07:00,09:00",
        "Kind,Ref,X (km),Y (km)\ndepot,W,10,10\nclient,A,3.5,17\nclient,B,18,4.2\n",
    ],
)
def test_hours_and_units_of_length_do_not_make_a_list_of_legs(places):
    assert demands(places=places, orders="Order,Client,Qty\n1,A,4\n2,B,9\n3,A,5\n") == [9, 9]


@pytest.mark.parametrize("heading", ["Street", "Remark"])
def test_order_lines_without_a_name_are_one_customer_at_one_place(heading):
    rows = "1 Ash Row,Tea,4,48.1,11.5\n1 Ash Row,Jam,5,48.1,11.5\n2 Elm Row,Tea,7,48.2,11.6\n"
    assert demands(orders=f"{heading},Article,Qty,Lat,Lon\n{rows}", depots=DEPOTS) == [9, 7]


def test_pickups_are_left_out_and_listed():
    rows = "A,Lieferung,48.1,11.5,4\nB,Abholung,48.2,11.5,5\nC,Lieferung,48.3,11.5,6\n"
    scenario = scenario_of(stops=f"Name,Art,Lat,Lon,Menge\n{rows}", depots=DEPOTS)
    assert ([c.demand for c in scenario.customers], "1 pickup" in scenario.unused[0]) == ([4, 6], True)


def test_a_sheet_of_costs_is_brought_to_the_units_of_the_demands():
    costs = (
        "Posten;Wert\nNutzlast (t);1,2\nLängste Tour (Meter);85000\nEinkaufspreis je Tonne;900\nAnzahl Fahrzeuge;3\n"
    )
    scenario = scenario_of(shops=SHOPS, depots=DEPOTS, kosten=costs)
    fleet = scenario.fleet
    assert (fleet.capacity, fleet.max_route_distance, fleet.vehicles, scenario.pricing.w) == (1200, 85, 3, 0.9)
    assert scenario.unit == "kg"


def test_a_unit_may_stand_in_a_column_of_its_own():
    costs = "Item,Value,Unit\nVan capacity,1.2,t\nFuel,40,pence per mile\nShift,8,hours\n"
    fleet = scenario_of(shops=SHOPS, depots=DEPOTS, costs=costs).fleet
    assert (fleet.capacity, fleet.cost_per_distance, fleet.max_route_minutes) == (1200, 0.4, 480)


def test_a_cost_for_any_pack_is_the_cost_of_a_unit_unless_the_goods_come_in_another():
    costs = "Cost per skep,1.85\nCost per km,1\n"
    assert scenario_of(shops=SHOPS.replace("Demand (kg)", "Skeps"), depots=DEPOTS, costs=costs).pricing.w == 1.85
    assert scenario_of(shops=SHOPS, depots=DEPOTS, costs=costs).unused == ('costs.csv, "Cost per skep"',)


def test_vehicles_with_a_position_give_the_depot_and_the_capacity_that_fits_the_demands():
    rows = "".join(f"Van {n},9,450,48.0,11.0\n" for n in (1, 2, 3))
    scenario = scenario_of(shops=SHOPS, fahrzeuge=f"Name,Capacity (m3),Capacity (kg),Home lat,Home lon\n{rows}")
    assert (scenario.fleet.capacity, scenario.fleet.vehicles) == (450, 3)
    assert [(depot.lat, depot.capacity) for depot in scenario.depots] == [(48, None)]


def test_vehicles_with_a_start_an_end_and_a_distance_are_no_legs():
    trucks = "Type,Available,Start depot,End depot,Max distance,Payload,Days per week\nRigid,4,D1,D1,350,900,6\n"
    scenario = scenario_of(shops=SHOPS, depots=DEPOTS, trucks=trucks)
    assert (scenario.fleet.vehicles, scenario.fleet.max_route_distance, scenario.days) == (4, 350, 6)


def test_settings_beside_lists_in_json():
    lists = {"depot": {"x": 0, "y": 0}, "customers": [{"x": 1, "y": 2, "demand": 5}]}
    fleet = scenario_of(data=json.dumps(lists | {"vehicles": {"count": 3, "capacity": 70}, "costPerKm": 2})).fleet
    assert (fleet.vehicles, fleet.capacity, fleet.cost_per_distance) == (3, 70, 2)


def test_a_routing_request_gives_customers_vehicles_and_their_depot():
    van = {"start": [4.8, 45.7], "end": [4.8, 45.7], "capacity": [30], "time_window": [25200, 61200]}
    job = {"id": 7, "location": [4.9, 45.8], "delivery": [9], "service": 420, "time_windows": [[27000, 34200]]}
    scenario = scenario_of(request=json.dumps({"vehicles": [van | {"id": 1}, van | {"id": 2}], "jobs": [job]}))
    (customer,), (depot,) = scenario.customers, scenario.depots
    assert (customer.lat, customer.demand, customer.service_minutes, customer.window) == (45.8, 9, 7, (450, 570))
    assert (depot.lon, depot.window, scenario.fleet.capacity, scenario.fleet.vehicles) == (4.8, (420, 1020), 30, 2)
    assert scenario.unused == ('column "id"',)


def test_a_stray_cell_in_an_ods_file_is_refused_before_it_is_opened():
    cell = '<table:table-cell office:value-type="string"><text:p>x</text:p></table:table-cell>'
    gap = '<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'
    far = f'<table:table-row><table:table-cell table:number-columns-repeated="1000"/>{cell}</table:table-row>'
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(
            "content.xml", f"<table:table><table:table-row>{cell}</table:table-row>{gap}{far}</table:table>"
        )
    assert "900,002 rows and 1,001 columns" in read_files(book=stream.getvalue()).errors[0]


@pytest.mark.parametrize("columns", [1_200, 20_000])
def test_too_many_columns_are_named_as_the_cause(columns):
    wide = ",".join(f"c{n}" for n in range(columns)) + ",lat,lon,demand\n" + "a," * columns + "48,11,5\n"
    assert f"has {columns + 3:,} columns" in read_files(shops=wide, depots=DEPOTS).errors[0]
