"""The scenario's name and size, with undo and redo."""

import streamlit as st

from pages.data_parts.widgets import bound, describe, edit
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.model.numbers import count
from priceroute.model.scenario import Scenario
from priceroute.store.library import MAX_NAME_LENGTH


def show_header() -> None:
    current = workspace()
    scenario, drafts = current.scenario, current.work.drafts
    with st.container(horizontal=True, vertical_alignment="center", key="data_header"):
        with st.container(gap=None):
            st.subheader(plain(scenario.name) or "Unnamed scenario", anchor=False)
            unfinished = f" · :orange[{count(len(drafts), 'unfinished row')}]" if drafts else ""
            st.caption(describe(scenario) + unfinished)
        with st.popover("Rename", icon=":material/edit:"):
            name = bound("data.name", scenario.name, lambda name: edit("Rename", Scenario.replace, name=name.strip()))
            st.text_input("Scenario name", max_chars=max(MAX_NAME_LENGTH, len(scenario.name)), width=360, **name)
        for verb, label, act in (
            ("Undo", current.undo_label, current.undo),
            ("Redo", current.redo_label, current.redo),
        ):
            hint = f"{verb}: {plain(label)}" if label else f"Nothing to {verb.lower()}"
            icon = f":material/{verb.lower()}:"
            st.button(verb, key=f"data.{verb}", icon=icon, help=hint, disabled=not label, on_click=act)
        if st.button("See the plan", type="primary", icon=":material/route:"):
            st.switch_page("pages/plan.py")
