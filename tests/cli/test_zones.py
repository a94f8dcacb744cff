import csv
import json

import pytest
from typer.testing import CliRunner

from priceroute import InputError
from priceroute.cli import commands
from tests.support.tiny import line_scenario

# The first customer earns 37.50 at 25% and 25 at 50%; the others 37.50 and 50.
CUSTOMERS = [{"x": 0, "segment": "keen", "details": {"Town": "Leeds"}}, {"x": 0, "details": {"Town": "York"}}]
CUSTOMERS += [{"x": 0, "details": {"Town": "Leeds"}}]
SCENARIO = line_scenario(CUSTOMERS, pricing={"segments": {"keen": {"a": 6.5, "b": 0.4, "v": 1}}})


@pytest.fixture
def solve(tmp_path):
    (file := tmp_path / "towns.json").write_text(json.dumps(SCENARIO.to_dict()))
    return lambda *flags: CliRunner().invoke(commands, ["solve", str(file), "--iterations", "300", *flags])


def test_zones_by_a_column_are_priced_listed_and_costed(solve, tmp_path):
    done = solve("--zones", "town", "-o", str(tmp_path / "prices.csv"))
    assert "One price for each value of Town. This rule costs about 12 (9.1% of the profit)" in done.stdout
    rows = list(csv.DictReader((tmp_path / "prices.csv").read_text("utf-8-sig").splitlines()))
    assert [row["zone"] for row in rows] == ["Leeds", "York", "Leeds"]
    assert rows[0]["price"] == rows[2]["price"]


def test_bands_say_which_depots_they_are_measured_from(solve):
    done = solve("--zones", "distance", "--json")
    assert (json.loads(done.stdout)["profit"], 'measured from "D1"' in done.stderr) == (pytest.approx(125), True)


def test_an_unknown_rule_is_refused(solve):
    refusal = solve("--zones", "city").exception
    assert isinstance(refusal, InputError)
    assert '"Town"' in str(refusal)
