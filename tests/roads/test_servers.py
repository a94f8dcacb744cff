"""The user's own server, played by a mock on loopback."""

import threading

import numpy as np
import pytest

from priceroute import evaluate
from priceroute.editing.matrix import road_news
from priceroute.editing.places import add_place
from priceroute.model.errors import InputError
from priceroute.model.plan import Plan, Route, Stop
from priceroute.roads import client
from priceroute.roads.measuring import measure_roads
from priceroute.roads.servers import name_server
from priceroute.roads.shapes import route_shapes
from tests.support.roads import mock_metres
from tests.support.tiny_map import at, scenario_at

SCENARIO = scenario_at([at(0, 0)], [at(number % 5, number) for number in range(22)] + [at(0, 0)])
PLAN = Plan((Route("D1", (Stop("C2", 0.3),)),))


@pytest.mark.parametrize("limit", [100, 7, 1])
def test_both_matrices_are_filled_within_the_servers_limit(mock, limit):
    mock.limit, steps = limit, []
    some = SCENARIO.replace(customers=SCENARIO.customers[: 3 * limit])
    scenario = measure_roads(some, name_server(mock.url), report=steps.append).scenario
    points = [(place.lon, place.lat) for place in some.places]
    metres = np.array([[mock_metres(start, end) for end in points] for start in points])
    assert scenario.distance_matrix.array == pytest.approx(metres / 1000, abs=1e-4)
    assert scenario.duration_matrix.array == pytest.approx(metres / 600, abs=1e-3)
    assert scenario.distance_matrix.array.min() == 0
    assert 0 < steps[0].share < steps[-1].share < 1
    assert "127.0.0.1" not in scenario.roads


def test_a_stop_asks_no_further(mock):
    mock.limit, stop = 3, threading.Event()
    with pytest.raises(InputError, match="Stopped"):
        measure_roads(SCENARIO, name_server(mock.url), stop=stop, report=lambda step: step.share > 0.7 and stop.set())
    assert len(mock.requests) < 8 * 8


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("silent", "does not answer"),
        ((502, {}, b"<html>Bad gateway</html>"), r"answer \(HTTP 502\) is not one of OSRM's"),
        ((302, {"Location": "/elsewhere"}, b""), "HTTP 302"),
        ((200, {}, [1]), "not one of OSRM's"),
        ((200, {}, {"code": "Ok", "distances": [[1]], "durations": [[1]]}), "not one of OSRM's"),
        ((400, {}, {"code": "NoTable", "message": "No table found"}), 'refused: "No table found"'),
        ((414, {}, b""), "too long"),
    ],
)
def test_a_failing_server_gives_a_message(mock, monkeypatch, fault, message):
    if fault == "silent":
        monkeypatch.setattr(client, "PATIENCE", 0.05)
    mock.fault = fault
    with pytest.raises(InputError, match=message):
        measure_roads(SCENARIO, name_server(mock.url))
    assert all(path.startswith("/table/v1/") for path in mock.requests)


def test_an_edit_stands_when_the_server_fails_and_the_server_is_then_left_alone(mock):
    scenario = measure_roads(SCENARIO, name_server(mock.url)).scenario
    mock.fault, mock.requests = (500, {}, b""), []
    added = add_place(scenario, "customers", *at(9, 9)[::-1])
    assert (added.distance_matrix.array[:-1, :-1] == scenario.distance_matrix.array).all()
    assert added.assumed == ("distance_matrix", "duration_matrix", "customers#C24")
    assert "only estimates" in road_news(scenario, added)[0]
    assert route_shapes(added, evaluate(added, PLAN).routes) == [None]
    assert len(mock.requests) == 1


def test_a_file_cannot_name_a_server(mock):
    scenario = measure_roads(SCENARIO, name_server(mock.url)).scenario
    mock.requests = []
    for key in (mock.url, f"{mock.url} ({'0' * 24})", f"your OSRM server ({mock.url})"):
        named = add_place(scenario.replace(roads=key), "customers", *at(9, 9)[::-1])
        assert route_shapes(named, evaluate(named, PLAN).routes) == [None]
    assert mock.requests == []


def test_addresses_are_read_kindly_but_only_those_of_http(mock):
    forms = (mock.url, f" {mock.url}/ ", mock.url.removeprefix("http://"), f"{mock.url}/table/v1/driving/1,2?x=1")
    assert len({name_server(form) for form in forms}) == 1
    for address in ("", "ftp://127.0.0.1", "http://127.0.0.1:port", "http://me:word@127.0.0.1", "http://[", "a b"):
        with pytest.raises(InputError, match="looks like"):
            name_server(address)
