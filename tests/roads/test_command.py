import json
import sys

import pytest

from priceroute import Scenario, cli
from priceroute.cli.shared import load_scenario
from priceroute.files.json_files import scenario_bytes
from tests.support.tiny import line_scenario
from tests.support.tiny_map import ON_ISLAND, at, scenario_at


@pytest.fixture
def roads(capsys, monkeypatch, tmp_path):
    """Gives the exit code, standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.json").write_bytes(scenario_bytes(scenario_at([at(2, 2)], [at(7, 7), ON_ISLAND])))
    (tmp_path / "plane.json").write_bytes(scenario_bytes(line_scenario([{}])))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["priceroute", "roads", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            cli.main()
        return end.value.code, *capsys.readouterr()

    return run


def test_the_scenario_is_printed_or_saved_and_troubles_are_told(roads, extract, tiny_map):
    code, out, err = roads("town.json", "--map", tiny_map)
    scenario = Scenario.from_dict(json.loads(out))
    assert (code, scenario.format, scenario.roads, len(scenario.matrices)) == (0, 2, extract.key, 2)
    assert 'Warning: Cut off: "C2"' in err
    assert roads("town.json", "--install", "--map", tiny_map, "-o", "roads.xlsx")[:2] == (0, "")
    assert load_scenario("roads.xlsx") == scenario


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["town.json"], "either --map"),
        (["town.json", "--map", "a.pbf", "--server", "127.0.0.1"], "either --map"),
        (["town.json", "--map", "town.json"], "town.json is damaged, or is no OpenStreetMap extract"),
        (["town.json", "--map", "a.pbf", "-o", "town.json"], "would be overwritten"),
        (["plane.json", "--map", "a.pbf"], "need latitudes and longitudes"),
    ],
)
def test_bad_arguments_are_named(roads, arguments, message):
    code, out, err = roads(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_a_server_gives_both_matrices(roads, mock):
    assert json.loads(roads("town.json", "--server", mock.url)[1]).keys() >= {"distance_matrix", "duration_matrix"}
