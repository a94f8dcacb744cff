import shutil
import time
from contextlib import closing
from types import SimpleNamespace

import numpy as np
import pytest

from priceroute import InputError
from priceroute.generator import generate
from priceroute.model.matrix import Matrix
from priceroute.store import Allowance, Database, StoreError, Workspace

SMALL = generate(8, 2)
DAY = 86_400


def with_matrix(leg, megabytes=0.4):
    size = round((megabytes * 1e6 / 8) ** 0.5)
    return generate(size - 2, 2).replace(distance_matrix=Matrix(np.full((size, size), leg)))


@pytest.fixture
def database(tmp_path):
    with closing(Database(tmp_path, Allowance(megabytes=1, days=30))) as database:
        yield database


@pytest.fixture
def days_pass(monkeypatch):
    def skip(days):
        then = time.time() + days * DAY
        monkeypatch.setattr(time, "time", lambda: then)

    return skip


def test_a_visitor_at_the_limit_loses_old_undo_steps_and_not_the_work_in_hand(database, tab, reopen):
    for leg in range(1, 12):
        tab.update(with_matrix(leg, megabytes=0.2), "Import")
    assert (tab.save_error, reopen().scenario.distance_matrix[0][1]) == (None, 11)
    assert database.path.stat().st_size < 2e6
    tab.undo()
    assert tab.scenario.distance_matrix[0][1] == 10


def test_saving_beyond_the_limit_is_refused_until_something_is_deleted(tab):
    tab.library.add("1", with_matrix(1))
    tab.library.add("2", with_matrix(2))
    with pytest.raises(StoreError, match="up to 1 MB for each visitor"):
        tab.library.add("3", with_matrix(3))
    assert [saved.name for saved in tab.library.list()] == ["2", "1"]
    tab.library.delete("1")
    tab.library.add("3", with_matrix(3))


def test_work_that_is_too_large_stays_in_hand_and_the_stored_work_stays_whole(tab, reopen):
    before, large = tab.scenario, with_matrix(1, megabytes=1.2)
    tab.update(large, "Import")
    assert (tab.scenario.distance_matrix, reopen().scenario) == (large.distance_matrix, before)
    assert "up to 1 MB" in tab.save_error


def test_a_workspaces_files_count_towards_its_own_limit_only(database, tab):
    tab.require_room(900_000)
    (tab.folder / "roads").mkdir(parents=True)
    (tab.folder / "roads" / "map").write_bytes(bytes(500_000))
    with pytest.raises(StoreError, match="uploaded map"):
        tab.require_room(900_000)
    Workspace.create(database, SMALL).require_room(900_000)


def test_visitors_leave_the_last_of_the_disk_to_the_host(database, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=50e6))
    assert "nearly full" in Workspace.create(database, SMALL).save_error
    assert Workspace.home(database, lambda: with_matrix(1, megabytes=1.2)).save_error is None


def test_only_visitors_who_stayed_away_expire_and_leave_nothing_behind(database, tab, days_pass):
    home, regular = Workspace.home(database, lambda: SMALL), Workspace.create(database, SMALL)
    tab.library.add("Large", with_matrix(1, megabytes=0.8))
    tab.jot("sales", [1])
    tab.findings.put("sweep", SMALL)
    tab.folder.mkdir(parents=True)
    days_pass(29)
    regular.refresh()
    database.expire()
    assert Workspace.find(database, tab.id)
    days_pass(2)
    database.expire()
    assert [bool(Workspace.find(database, each.id)) for each in (tab, regular, home)] == [False, True, True]
    assert tab.id not in "".join(database._connection.iterdump())
    assert not tab.folder.exists()
    assert database.path.stat().st_size < 500_000


def test_nothing_expires_unless_the_host_chose_it(tmp_path, tab, days_pass):
    days_pass(10_000)
    with closing(Database(tmp_path, Allowance.chosen_by_host())) as database:
        database.expire()
        assert Workspace.find(database, tab.id)


def test_a_workspace_from_before_visits_were_noted_gets_its_full_time(database, tab, days_pass):
    database._connection.execute("DELETE FROM visits")
    for days, is_there in ((1000, True), (29, True), (2, False)):
        days_pass(days)
        database.expire()
        assert bool(Workspace.find(database, tab.id)) == is_there


@pytest.mark.parametrize("edits", [True, False])
def test_a_tab_that_stayed_open_past_the_expiry_puts_its_work_back(database, tab, reopen, days_pass, edits):
    days_pass(31)
    database.expire()
    if edits:
        tab.update(tab.scenario.replace(name="Back"), "Rename")
    tab.refresh()
    assert (tab.save_error, reopen().scenario) == (None, tab.scenario)


def test_the_host_sets_both_in_the_environment(monkeypatch):
    monkeypatch.setenv("PRICEROUTE_VISITOR_MB", "50")
    monkeypatch.setenv("PRICEROUTE_EXPIRY_DAYS", "14")
    assert "up to 50 MB, and is deleted 14 days after" in str(Allowance.chosen_by_host())
    for wrong in ("0", "-1", "2 weeks", "nan"):
        monkeypatch.setenv("PRICEROUTE_EXPIRY_DAYS", wrong)
        with pytest.raises(InputError, match="PRICEROUTE_EXPIRY_DAYS must be a whole number"):
            Allowance.chosen_by_host()
