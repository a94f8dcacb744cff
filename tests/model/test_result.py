import json
from math import inf

import pytest

from priceroute import InputError, Plan, Result, Route, Stop, evaluate
from priceroute.model.result import judge
from tests.support.tiny import line_scenario

SCENARIO = line_scenario([{}])
PLAN = Plan((Route("D1", (Stop("C1", 0.5),)),))
RESULT = Result("feasible", "search", PLAN, evaluate(SCENARIO, PLAN), None, 1.5)


@pytest.mark.parametrize(
    ("profit", "bound", "verdict"),
    [
        (100, inf, ("feasible", None)),
        (100, 100.001, ("feasible", 100.001)),
        (100, 100.00001, ("optimal", 100.00001)),
        (100, 99, ("feasible", None)),
        (100, -inf, ("feasible", None)),
        (None, -inf, ("infeasible", None)),
        (None, inf, ("no_plan", None)),
        (None, 5, ("no_plan", 5)),
    ],
)
def test_a_status_needs_its_proof(profit, bound, verdict):
    assert judge(profit, bound) == verdict


def test_only_a_tighter_bound_counts():
    bounded = RESULT.with_bound(60).with_bound(70)
    assert (bounded.bound, bounded.gap) == (60, 0.2)
    assert bounded.with_bound(48).status == "optimal"


def test_a_proof_that_there_is_no_plan_replaces_the_doubt():
    proven = Result("no_plan", "search", Plan(), None, None, 1.5, "One may exist.").with_bound(-inf)
    assert proven.status == "infeasible"
    assert proven.message.startswith("No plan can serve")
    assert proven.with_bound(5) == proven


def test_a_result_survives_json():
    assert Result.from_dict(json.loads(json.dumps(RESULT.to_dict())), SCENARIO) == RESULT


@pytest.mark.parametrize(
    ("data", "words"),
    [({"format": 4, "routes": []}, "upgrade"), ({"routes": [{"depot": "D1"}]}, "stops is missing"), ([], "object")],
)
def test_a_faulty_plan_file_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        Plan.from_dict(data)
