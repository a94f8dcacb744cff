"""The only way that pages reach the current work."""

import threading
from functools import cache
from pathlib import Path

import streamlit as st

from pages.shared.text import plain
from priceroute.locations import data_folder
from priceroute.model.scenario import Scenario
from priceroute.samples import DEFAULT_SAMPLE, load_sample
from priceroute.store import Allowance, Database, StoreError, Workspace
from priceroute.store.access import is_own_machine

NEXT_TAB_KEY = "data.next_tab"  # the tab that the Data page is to open on
_KEY = "workspace"  # in the URL, and in the session's state
_opening = threading.Lock()


def workspace() -> Workspace:
    """This tab's workspace. Within one run of a page, only that page's own calls change it."""
    if _KEY not in st.session_state:
        st.session_state[_KEY] = _choose(st.query_params.get(_KEY))
    return st.session_state[_KEY]


def sync_workspace() -> None:
    """Once at the top of every page: catch up with other tabs, put the id in the URL, and pass on any news."""
    current = workspace()
    current.refresh()
    if st.query_params.get(_KEY) != current.id:
        st.query_params[_KEY] = current.id
    # One container, news or not, so that the page's elements keep their places and are not drawn anew.
    with st.container():
        if problem := current.save_error or open_database()[1]:
            st.error(f"**Your work is not being saved.** Download it from the Data page. {plain(problem)}")
    while current.notices:
        st.toast(plain(current.notices.pop(0)), icon=":material/info:", duration="long")


def on_own_machine() -> bool:
    return is_own_machine(st.get_option("server.address"), st.context.headers)


def open_database() -> tuple[Database, str | None]:
    """The store; or, with the reason, one in memory, so that the dashboard still works."""
    with _opening:
        return _open_database(data_folder())


@cache
def _open_database(folder: Path) -> tuple[Database, str | None]:
    try:
        return Database(folder, Allowance.chosen_by_host()), None
    except StoreError as error:
        return Database(None), str(error)


def _choose(asked: str | None) -> Workspace:
    database, _ = open_database()
    try:
        if asked and (found := Workspace.find(database, asked)):
            return found
        if on_own_machine():
            chosen = Workspace.home(database, _first_scenario)
        else:
            chosen = Workspace.create(database, _first_scenario())
    except StoreError as error:
        st.error(plain(str(error)))
        st.stop()
    if asked:
        why = " It may have expired." if database.allowance and database.allowance.days else ""
        chosen.notices.append(f"The workspace in that link is not on this server, so another one was opened.{why}")
    if database.set_aside and (asked or on_own_machine()):
        chosen.notices.append(f"The file of saved work was damaged. It is kept as {database.set_aside.name}.")
    return chosen


def _first_scenario() -> Scenario:
    return load_sample(DEFAULT_SAMPLE)
