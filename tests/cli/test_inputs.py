"""The shared files, as planners have them, through `convert`."""

import json
import re

import pytest

from priceroute import Plan, Route, Scenario, Stop, evaluate
from priceroute.cli import main
from priceroute.files.writing.geojson import plan_features
from tests.support.brute_force import best_profit
from tests.support.checker import shared_path

FLAGS = "--a 2 --b 0.1 --v 1 --w 10 --markups 50% --capacity 100"
PLAIN, BY_ROAD = 135.9854, 128.5


@pytest.fixture
def convert(monkeypatch, capsys):
    def run(kind, flags=FLAGS):
        """The scenario, or None after exit code 2; and all that was said."""
        files = sorted(map(str, shared_path("inputs").glob(f"{kind}.*")))
        monkeypatch.setattr("sys.argv", ["priceroute", "convert", *files, *flags.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == (0 if out else 2)
        return Scenario.from_dict(json.loads(out)) if out else None, err

    return run


def full_tour(scenario):
    stops = tuple(Stop(customer.id, 0.5) for customer in scenario.customers)
    return evaluate(scenario, Plan((Route(scenario.depots[0].id, stops),)))


@pytest.mark.parametrize(
    ("kind", "profit", "said"),
    [
        *((kind, PLAIN, "") for kind in ("one-table", "wrong-id", "one-cell", "geojson", "degrees", "read-me-sheet")),
        *((kind, BY_ROAD, "") for kind in ("osrm", "unreachable", "units-in-cells")),
        ("wrong-column", PLAIN, ""),
        ("order-lines", PLAIN, "added up"),
        ("subtotals", PLAIN, "as a total"),
        ("hidden", PLAIN, "Hidden"),
        ("metres", BY_ROAD, "from metres to km"),
        ("bare-matrix", BY_ROAD, "depots, then customers"),
        ("projected", 163.5, "from metres to km"),
        ("capacity-unread", 88.2516, ""),
        ("no-fixed-cost", 145.9854, "--depot-cost"),
    ],
)
def test_the_best_profit_is_the_right_one(convert, kind, profit, said):
    scenario, err = convert(kind)
    assert (best_profit(scenario), said in err) == (pytest.approx(profit, abs=1e-4), True)


@pytest.mark.parametrize(
    ("kind", "value", "right"),
    [
        ("miles", lambda scenario: scenario.distance_unit, "mi"),
        ("merged", lambda scenario: [c.status for c in scenario.customers], ["skip", "skip", "consider"]),
        ("active", lambda scenario: [c.status for c in scenario.customers], ["consider", "skip", "consider"]),
        ("past-180", lambda scenario: scenario.customers[1].lon, -179.97),
    ],
)
def test_the_scenario_has_the_right_value(convert, kind, value, right):
    assert value(convert(kind)[0]) == right


@pytest.mark.parametrize(
    ("kind", "answer", "value", "right"),
    [
        ("matrix-zeros", "--mirror yes", lambda scenario: best_profit(scenario), BY_ROAD),
        ("thousands", "--decimal comma", lambda scenario: scenario.customers[0].demand, 1200),
        ("rect-matrix", "--missing-legs estimate", lambda scenario: scenario.distance_matrix[0][2], 13),
    ],
)
def test_a_question_names_the_flag_that_answers_it(convert, kind, answer, value, right):
    scenario, err = convert(kind)
    assert (scenario, err.count("Error:"), answer.split()[0] in err) == (None, 1, True)
    assert value(convert(kind, f"{FLAGS} {answer}")[0]) == pytest.approx(right)


def test_degrees_under_x_and_y(convert):
    assert re.search("Warning: .*--coordinates latlon", convert("degrees-xy")[1])
    scenario, _ = convert("degrees-xy", f"{FLAGS} --coordinates latlon")
    assert (full_tour(scenario).routes[0].distance, best_profit(scenario)) == pytest.approx((778.97, 0), abs=0.01)


def test_the_default_curve_gets_a_warning(convert):
    assert re.search("Warning: .*1.5 to 11.7 times.*--price-today", convert("default-curve", "--capacity 100")[1])


def test_only_the_customers_are_swapped(convert):
    assert [round(place.lat) for place in convert("swap-blame", f"{FLAGS} --swap yes")[0].places] == [46] * 4


def test_formulas_without_results_stop_it(convert):
    scenario, err = convert("formulas")
    assert (scenario, err.count("Error:"), "open the file in a spreadsheet" in err) == (None, 1, True)


def test_a_route_over_the_date_line_is_cut(convert):
    scenario, _ = convert("dateline")
    parts = plan_features(scenario, full_tour(scenario))["features"][0]["geometry"]["coordinates"]
    assert [{lon > 0 for lon, _ in part} for part in parts] == [{True}, {False}, {True}]


def test_vrplib_needs_only_classic(convert):
    assert best_profit(convert("vrplib", "--classic")[0]) == -14
