"""However the rows and positions are laid out, these tables hold one yard and the same three customers."""

import json

import pytest

from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from tests.files.helpers import xlsx

YARD = "id,lat,lon,fixed_cost\nYard,-33.5,-70.5,10\n"
SHOPS = [("Oak", -33.25, -70.75, 20), ("Elm", -33.75, -70.25, 30), ("Ash", -33.125, -70.5, 25)]
PLACES = "code,lat,lon\nOak,-33.25,-70.75\nElm,-33.75,-70.25\nAsh,-33.125,-70.5\n"


def read(**files):
    return draft_import([Source(name, content) for name, content in files.items()])


def rows(template, headings):
    return headings + "\n" + "".join(template.format(*shop) + "\n" for shop in SHOPS)


def feature(id, lat, lon, **properties):
    return {
        "type": "Feature",
        "id": id,
        "geometry": {"type": "Point", "coordinates": [lon, lat, 0]},
        "properties": properties,
    }


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


LAYOUTS = {
    "a column of kinds": {
        "a": rows("{},Kunde,{},{},{},", "Name,Typ,lat,lon,Menge,Miete") + "Yard,Lager,-33.5,-70.5,,10"
    },
    "a flag": {"a": rows("{},0,{},{},{},0", "id,is_depot,lat,lon,demand,cost") + "Yard,1,-33.5,-70.5,0,10"},
    "kinds of shop": {"a": rows("{},Pub,{},{},{},", "id,Category,lat,lon,demand,rent") + "Yard,DC,-33.5,-70.5,,10"},
    "no kinds, only amounts": {"a": rows("{},{},{},{},", "id,lat,lon,demand,fixed_cost") + "Yard,-33.5,-70.5,,10"},
    "the depot first": {"a": rows("{},{},{},{}", "Customer ID,lat,lon,demand\nYard,-33.5,-70.5,0")},
    "the depot in every row": {
        "a": rows("Yard,-33.5,-70.5,{},{},{},{}", "hub_id,hub_lat,hub_lon,client,drop_lat,drop_lon,qty")
    },
    "order lines": {
        "a": "id,customer_id,lat,lon,qty,status\n1,Oak,-33.25,-70.75,12,\n2,Elm,-33.75,-70.25,30,\n3,Oak,,,8,\n"
        "4,Ash,-33.125,-70.5,25,Delivered\n5,Ash,-33.125,-70.5,99,Cancelled\n",
        "b": YARD,
    },
    "order lines by name": {
        "a": "Order no,Shop,lat,lon,qty\n1,Oak,-33.25,-70.75,12\n2,Elm,-33.75,-70.25,30\n3,Oak,-33.25,-70.75,8\n"
        "4,Ash,-33.125,-70.5,25\n",
        "b": YARD,
    },
    "orders and places": {
        "a": "Order ID,Client,Sacks\n1,Oak,5\n2,Elm,30\n3,Oak,15\n4,Ash,25\nTotal,,75\n",
        "b": PLACES + "Idle,-33,-70\n",
        "c": YARD,
    },
    "orders and places in a workbook": {
        "a": xlsx(
            About=[["Customer list"], ["Demand is per week."]],
            Orders=[["order_id", "customer_id", "quantity"], [1, "Oak", 20], [2, "Elm", 30], [3, "Ash", 25]],
            Customers=[["customer_id", "lat", "lon"], *(shop[:3] for shop in SHOPS)],
            Depots=[["id", "lat", "lon"], ["Yard", -33.5, -70.5]],
        )
    },
    "one list of positions for both": {
        "locations": "location_id,lat,lon\n1,-33.5,-70.5\n2,-33.25,-70.75\n3,-33.75,-70.25\n4,-33.125,-70.5\n",
        "a": "customer_id,location_id,demand\nOak,2,20\nElm,3,30\nAsh,4,25\n",
        "b": "warehouse_id,location_id,fixed_cost\nYard,1,10\n",
    },
    "subtotals": {
        "a": "id;lat;lon;demand\nNord\nOak;-33.25;-70.75;20\nElm;-33.75;-70.25;30\nZwischensumme Nord;;;50\n"
        "Ash;-33.125;-70.5;25\nSous-total;;;25\nQuelle: SAP\n",
        "b": YARD,
    },
    "subtotals that add up the positions too": {
        "a": "Region,id,lat,lon,qty\nN,Oak,-33.25,-70.75,20\nN,Elm,-33.75,-70.25,30\nN Total,,-67,-141,50\n"
        "S,Ash,-33.125,-70.5,25\nS Total,,-33.125,-70.5,25\nAll,,,,75\n",
        "b": YARD,
    },
    "returns, spellings and kinds of product": {
        "a": "Client,Category,lat,lon,qty\nOak,Tea,-33.25,-70.75,22\nOAK,Jam,-33.25001,-70.75,-2\n"
        "Elm,Tea,-33.75,-70.25,30\nAsh,Tea,-33.125,-70.5,25\n",
        "b": YARD,
    },
    "the store that ships": {"a": rows("S1,{},{},{},{}", "store_id,order_id,lat,lon,qty"), "b": YARD},
    "other kinds of row": {
        "a": rows("{},client,{},{},{}", "id,kind,lat,lon,qty") + "Yard,hub,-33.5,-70.5,\nP,pump,-33,-70,"
    },
    "a pair as in GeoJSON": {"a": rows('{0},"[{2}, {1}]",{3}', "id,coordinates,demand"), "b": YARD},
    "orders in another order": {"sites": PLACES, "orders": "site,qty\nAsh,25\nOak,20\nElm,30\n", "depots": YARD},
    "a bare total": {"a": rows("{},{},{},{}", "id,lat,lon,demand") + ",,,75\n", "b": YARD},
    "headings in two rows": {"a": rows("{},{},{},{}", "Customer,Position,,Demand\n,Lat,Lon,"), "b": YARD},
    "a pair": {"a": rows('{},"({}, {})",{}', "id,Location,demand"), "b": YARD},
    "a pair, longitude first": {"a": rows("{0},{2} {1},{3}", "id,lng_lat,demand"), "b": YARD},
    "a pair with decimal commas": {"a": rows("{}\t{}; {}\t{}", "id\tGPS\tdemand").replace(".", ","), "b": YARD},
    "WKT": {"a": rows("{0},SRID=4326;POINT ({2} {1}),{3}", "id,the_geom,demand"), "b": YARD},
    "a link to a map": {"a": rows('{},"https://maps.example/?q={},{}",{}', "id,Map,demand"), "b": YARD},
    "degrees under x and y": {"a": rows("{0},{2},{1},{3}", "id,X,Y,demand"), "b": YARD},
    "longitudes to 360": {
        "a": "id,lat,lon,qty\nOak,-33.25,289.25,20\nElm,-33.75,289.75,30\nAsh,-33.125,289.5,25",
        "b": YARD,
    },
    "minutes and seconds": {
        "a": "id,lat,lon,qty\nOak,33 15 00 S,70:45:00W,20\nElm,S 33° 45.0’,W070 15,30\nAsh,330730S,70d30m00s W,25",
        "b": YARD,
    },
    "a pair in minutes": {
        "a": "id\tWhere\tqty\nOak\t33°15'S 70°45'W\t20\nElm\tS33 45 W70 15\t30\nAsh\t33.125° S, 70.5° W\t25",
        "b": YARD,
    },
    "GeoJSON of both": {
        "a": collection(
            *(feature(*s[:3], kind="shop", qty=s[3]) for s in SHOPS), feature("Yard", -33.5, -70.5, kind="depot")
        )
    },
    "lists in JSON": {
        "a": json.dumps(
            {
                "depot": {"id": "Yard", "lat": -33.5, "lng": -70.5},
                "stops": [{"id": id, "location": {"lat": y, "lng": x}, "demand": d} for id, y, x, d in SHOPS],
            }
        )
    },
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_places(layout):
    draft = read(**LAYOUTS[layout])
    assert (draft.errors, draft.open_questions) == ([], [])
    assert [(c.id, c.lat, c.lon, c.demand) for c in draft.scenario.customers] == SHOPS
    assert [(d.id, d.lat, d.lon, d.capacity) for d in draft.scenario.depots] == [("Yard", -33.5, -70.5, None)]
    assert {customer.status for customer in draft.scenario.customers} == {"consider"}


@pytest.mark.parametrize(
    ("layout", "note"),
    [
        ("order lines", "added up"),
        ("orders and places", '"Idle"'),
        ("subtotals", "rows 5 and 7"),
        ("a flag", "is_depot"),
    ],
)
def test_what_was_done_to_the_rows_is_said(layout, note):
    assert any(note in line for line in read(**LAYOUTS[layout]).notes)


def test_prices_of_order_lines_are_averaged_by_quantity():
    scenario = read(a="id,lat,lon,qty,price\nA,-33,-70,30,10\nA,-33,-70,10,14\n", b=YARD).scenario
    assert [(customer.demand, customer.price_today) for customer in scenario.customers] == [(40, 11)]


def test_one_id_at_two_positions_is_still_an_error():
    assert "duplicate id" in read(a="id,lat,lon,qty\nA,-33,-70,3\nA,-34,-70,1\n", b=YARD).errors[0]


def test_a_price_list_is_joined_to_the_customers():
    scenario = read(a=rows("{},{},{},{}", "id,lat,lon,qty"), b=YARD, c="Customer,Price\nAsh,7\nOak,8\nElm,9\n").scenario
    assert [customer.price_today for customer in scenario.customers] == [8, 9, 7]


def test_an_order_for_an_unknown_place_is_asked_about_and_a_fault_names_its_own_table():
    files = {"orders": "client,qty\nOak,1\nElm,2\nYew,3\n", "places": PLACES, "yard": YARD}
    (question,) = read(**files).open_questions
    assert '"Yew"' in question.text
    draft = draft_import([Source(*file) for file in files.items()], answers={question.key: "skip"})
    assert [customer.id for customer in draft.scenario.customers] == ["Oak", "Elm"]
    assert read(**files | {"places": PLACES.replace("-33.75", "-93")}).errors[0].startswith("places, row 3, column B")


def test_a_warehouse_that_buys_is_a_customer():
    scenario = read(a="id,type,lat,lon,qty\nA,Warehouse,-33,-70,3\nB,Shop,-34,-70,1\n", b=YARD).scenario
    assert [customer.segment for customer in scenario.customers] == ["Warehouse", "Shop"]


def test_degrees_under_x_and_y_get_a_warning_and_a_switch():
    sources = [Source("a", rows("{0},{2},{1},{3}", "id,X,Y,demand")), Source("b", "id,X,Y,rent\nD,-70.51,-33.52,1")]
    flat = draft_import(sources)
    assert (flat.scenario.coordinates, "degrees" in [warning.kind for warning in flat.warnings]) == ("planar", True)
    globe = draft_import(sources, answers={flat.questions[0].key: "latlon"}).scenario
    assert (globe.customers[0].lat, globe.depots[0].lon) == (-33.25, -70.51)


@pytest.mark.parametrize(
    ("axes", "x", "unit"),
    [
        ("x_m,y_m", 530, None),
        ("Easting,Northing", 530, None),
        ("X (ft),Y (ft)", 161.544, None),
        ("x (miles),y (miles)", 530000, "mi"),
    ],
)
def test_a_plane_is_brought_to_the_unit_of_distance(axes, x, unit):
    scenario = read(a=f"id,{axes},qty\nA,530000,181000,1\n", b=f"id,{axes},rent\nD,531000,182000,1\n").scenario
    assert (scenario.customers[0].x, scenario.distance_unit) == (x, unit)


def test_degrees_are_known_by_their_values_under_any_heading():
    customer = read(a="id,pituus,leveys,qty\nA,-70.6693,-33.4489,1\n", b=YARD).scenario.customers[0]
    assert (customer.lat, customer.lon) == (-33.4489, -70.6693)


def test_x_and_y_may_differ_in_their_unit():
    customer = read(a="id,x,y,qty\nA,3000 m,4 km,1\n", b="id,x (km),y (km)\nD,0,0\n").scenario.customers[0]
    assert (customer.x, customer.y) == (3, 4)


def test_a_longitude_past_180_and_far_from_the_rest_is_an_error():
    assert "out of range" in read(a="id,lat,lon,qty\nA,48,11,1\nB,48,12,1\nC,48,211,1\n", b=YARD).errors[0]
