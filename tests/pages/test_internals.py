"""With a Streamlit whose private parts have moved."""

import sys

import streamlit.runtime
from streamlit.testing.v1 import AppTest


def page():
    import streamlit as st

    from pages.shared.crowd import is_crowded
    from pages.shared.downloads import give_downloads_time
    from pages.shared.internals import ignore_pages_folder, is_open, tab_id
    from pages.shared.jobs import note_run

    ignore_pages_folder()
    give_downloads_time()
    note_run()
    st.text(f"{tab_id()}, {is_open(tab_id())}, {is_open('other')}, {is_crowded()}")


def test_a_page_still_runs_and_each_tab_keeps_an_id_of_its_own(monkeypatch):
    for module in ("pages_manager", "media_file_manager", "scriptrunner"):
        monkeypatch.setitem(sys.modules, f"streamlit.runtime.{module}", object())
    monkeypatch.setattr(streamlit.runtime, "get_instance", lambda real=streamlit.runtime.get_instance: _Runtime(real()))
    monkeypatch.setattr("pages.shared.crowd._last_runs", {})
    one, other = (AppTest.from_function(page, default_timeout=60).run() for _ in range(2))
    first = one.text[0].value
    assert first.startswith("own ")
    assert first.endswith("True, True, False")
    assert one.run().text[0].value == first != other.text[0].value


class _Runtime:
    def __init__(self, real):
        self._real = real

    def __getattr__(self, name):
        if name == "is_active_session":
            raise AttributeError(name)
        return getattr(self._real, name)
