"""The sidebar: the scenario's prices and fleet."""

import streamlit as st

from pages.plan_parts.price_controls import show_demand, show_markups, show_price_changes
from pages.plan_parts.widgets import setting_dial, setting_limit, show_refusal
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.editing.price_controls import span_around
from priceroute.editing.work import TABLES, Work
from priceroute.model.scenario import Scenario
from priceroute.samples import load_sample, sample_names


def show_controls(scenario: Scenario) -> None:
    _scenario_row()
    show_demand(scenario)
    if scenario.pricing.price_changes:
        show_price_changes(scenario)
    else:
        show_markups(scenario)
    _fleet(scenario)
    show_refusal()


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


def _fleet(scenario: Scenario) -> None:
    st.markdown("##### Fleet")
    fleet, letter = scenario.fleet, "" if scenario.has_today else " (s)"
    setting_limit("vehicles")
    setting_dial("capacity", span_around(fleet.capacity, 0.25, 3))
    setting_dial("cost_per_distance", span_around(fleet.cost_per_distance, 0, 3), letter)
    setting_dial("vehicle_cost", span_around(fleet.fixed_cost, 0, 3, scenario.pricing.w * fleet.capacity / 10))
    setting_limit("max_route_distance", step=1.0)
