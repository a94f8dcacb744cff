import json
import pickle

import numpy as np
import pytest

from priceroute import InputError, Plan, Route, Scenario, Stop, evaluate
from tests.support.tiny import line_scenario

ROWS = ((0.0, 4.0, None), (5.0, 0.0, 1.5), (2.0, 3.0, 0.0))


def with_matrix(rows):
    return line_scenario([{}, {}], distance_matrix=rows)


def test_a_matrix_reads_as_a_tuple_of_tuples():
    matrix = with_matrix(ROWS).distance_matrix
    assert isinstance(matrix, tuple)
    assert (matrix, ROWS) == (ROWS, matrix)
    assert (len(matrix), matrix[-1], matrix[1][2], matrix[1:]) == (3, ROWS[-1], 1.5, ROWS[1:])
    assert (list(matrix), hash(matrix), ROWS + matrix) == (list(ROWS), hash(ROWS), 2 * ROWS)
    assert json.dumps(matrix) == json.dumps(ROWS)
    assert pickle.loads(pickle.dumps(matrix)) == ROWS
    assert line_scenario([{}]).distance_matrix == ()


def test_a_barred_leg_is_written_as_null_in_format_2():
    scenario = with_matrix(ROWS)
    written = scenario.to_dict()
    assert (written["format"], written["distance_matrix"]) == (2, [list(row) for row in ROWS])
    assert Scenario.from_dict(written) == scenario
    assert scenario.replace(distance_matrix=np.ones((3, 3)).tolist()).format == 1


def test_the_callers_array_is_not_shared():
    array = np.ones((3, 3))
    scenario = with_matrix(array.tolist()).replace(distance_matrix=list(array))
    array[0, 1] = 9
    assert scenario.distance_matrix[0][1] == 1


def test_a_plan_may_not_drive_a_barred_leg():
    scenario = with_matrix(ROWS)
    there, back = (Plan((Route("D1", tuple(Stop(c, 0.5) for c in way)),)) for way in (["C1", "C2"], ["C2", "C1"]))
    assert (evaluate(scenario, there).violations, evaluate(scenario, there).distance) == ((), 7.5)
    assert [violation.rule for violation in evaluate(scenario, back).violations] == ["barred_leg"]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ([5, 0, float("nan")], "entry 2, entry 3 must be a finite number"),
        ([5, 0, float("inf")], "entry 2, entry 3 must be a finite number"),
        ([5, 0, -1], "entry 2, entry 3 must be 0 or more"),
        ([5, 0, "far"], "entry 2, entry 3 must be a number"),
        ([5, 0], "row 2 has 2 values; it needs 3"),
    ],
)
def test_a_faulty_cell_is_named(row, fault):
    with pytest.raises(InputError, match=fault):
        with_matrix([ROWS[0], row, ROWS[2]])
