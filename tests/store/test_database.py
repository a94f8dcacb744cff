import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from priceroute import Plan, Result, evaluate, solve
from priceroute.editing.work import DraftRow
from priceroute.generator import generate
from priceroute.model.matrix import Matrix
from priceroute.model.plan import Route, Stop
from priceroute.store import Database, StoreError, Workspace, history
from priceroute.store.database import FILE_NAME, FORMAT

# Sets every demand to 1, 2, 3, ... and reports each. With "hang", it stops inside the transaction of the third.
WRITER = """
import itertools, pathlib, sys, time
from priceroute.store import Database, Workspace, hold

database = Database(pathlib.Path(sys.argv[1]))
database._connection.execute("PRAGMA cache_size = 2")  # so that unfinished writes reach the disk
tab = Workspace.find(database, sys.argv[2])
for demand in itertools.count(1):
    if sys.argv[3] == "hang" and demand == 3:
        hold.drop_unused_parts = lambda *_: (print(2, flush=True), time.sleep(600))
    tab.update(tab.scenario.replace(customers=[c.replace(demand=demand) for c in tab.scenario.customers]), "Edit")
    if sys.argv[3] != "hang":
        print(demand, flush=True)
"""


@pytest.mark.parametrize(("mode", "delay"), [("hang", 0), ("run", 0.013), ("run", 0.17)])
def test_a_killed_writer_leaves_every_finished_edit_and_no_half_one(tmp_path, mode, delay):
    with closing(Database(tmp_path)) as database:
        id = Workspace.create(database, generate(600, 2)).id
    with subprocess.Popen([sys.executable, "-c", WRITER, tmp_path, id, mode], stdout=subprocess.PIPE) as writer:
        first = writer.stdout.readline()
        time.sleep(delay)
        writer.kill()
        finished = int((first + writer.stdout.read()).split()[-1])

    with closing(Database(tmp_path)) as database:
        tab = Workspace.find(database, id)
        [demand] = {customer.demand for customer in tab.scenario.customers}
        assert database.set_aside is None
        assert demand == finished or (mode == "run" and demand == finished + 1)
        tab.update(tab.scenario.replace(name="Goes on"), "Rename")
        assert tab.save_error is None


def test_a_newer_store_is_refused_and_left_untouched(tmp_path):
    file = tmp_path / FILE_NAME
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(f"CREATE TABLE future (x); PRAGMA user_version = {FORMAT + 1}")
    before = file.read_bytes()
    with pytest.raises(StoreError, match="upgrade PriceRoute"):
        Database(tmp_path)
    assert file.read_bytes() == before


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"not a database" * 99, lambda data: data[:9000], lambda data: data[:8192] + b"\xff" * 40000],
)
def test_a_damaged_store_is_set_aside_whole(tmp_path, damage):
    file = tmp_path / FILE_NAME
    with closing(Database(tmp_path)) as database:
        Workspace.create(database, generate(50, 2))
    damaged = damage(file.read_bytes())
    file.write_bytes(damaged)

    with closing(Database(tmp_path)) as database:
        assert database.set_aside.read_bytes() == damaged
        assert Workspace.find(database, Workspace.create(database, generate(3, 1)).id)


def test_a_folder_that_cannot_be_made_gives_a_plain_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match="may be written to"):
        Database(tmp_path / "file" / "folder")


def test_a_store_of_format_1_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("format_1.sql").read_text(encoding="utf-8"))

    with closing(Database(tmp_path)) as database:
        tab = Workspace.home(database, lambda: generate(1, 1))
        assert tab.id == "0123456789abcdef0123456789abcdef"
        assert [(c.id, c.name, c.demand) for c in tab.scenario.customers] == [("007", "Café", 12), ("B", None, 5)]
        assert tab.scenario.distance_matrix == ((0, 3, 4), (2, 0, 5), (4, 6, 0))
        assert tab.work.drafts == (DraftRow("depots", {"name": "Half filled"}),)
        assert tab.result is None
        assert tab.solved.result.profit == pytest.approx(10 * 0.5 * 10 * 0.5 - 7 - (3 + 2))
        tab.undo()
        assert tab.result is not None
        tab.open("Base case")
        assert tab.result.plan.routes[0].stops[0].customer == "007"


def test_a_store_of_format_2_opens(tmp_path):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        connection.executescript(Path(__file__).with_name("format_2.sql").read_text(encoding="utf-8"))

    with closing(Database(tmp_path)) as database:
        tab = Workspace.home(database, lambda: generate(1, 1))
        tab.refresh()
        assert tab.scenario.distance_matrix[1] == (4, 0, 3, None, 6)
        assert (tab.scenario.customers[1].price_today, tab.scenario.assumed) == (7.5, ("curve:Pubs", "capacity"))
        assert (tab.result, tab.today.costing.margin) == (None, pytest.approx(12 * 4.5 - 5 * 2.5 + 8 * 4))
        tab.undo()
        assert (tab.result.status, tab.library.load("Base case")[1].profit) == ("optimal", tab.result.profit)


def test_the_one_file_holds_everything_even_while_it_is_open(tmp_path, tab, tmp_path_factory):
    tab.update(tab.scenario.replace(name="Latest"), "Rename")
    assert [file.name for file in tmp_path.iterdir()] == [FILE_NAME]
    copy = shutil.copytree(tmp_path, tmp_path_factory.mktemp("copy"), dirs_exist_ok=True)
    with closing(Database(copy)) as database:
        assert Workspace.find(database, tab.id).scenario.name == "Latest"


@pytest.mark.skipif(sys.platform == "win32", reason="SQLite has no such file system layer on Windows")
def test_a_drive_without_shared_memory_works_even_with_work_left_in_an_old_log(tmp_path, monkeypatch):
    drive, connect = tmp_path / "drive", sqlite3.connect
    (tmp_path / "old").mkdir()
    with closing(connect(tmp_path / "old" / FILE_NAME)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.executescript(Path(__file__).with_name("format_1.sql").read_text(encoding="utf-8"))
        shutil.copytree(tmp_path / "old", drive)
    assert (drive / f"{FILE_NAME}-wal").stat().st_size > (drive / FILE_NAME).stat().st_size
    monkeypatch.setattr(sqlite3, "connect", lambda path, **kw: connect(f"file:{path}?vfs=unix-dotfile", uri=True, **kw))

    with closing(Database(drive)) as database:
        tab = Workspace.home(database, lambda: generate(1, 1))
        tab.update(tab.scenario.replace(name="Mine"), "Rename")
        assert (tab.id, tab.save_error) == ("0123456789abcdef0123456789abcdef", None)
    assert [file.name for file in drive.iterdir()] == [FILE_NAME]


@pytest.mark.parametrize("is_home", [False, True])
def test_a_workspace_begun_on_a_full_disk_works_and_is_stored_once_there_is_room(database, is_home):
    scenario = generate(300, 2)
    database._connection.execute("PRAGMA max_page_count = 1")  # which SQLite raises to the present size
    tab = Workspace.home(database, lambda: scenario) if is_home else Workspace.create(database, scenario)
    tab.update(scenario.replace(name="Mine"), "Rename")
    tab.keep(tab.scenario, solve(tab.scenario, iterations=1))
    tab.refresh()
    assert "disk is full" in tab.save_error
    assert (tab.scenario.name, tab.result.status) == ("Mine", "feasible")

    database._connection.execute("PRAGMA max_page_count = 100000")
    tab.refresh()
    assert (tab.save_error, tab.result.status) == (None, "feasible")
    assert Workspace.find(database, tab.id).scenario == tab.scenario
    assert (Workspace.home(database, lambda: scenario).id == tab.id) == is_home


def test_driving_times_and_kinds_of_vehicle_are_kept(tab, reopen):
    base = generate(6, 2)
    scenario = base.replace(
        distance_matrix=Matrix(np.ones((8, 8))),
        duration_matrix=Matrix(np.arange(64.0).reshape(8, 8)),
        service_minutes=5,
        fleet=base.fleet.replace(name="Van"),
        other_fleets=[{"name": "Truck", "capacity": 1e6, "cost_per_distance": 1}],
    )
    plan = Plan((Route(base.depots[0].id, (Stop(base.customers[0].id, base.pricing.markups[0]),), "Truck"),))
    tab.offer(scenario, Result("feasible", "search", plan, evaluate(scenario, plan), None, 0.0))
    tab.update(scenario, "Import")
    for found in (tab, reopen()):
        assert (found.scenario, found.result.plan, found.known_for(scenario).plan) == (scenario, plan, plan)


def test_both_matrices_count_towards_how_much_history_is_kept(tab, database, monkeypatch):
    monkeypatch.setattr(history, "_MATRIX_CELLS_KEPT", 4 * 2 * 64)
    for leg in range(1, 10):
        matrix = Matrix(np.full((8, 8), leg))
        tab.update(tab.scenario.replace(distance_matrix=matrix, duration_matrix=matrix), "Import")
    assert database._connection.execute("SELECT count(*) FROM steps").fetchone() == (1 + 4,)
