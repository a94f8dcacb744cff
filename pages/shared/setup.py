"""The first call of every page."""

from pathlib import Path

import streamlit as st

from pages.shared.jobs import note_run
from pages.shared.road_job import follow_road_job, show_road_outcome, take_measured
from pages.shared.session import sync_workspace

_HERE = Path(__file__).parent


def start_page(title: str) -> None:
    """Set the tab's title and the shared look, and catch up with the workspace. It draws no heading."""
    note_run()
    icon = str(_HERE / "icon.svg")
    st.set_page_config(page_title=f"{title} · PriceRoute", page_icon=icon, layout="wide", initial_sidebar_state=320)
    st.logo(str(_HERE / "logo.svg"), size="large")
    st.html(_HERE / "style.css")
    sync_workspace()
    take_measured()
    with st.container():
        if title != "Data":  # whose Roads tab shows these
            follow_road_job()
            show_road_outcome(with_notes=False)
