import json
import re

import numpy as np
import pytest

from priceroute.files.json_files import scenario_bytes
from priceroute.files.reading.decode import delimited, opening
from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
from priceroute.generator import generate
from priceroute.model.distances import Distances
from priceroute.model.matrix import Matrix
from tests.files.helpers import bring_in

CUSTOMERS, DEPOTS = "id,name,x,y,demand\n007,Ann,1,0,1\nB,Bob,2,0,1\n", "id,x,y,fixed_cost\nD,0,0,1\n"
MATRIX = ((0, 1, 2.5), (3, 0, 4), (5, 6, 0))
PAIRS = "from,to,distance\nD,007,1\nD,B,2.5\n007,D,3\n007,B,4\nB,D,5\nB,007,6\n"


def with_matrix(matrix, **options):
    return bring_in(CUSTOMERS, DEPOTS, matrix, **options)


@pytest.mark.parametrize(
    "text",
    [
        ",D,007,B\nD,0,1,2.5\n007,3,0,4\nB,5,6,0\n",
        "Road km\n\nid;B;D;007\n007;4;3;\nB;-;5;6\nD;2,5;0;1\n",
        ",D,7,Bob,Z\nD,0,1,2.5,9\n7,3,0,4,9\nBob,5,6,0,9\nZ,9,9,9,0\n",
        "b,007,d,from\nkm,km,km,\n2.5,1,0,D\n4,0,3,007\n0,6,5,B\n",
        PAIRS,
        PAIRS.replace("distance", "value"),
        PAIRS.replace("from,to,distance", "Origin,Destination,km"),
    ],
)
def test_each_form_gives_the_matrix_in_the_order_of_the_places(text):
    assert with_matrix(text).scenario.distance_matrix == MATRIX


IN_METRES = [[leg * 1000 for leg in row] for row in MATRIX]
LEGS = [("D", "007", 1), ("D", "B", 2.5), ("007", "D", 3), ("007", "B", 4), ("B", "D", 5), ("B", "007", 6)]


def listed(headings, cell):
    return headings + "\n" + "".join(f"{start},{end},{cell(leg)}\n" for start, end, leg in LEGS)


@pytest.mark.parametrize(
    "text",
    [
        "0,1,2.5\n3,0,4\n5,6,0\n",
        "Road distances (m)\n\n0,1000,2500\n3000,0,4000\n5000,6000,0\n",
        "0 1 2.5\n3 0 4\n5 6 0\n",
        ",0,1,2\n0,0,1,2.5\n1,3,0,4\n2,5,6,0\n",
        "0,1,2\n0,1,2.5\n3,0,4\n5,6,0\n",
        "D,007,B\n0,1,2.5\n3,0,4\n5,6,0\n",
        "i,j,dist\n0,1,1\n0,2,2.5\n1,0,3\n1,2,4\n2,0,5\n2,1,6\n",
        "Distances in metres\n,D,007,B\nD,0,1000,2500\n007,3000,0,4000\nB,5000,6000,0\n",
        "Entfernung (m);D;007;B\nD;0;1000;2500\n007;3000;0;4000\nB;5000;6000;0\n",
        listed("fromId,toId,DistanceMeters,TimeSeconds", lambda leg: f"{leg * 1000},{leg * 60}"),
        listed("from_id,to_id,km,from_lat,from_lon,to_lat,to_lon", lambda leg: f"{leg},1,2,3,4"),
        listed("Von,Nach,Strecke", lambda leg: f"{leg} km" if leg > 1 else "1000 m"),
        json.dumps(MATRIX),
        json.dumps({"code": "Ok", "distances": IN_METRES, "durations": MATRIX}),
        json.dumps({"distances": MATRIX, "metadata": {"query": {"units": "km"}}}),
        json.dumps({"sources_to_targets": [[{"distance": leg, "time": 9} for leg in row] for row in MATRIX]}),
        json.dumps(
            {"origin_addresses": [], "rows": [{"elements": [{"distance": {"value": v}} for v in r]} for r in IN_METRES]}
        ),
    ],
    ids=range(17),
)
def test_other_units_and_unlabelled_forms_give_the_same_matrix(text):
    draft = with_matrix(text)
    assert (draft.errors, draft.open_questions) == ([], [])
    assert draft.scenario.distance_matrix == MATRIX
    assert draft.scenario.format == (2 if re.search("Time|time|durations", text) else 1)


def test_miles_become_the_scenarios_unit_unless_it_has_one():
    in_miles = listed("from,to,Distance (mi)", str)
    assert (with_matrix(in_miles).scenario.distance_unit, with_matrix(in_miles).scenario.distance_matrix) == (
        "mi",
        MATRIX,
    )
    converted = with_matrix(in_miles, settings={"distance_unit": "km"}).scenario
    assert converted.distance_matrix[0][1] == pytest.approx(1.609344)
    back = draft_import([], converted, settings={"distance_unit": "mi"}).scenario
    assert back.distance_matrix[0][1] == pytest.approx(1)


@pytest.mark.parametrize("text", [listed("from,to,minutes", str), json.dumps({"code": "Ok", "durations": MATRIX})])
def test_times_alone_are_not_taken_for_distances(text):
    draft = with_matrix(text)
    assert (draft.scenario.distance_matrix, "only driving times" in draft.warnings[0].message) == ((), True)


GLOBE = ("id,lat,lon,demand\nA,0.1,30,1\nB,0.3,30,1\n", "id,lat,lon,rent\nD,0,30,1\n")


def test_a_reply_is_matched_to_the_places_by_its_positions():
    ends = [{"location": [30, lat]} for lat in (0.3, 0, 0.1001)]
    reply = {"distances": [[0, 36e3, None], [37e3, 0, 12e3], [25e3, 13e3, 0]], "sources": ends, "destinations": ends}
    assert bring_in(*GLOBE, json.dumps(reply)).scenario.distance_matrix == ((0, 12, 37), (13, 0, 25), (36, None, 0))


def test_straight_lines_show_a_wrong_unit():
    assert bring_in(*GLOBE, "0,13000,37000\n13000,0,25000\n37000,25000,0").scenario.distance_matrix[0] == (0, 13, 37)
    assert "check the unit" in bring_in(*GLOBE, "0,8,23\n8,0,15\n23,15,0").warnings[0].message


@pytest.mark.parametrize("word", ["null", "Inf", "∞", "no route"])
def test_a_leg_can_be_barred(word):
    assert with_matrix(PAIRS.replace(",4", f",{word}")).scenario.distance_matrix[1] == (3, 0, None)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (PAIRS.replace(",4", ",-4"), "row 5, column C"),
        (PAIRS.replace(",4", ",far"), "not a number"),
        (PAIRS + "D,B,9\n", "already has the distance 2.5"),
        ("0,1,2\n3,0,far\n5,6,0\n", "row 2, column C"),
        ("0,1\n3,0\n", "there are 3 places"),
        (",X,Y\nX,0,1\nY,3,0\n", "with the ids"),
    ],
)
def test_bad_cells_are_named(text, error):
    (found,) = with_matrix(text).errors
    assert error in found


@pytest.mark.parametrize(
    ("text", "cause", "answers"),
    [
        (PAIRS.replace("007,B,4\n", ""), 'from "007" to "B"', {"yes": 6, "bar": None}),
        (",D,007,B\nD,0,0,0\n007,3,0,0\nB,5,6,0\n", "is 0 for 3 legs", {"yes": 6, "bar": None, "no": 0}),
        (",D,007,B\nD,0,2,4\n007,2,0,0\nB,4,0,0\n", "lie apart", {"estimate": 2, "bar": None, "keep": 0}),
        (",D,007\nD,0,3\n007,3,0\n", 'no distances to or from "B"', {"estimate": 3}),
        ("0\n2,0\n4,5,0\n", "given the other way", {"yes": 5}),
        ("Customer,D\n007,2\nB,4\n", "between customers are missing", {"estimate": 2}),
        ("Depot,Customer,km\nD,007,2\nD,B,4\n", "between customers are missing", {"estimate": 2}),
    ],
)
def test_holes_and_zeros_are_one_question(text, cause, answers):
    draft = with_matrix(text)
    (question,) = draft.open_questions
    assert (draft.errors, cause in question.text) == ([], True)
    for answer, leg in answers.items():
        assert with_matrix(text, answers={question.key: answer}).scenario.distance_matrix[1][2] == leg


def test_a_large_list_of_orders_is_never_cut_short_as_a_matrix(monkeypatch):
    monkeypatch.setattr(opening, "SMALLEST_BULK", 0)
    monkeypatch.setattr(delimited, "_HEAD_ROWS", 5)
    orders = "from,to,km,x,y,qty\n" + "".join(f"D,C{n},1,{n},0,1\n" for n in range(9))
    assert len(bring_in(orders.encode(), DEPOTS).scenario.customers) == 9


def test_two_tables_may_each_hold_a_part():
    parts = [Source("from depots", ",007,B\nD,1,2.5\n"), Source("between", ",007,B\n007,0,4\nB,6,0\n")]
    draft = draft_import([Source("c", CUSTOMERS), Source("d", DEPOTS), *parts], answers={"mirror": "yes"})
    assert draft.scenario.distance_matrix == ((0, 1, 2.5), (1, 0, 4), (2.5, 6, 0))


@pytest.mark.parametrize("form", ["square", "decimal commas", "long", "ragged", "json"])
def test_the_readers_of_large_files_give_the_same_matrix(form, monkeypatch):
    monkeypatch.setattr(opening, "SMALLEST_BULK", 0)
    monkeypatch.setattr(delimited, "_HEAD_ROWS", 20)
    base = generate(110, 2)
    legs = (Distances(base).matrix() + 1).round(2)
    np.fill_diagonal(legs, 0)
    legs[100, 3] = np.inf
    wanted, ids = base.replace(distance_matrix=Matrix(legs)), [place.id for place in base.places]
    square = "\n".join(",".join(map(str, r)) for r in [["", *ids], *([i, *r] for i, r in zip(ids, legs, strict=True))])
    long = "from,to,distance\n" + "".join(f"{ids[a]},{ids[b]},{leg}\n" for (a, b), leg in np.ndenumerate(legs))
    texts = {"square": square, "decimal commas": square.replace(",", ";").replace(".", ","), "long": long}
    texts |= {"ragged": long.replace("inf", "null") + "D1\n", "json": scenario_bytes(wanted).decode()}
    assert draft_import([Source("legs", texts[form].encode())], base).scenario == wanted
    (error,) = draft_import([Source("legs", re.sub("inf|null", "-7", texts[form]).encode())], base).errors
    assert "101" in error or "row 102" in error or "row 11205" in error


def test_a_triangle_is_mirrored_only_when_asked():
    triangle = ",D,007,B\nD,0,1,2\n007,,0,4\nB,,,0\n"
    (question,) = with_matrix(triangle).open_questions
    mirrored = with_matrix(triangle, answers={question.key: "yes"})
    assert mirrored.scenario.distance_matrix == ((0, 1, 2), (1, 0, 4), (2, 4, 0))


def test_an_id_of_both_a_depot_and_a_customer_needs_its_kind():
    depots = DEPOTS.replace("D,", "B,")
    assert '"depot:ID"' in bring_in(CUSTOMERS, depots, PAIRS.replace("D", "B")).errors[-1]
    told_apart = PAIRS.replace("B", "customer:B").replace("D", "depot:B")
    assert bring_in(CUSTOMERS, depots, told_apart).scenario.distance_matrix == MATRIX


def test_a_matrix_outlives_new_customers_only_if_it_covers_them():
    base = with_matrix(PAIRS).scenario
    fewer = draft_import([Source("c", "id,x,y,demand\nB,2,0,9\n")], base)
    assert fewer.scenario.distance_matrix == ((0, 2.5), (5, 0))
    moved = draft_import([Source("c", "id,x,y,demand\nB,7,0,9\n")], base)
    assert moved.scenario.distance_matrix == ()
    assert "matrix" in moved.notes[0]
