"""One record is damaged in a file that SQLite still finds sound."""

import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest

from priceroute import Result, evaluate
from priceroute.generator import generate
from priceroute.model.errors import InputError
from priceroute.model.matrix import Matrix
from priceroute.model.plan import Plan, Route, Stop
from priceroute.store import Database, Workspace
from priceroute.store.database import FILE_NAME
from priceroute.store.tables import _TABLES

FIRST = generate(4, 1).replace(name="First")
OTHER = generate(5, 2).replace(name="Other")
LAST = FIRST.replace(name="Last", distance_matrix=Matrix(1 - np.eye(5)))
PLAN = Plan((Route(LAST.depots[0].id, (Stop(LAST.customers[0].id, LAST.pricing.markups[-1]),)),))
RESULT = Result("feasible", "search", PLAN, evaluate(LAST, PLAN), None, 1.0)
DAMAGES = (
    "substr({0}, 1, length({0}) / 2)",
    "CAST(x'7b22ff' AS TEXT)",
    "x'00ff'",
    """replace({0}, '": ', '": [7], "was": ')""",
    "'[7]'",
    "1e200",
)


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    with closing(Database(folder)) as database:
        tab = Workspace.home(database, lambda: FIRST)
        tab.library.add("Other", OTHER)
        tab.update(LAST, "Edit")
        tab.keep(LAST, RESULT)
        tab.save("Last")
        tab.jot("extracts", ["a map"])
        tab.findings.put("sweep", (LAST, 1))
    return folder / FILE_NAME


@pytest.fixture
def damaged(sound, tmp_path):
    opened = []

    def damaged(statement):
        while opened:
            opened.pop().close()
        with closing(sqlite3.connect(shutil.copy(sound, tmp_path))) as connection, connection:
            connection.execute("PRAGMA synchronous = OFF")
            connection.execute(statement)
        opened.append(Database(tmp_path))
        opened[0]._connection.execute("PRAGMA synchronous = OFF")
        assert opened[0].set_aside is None
        return Workspace.home(opened[0], lambda: OTHER)

    yield damaged
    opened.pop().close()


def statements(sound, table):
    """Each cell but the keys that tie a row to its workspace, in each way; and each row gone."""
    with closing(sqlite3.connect(sound)) as connection:
        columns = [name for _, name, *_ in connection.execute(f"PRAGMA table_info({table})")][1:]
        rows = [row for (row,) in connection.execute(f"SELECT rowid FROM {table}")]
    assert rows
    for row in rows:
        yield from [f"DELETE FROM {table} WHERE rowid = {row}"] * (table != "workspaces")
        for column in columns:
            yield from (
                f"UPDATE OR IGNORE {table} SET {column} = {how.format(column)} WHERE rowid = {row}" for how in DAMAGES
            )


def readable(tab):
    found = []
    for saved in tab.library.list():
        assert 1e9 < saved.saved_at < 1e10
        assert saved.customers + saved.depots + (saved.profit or 0) < 1e300
        try:
            found.append(tab.library.load(saved.name)[0].places)
        except InputError:
            tab.library.delete(saved.name)
    return found


@pytest.mark.parametrize("table", _TABLES)
def test_work_goes_on_whichever_record_is_damaged(sound, damaged, table):
    for statement in statements(sound, table):
        tab = damaged(statement)
        tab.refresh()
        assert tab.scenario == LAST or table in ("steps", "parts") or "position" in statement, statement
        assert tab.jotted("extracts", list[str]) in (["a map"], None), statement
        assert tab.findings.get("sweep") in ((LAST, 1), None), statement
        kept = readable(tab)
        assert sum(own.places in kept for own in (LAST, OTHER)) >= 2 - (table in ("saved", "parts")), statement
        tab.undo()
        tab.redo()
        tab.start(LAST, "Import", RESULT)
        again = Workspace.find(tab._database, tab.id)
        assert (tab.save_error, again.scenario, again.result.profit) == (None, LAST, RESULT.profit), statement


def test_a_damaged_plan_is_named_and_comes_back_from_what_is_known(damaged):
    tab = damaged("UPDATE workspaces SET solved = substr(solved, 2)")
    tab.refresh()
    assert tab.notices == ["The last plan was damaged, so it is solved again."]
    assert (tab.scenario, tab.result.plan) == (LAST, PLAN)


def test_a_damaged_version_gives_way_to_the_one_before(damaged):
    tab = damaged("UPDATE steps SET work = 'x' WHERE label = 'Edit'")
    assert (tab.scenario, tab.library.load("Last")[0]) == (FIRST, LAST)
    assert "nearest version that can be read" in tab.notices[0]


def test_a_damaged_row_or_matrix_costs_no_more_than_itself(damaged):
    lost = LAST.customers[1].id
    tab = damaged(
        f"""UPDATE parts SET content = replace(content, '"{lost}",', '"{lost}"#') WHERE typeof(content) = 'text'"""
    )
    assert tab.scenario.places == tuple(place for place in LAST.places if place.id != lost)
    assert "Only 3 of its customers could be read. Its distances are lost" in tab.notices[0]
    tab = damaged("UPDATE parts SET content = zeroblob(200) WHERE typeof(content) = 'blob'")
    assert tab.scenario == LAST.without_matrices()
    assert "Its distances are lost" in tab.notices[0]


def test_a_saved_scenario_opens_without_its_damaged_plan(damaged):
    tab = damaged("UPDATE saved SET solved = 'x' WHERE name = 'Last'")
    assert tab.library.load("Last") == (LAST, None)
    assert tab.notices == ['The saved scenario "Last" is damaged. Its plan has to be solved again.']
