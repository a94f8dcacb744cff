"""A tab's first view shows the map before all else, because loading everything at once keeps a browser busy."""

import time

import streamlit as st

_SEEN = "plan.seen"
_HEAD_START = 1.5  # seconds


def is_first_view() -> bool:
    return _SEEN not in st.session_state


def let_map_load() -> None:
    """Hold back the charts, the tables and the bound for a moment, then draw the whole page."""
    st.session_state[_SEEN] = True
    time.sleep(_HEAD_START)
    st.rerun()
