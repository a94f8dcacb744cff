import pytest

from priceroute.files.reading.draft import Source
from priceroute.files.reading.importing import draft_import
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
        PAIRS.replace("from,to,distance", "Origin,Destination,km"),
    ],
)
def test_each_form_gives_the_matrix_in_the_order_of_the_places(text):
    assert with_matrix(text).scenario.distance_matrix == MATRIX


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (PAIRS.replace("007,B,4\n", ""), 'from "007" to "B" is missing'),
        (",D,007,B\nD,0,1,\n007,3,0,4\nB,,6,0\n", 'from "D" to "B" is missing'),
        (",D,007\nD,0,1\n007,3,0\n", 'no distances to or from "B"'),
        (PAIRS.replace(",4", ",-4"), "row 5, column C"),
        (PAIRS + "D,B,9\n", "already has the distance 2.5"),
        ("0,1,2\n3,0,4\n5,6,0\n", "with the ids"),
    ],
)
def test_holes_and_bad_cells_are_named(text, error):
    draft = with_matrix(text)
    assert draft.scenario is None
    assert error in draft.errors[0]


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
