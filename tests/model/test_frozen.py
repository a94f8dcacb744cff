import copy
import operator
import pickle

import pytest

from priceroute.generator import generate

SCENARIO = generate(4, 1, segments=True)
CHANGES = [
    lambda segments: operator.setitem(segments, "new", SCENARIO.pricing),
    lambda segments: operator.delitem(segments, "loyal"),
    lambda segments: operator.ior(segments, {"new": SCENARIO.pricing}),
    lambda segments: segments.update(new=SCENARIO.pricing),
    lambda segments: segments.setdefault("new", SCENARIO.pricing),
    lambda segments: segments.pop("loyal"),
    lambda segments: segments.popitem(),
    lambda segments: segments.clear(),
]


@pytest.mark.parametrize("change", CHANGES)
def test_no_scenario_can_be_changed_through_its_segments(change):
    copies = (SCENARIO, copy.deepcopy(SCENARIO), pickle.loads(pickle.dumps(SCENARIO)))
    for scenario in (*copies, generate(4, 1)):
        with pytest.raises(TypeError, match="changed copy"):
            change(scenario.pricing.segments)
    assert {scenario.fingerprint() for scenario in copies} == {generate(4, 1, segments=True).fingerprint()}


def test_the_dictionary_that_was_given_is_not_kept():
    given = dict(SCENARIO.pricing.segments)
    pricing = SCENARIO.pricing.replace(segments=given)
    given.clear()
    assert pricing == SCENARIO.pricing
