"""The sidebar: the scenario's prices and fleet."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.plan_parts.fleet_controls import show_fleet
from pages.plan_parts.price_controls import show_demand, show_markups, show_price_changes
from pages.plan_parts.widgets import show_refusal
from pages.plan_parts.zones import show_zone_control
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.editing.work import TABLES, Work
from priceroute.model.scenario import Scenario
from priceroute.samples import load_sample, sample_names


def show_controls(scenario: Scenario) -> DeltaGenerator:
    """Returns the room below the choice of zones, for what is known of them once the plan is."""
    _scenario_row()
    show_demand(scenario)
    if scenario.pricing.price_changes:
        show_price_changes(scenario)
    else:
        show_markups(scenario)
    zone_room = st.container(gap="xsmall", key="plan_zones")
    with zone_room:
        show_zone_control(scenario)
    show_fleet(scenario)
    show_refusal()
    return zone_room


def _scenario_row() -> None:
    current = workspace()

    def open_sample() -> None:
        name, st.session_state["plan.sample"] = st.session_state["plan.sample"], None
        if name:
            current.start(Work(load_sample(name), made_up=TABLES), f"Open the {name} sample", disposable=True)

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.selectbox(
            "Sample",
            sample_names(),
            index=None,
            format_func=lambda name: load_sample(name).name,
            placeholder="Open a sample",
            label_visibility="collapsed",
            key="plan.sample",
            on_change=open_sample,
        )
        for verb, label, action in (
            ("undo", current.undo_label, current.undo),
            ("redo", current.redo_label, current.redo),
        ):
            hint = f"{verb.capitalize()}: {plain(label or 'nothing yet')}"
            st.button("", icon=f":material/{verb}:", key=f"plan_{verb}", help=hint, disabled=not label, on_click=action)
