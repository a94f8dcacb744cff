"""The Saved tab: named scenarios with their plans."""

from datetime import UTC, datetime, timedelta

import streamlit as st

from pages.data_parts.widgets import go_to, show_title, told
from pages.shared.session import on_own_machine, open_database, workspace
from pages.shared.text import plain
from priceroute.model.numbers import count, money
from priceroute.store import Saved
from priceroute.store.library import MAX_NAME_LENGTH


def show_saved() -> None:
    current = workspace()
    entries = current.library.list()
    with st.form("data.save", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        suggestion = current.library.free_name(current.scenario.name)
        key = f"data.save.{suggestion}"
        label = "Save this scenario and its plan as" if current.result else "Save this scenario (not yet solved) as"
        st.text_input(label, suggestion, max_chars=MAX_NAME_LENGTH, key=key, width=480)
        st.form_submit_button("Save", type="primary", icon=":material/save:", on_click=_save, args=(key,))
    for entry in entries:
        _show_entry(entry)
    if not entries:
        st.info("No saved scenarios yet. Save two or more, and the What if page can compare them.")
    if on_own_machine():
        st.caption("Every change saves itself on this computer, and is there when you next start PriceRoute.")
    else:
        st.caption(
            "Every change saves itself on this server. **Bookmark this page to find your work again**: "
            "its address is the only key to it, and anyone who has the address can see and change your work. "
            f"{open_database()[0].allowance or ''}"
        )


def _show_entry(entry: Saved) -> None:
    name = entry.name
    when = datetime.fromtimestamp(entry.saved_at, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    plan = "no plan" if entry.profit is None else f"profit {money(entry.profit)}"
    facts = f"{count(entry.customers, 'customer')} · {count(entry.depots, 'depot')} · {plan} · {when:%d %b %Y, %H:%M}"
    key = f"saved.{name}.{entry.saved_at}"
    with st.container(border=True, horizontal=True, vertical_alignment="center", key=key):
        show_title(f"**{plain(name)}**", facts)
        st.button("Open", key=f"{key}.open", on_click=_open, args=(name,))
        st.button("Copy", key=f"{key}.copy", on_click=_copy, args=(name,))
        with st.popover("Rename"), st.form(f"{key}.rename", border=False):
            st.text_input("New name", name, max_chars=MAX_NAME_LENGTH, key=f"{key}.name", width=360)
            st.form_submit_button("Rename it", on_click=_rename, args=(name, f"{key}.name"))
        with st.popover("Replace"):
            st.write("Put the current scenario in place of this one? This cannot be undone.")
            st.button("Replace it", key=f"{key}.replace", on_click=_replace, args=(name,))
        with st.popover("Delete"):
            st.write("Delete this scenario and its plan? This cannot be undone.")
            st.button("Delete it", key=f"{key}.delete", on_click=_delete, args=(name,))


@told()
def _save(key: str) -> None:
    workspace().save(st.session_state[key])


@told()
def _replace(name: str) -> None:
    workspace().save(name, overwrite=True)


@told()
def _copy(name: str) -> None:
    workspace().library.copy(name)


@told()
def _delete(name: str) -> None:
    workspace().library.delete(name)


@told()
def _rename(name: str, key: str) -> None:
    workspace().library.rename(name, st.session_state[key])


@told()
def _open(name: str) -> None:
    workspace().open(name)
    go_to("Map")
