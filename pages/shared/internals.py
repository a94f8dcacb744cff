"""What the dashboard needs of Streamlit beyond its documented interface. Each has a way on if a release lacks it."""

import secrets
from contextlib import suppress

import streamlit as st

CHANGED = (ImportError, AttributeError, TypeError)


def tab_id() -> str:
    with suppress(*CHANGED):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context = get_script_run_ctx()
        return context.session_id if context else ""
    return st.session_state.setdefault("own_tab_id", f"own {secrets.token_hex(8)}")


def is_open(tab: str) -> bool:
    """If that cannot be told, a closed tab's jobs run to their end."""
    with suppress(*CHANGED):
        from streamlit import runtime

        return tab.startswith("own ") or not runtime.exists() or runtime.get_instance().is_active_session(tab)
    return True


def ignore_pages_folder() -> None:
    """Otherwise a link straight to a page, on a server that has shown none yet, would bypass app.py's navigation."""
    with suppress(*CHANGED):
        from streamlit.runtime.pages_manager import PagesManager

        PagesManager.uses_pages_directory = False
