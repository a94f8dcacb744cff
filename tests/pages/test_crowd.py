from types import SimpleNamespace

import pytest

from pages.shared import crowd


@pytest.fixture
def server(monkeypatch):
    server = SimpleNamespace(now=0.0, closed=set(), queue=0)
    monkeypatch.delenv("PRICEROUTE_BACKGROUND", raising=False)
    monkeypatch.setattr(crowd, "_last_runs", {})
    monkeypatch.setattr(crowd, "default_threads", lambda: 2)
    monkeypatch.setattr(crowd, "time", SimpleNamespace(monotonic=lambda: server.now))
    monkeypatch.setattr(crowd, "is_open", lambda tab: tab not in server.closed)
    monkeypatch.setattr(crowd, "shared_pool", lambda: SimpleNamespace(waiting=lambda _: server.queue))
    for tab in "abcde":
        crowd.note_tab(tab)
    return server


def test_in_a_crowd_only_quick_solves_are_cut_and_nothing_runs_unasked(server):
    assert not crowd.may_work_unasked()
    assert crowd.share_of("long", 10) == {"time_limit": 10}
    assert crowd.share_of("quick", 0.2) == {"time_limit": 0.2, "threads": 1}
    server.queue = 25
    assert crowd.share_of("quick", 0.2) == {"time_limit": 0.1, "threads": 1}


@pytest.mark.parametrize("change", [{"closed": {"a"}}, {"now": 61.0}])
def test_closed_and_idle_tabs_are_no_crowd(server, change):
    vars(server).update(change)
    assert crowd.may_work_unasked()
    assert crowd.share_of("quick", 0.2) == {"time_limit": 0.2}
