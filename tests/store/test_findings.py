import json
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from priceroute import evaluate, solve
from priceroute.analysis.comparison import solve_alike
from priceroute.analysis.effort import Effort
from priceroute.analysis.parameters import Axis
from priceroute.analysis.policies import value_of_pricing
from priceroute.analysis.sites.places import Terms
from priceroute.analysis.sites.proposals import propose_sites
from priceroute.analysis.sweep import sweep
from priceroute.analysis.tornado import tornado
from priceroute.generator import generate
from priceroute.model.matrix import Matrix
from priceroute.samples import load_sample
from priceroute.store import Database, Workspace
from priceroute.store.database import FILE_NAME
from priceroute.store.plain_data import from_text, to_text
from tests.support.brute_force import best_profit

SCENARIO, BRIEF = generate(8, 2, segments=True), Effort(iterations=20)
AXES = [Axis.between("vehicles", 0, 2, 3)]
STUDIES = {
    "sweep": (sweep, SCENARIO, AXES, BRIEF),
    "tornado": (tornado, SCENARIO, 0.1, BRIEF),
    "pricing": (value_of_pricing, SCENARIO, BRIEF),
    "sites": (propose_sites, SCENARIO, Terms(1.0), 1, BRIEF),
    "compare": (solve_alike, [(SCENARIO, None), (load_sample("wholesale"), None)], BRIEF),
}


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_comes_back_equal_after_a_restart(tab, reopen, name):
    (function, *arguments), reports = STUDIES[name], []
    finding = (arguments, function(*arguments, report=reports.append), reports)
    tab.findings.put(name, finding)
    assert reopen().findings.get(name) == finding


def test_a_findings_scenario_outlasts_the_history_and_goes_with_the_finding(tab, database, reopen):
    scenario = SCENARIO.replace(distance_matrix=Matrix(np.ones((10, 10))))
    finding = (scenario, solve(scenario, iterations=20))
    tab.findings.put("sweep", finding)
    tab.update(tab.scenario.replace(name="Other"), "Rename")
    assert reopen().findings.get("sweep") == finding
    tab.findings.delete("sweep")
    assert reopen().findings.get("sweep") is None
    assert not database._connection.execute("SELECT 1 FROM parts WHERE typeof(content) = 'blob'").fetchall()


def test_the_findings_of_format_2_open(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("format_2_findings.sql").read_text(encoding="utf-8"))
        connection.execute("UPDATE findings SET release = '0.9'")
        connection.commit()
    with closing(Database(tmp_path)) as database:
        tab = Workspace.home(database, lambda: generate(1, 1))
        found = {name: tab.findings.get(name) for name in (*STUDIES, "method")}
    assert [name for name, finding in found.items() if finding is None] == []
    (scenario, method), outcome = found["method"]
    assert outcome.result.costed(scenario, method).result.profit == pytest.approx(best_profit(scenario))


def test_an_operation_stored_by_1_1_opens_with_its_plans_and_findings(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("format_2_operation.sql").read_text(encoding="utf-8"))
    with closing(Database(tmp_path)) as database:
        tab = Workspace.home(database, lambda: generate(1, 1))
        tab.refresh()
        best = best_profit(tab.scenario)
        assert tab.result.profit == tab.known_for(tab.scenario).profit == pytest.approx(best)
        assert tab.today.costing.margin == pytest.approx(120)
        for name in STUDIES:
            (scenario, result, _), outcome = tab.findings.get(f"what_if.{name}")
            assert outcome.result
            assert result.costing == evaluate(scenario, result.plan)
        (scenario, method), outcome = tab.findings.get("methods.search")
    assert outcome.result.costed(scenario, method).result.profit == pytest.approx(best)


def test_a_stored_record_does_not_name_its_module():
    assert "priceroute" not in to_text([AXES, BRIEF, solve(SCENARIO, iterations=20)])[0]


@pytest.mark.parametrize(
    "row",
    [
        ["Effort", {"hours": 1}],
        ["Axis", {"name": "w"}],
        ["priceroute.analysis.effort:Gone", {}],
        ["priceroute.analysis.effort:default_seconds", {"scenario": 1}],
        ["priceroute.analysis.effort:ThreadPoolExecutor", {}],
        ["builtins:print", {}],
        ["scenario", 3],
        "nonsense",
    ],
)
def test_only_the_engines_records_with_their_own_fields_are_read(tab, database, row):
    tab.findings.put("sweep", AXES)
    for content in (zlib.compress(json.dumps([[0], [row]]).encode()), b"damaged"):
        database._connection.execute("UPDATE findings SET content = ?", (content,))
        assert tab.findings.get("sweep") is None


def test_numbers_keys_and_shared_values_survive():
    shared = {("D1", "D2"): -np.inf, 3: {0.1, None}, "half \ud83d": np.float64(2)}
    first, second, array = from_text(*to_text([shared, shared, np.eye(2, dtype=int)]))
    assert first is second
    assert first == shared
    assert (array.tolist(), array.dtype) == ([[1, 0], [0, 1]], int)
