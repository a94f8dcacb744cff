"""The Map tab: add, move, change and delete places by pointing at them."""

import itertools
from typing import Any

import streamlit as st

from pages.data_parts.tables import show_matrix_note
from pages.data_parts.widgets import bound, choose_mode, edit
from pages.shared.extracts import streets_for
from pages.shared.maps import Gesture, clickable_map
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.editing import places
from priceroute.editing.cells import read_cell, write_cell
from priceroute.editing.places import Kind
from priceroute.figures.places_drawing import draw_places
from priceroute.files.reading.words.statuses import STATUSES
from priceroute.model.scenario import Scenario
from priceroute.model.settings import columns_in_use
from priceroute.roads.networks import is_on_roads

_SELECTED = "data.selected"
_TOOLS = {
    "select": (
        ":material/arrow_selector_tool: Select",
        "Click a place to change it. Drag a depot, or the selected customer, to move it.",
    ),
    "customers": (":material/add_location: Add customer", "Click the map wherever you want a customer."),
    "depots": (":material/add_home_work: Add depot", "Click the map wherever you want a depot."),
}


def show_map_editor() -> None:
    scenario = workspace().scenario
    kind, id = st.session_state.get(_SELECTED, ("customers", ""))
    selected = places.find_place(scenario, kind, id)
    left, right = st.columns([5, 2], gap="medium")
    with left:
        tool = choose_mode("Tool", _TOOLS)
        drawing = draw_places(scenario, editable=True, selected=selected)
        drawing.roads = streets_for(scenario)
        with st.container(key="data_map"):
            gesture = clickable_map(drawing, "data.map", height=470)
        if gesture:
            _obey(gesture, tool)
            st.rerun()
    with right:
        with st.container(border=True):
            if selected:
                _show_place(kind, selected)
            else:
                st.markdown("**No place is selected**")
                st.caption("Click a customer or a depot to change or delete it.")
        show_matrix_note(scenario)


def _obey(gesture: Gesture, tool: Any) -> None:
    north, east = gesture.point
    if gesture.key:
        kind, _, id = gesture.key.partition(":")
        if gesture.kind == "drag":
            edit(f"Move {id}", places.move_place, kind, id, east, north)
        st.session_state[_SELECTED] = (kind, id)
    elif tool == "select":
        st.session_state.pop(_SELECTED, None)
    else:
        edit(f"Add a {tool.removesuffix('s')}", places.add_place, tool, east, north)
        st.session_state[_SELECTED] = (tool, getattr(workspace().scenario, tool)[-1].id)


def _change_cell(scenario: Scenario, kind: Kind, id: str, name: str, text: str | None) -> Scenario:
    return places.change_place(scenario, kind, id, **{name: read_cell(name, text)})


def _show_place(kind: Kind, place: Any) -> None:
    scenario = workspace().scenario
    keys = columns_in_use(scenario, kind)

    def field(name: str) -> dict[str, Any]:
        def change(value: str | None) -> None:
            edit(f"Change {place.label}", _change_cell, kind, place.id, name, value)

        shown = write_cell(name, getattr(place, name)) or (
            None if name == "segment" or keys[name].unit == "yes_no" else ""
        )
        widget = bound(f"data.{kind}.{place.id}.{name}", shown, change)
        return {"label": keys[name].label, "help": keys[name].hint or None, **widget}

    st.markdown(f"**{kind.removesuffix('s').capitalize()} {plain(place.id)}**")
    st.text_input(**field("name"))
    cells = (cell for _ in itertools.count() for cell in st.columns(2))
    for name, key in keys.items():
        if key.unit == "yes_no":
            next(cells).selectbox(options=["yes", "no"], index=None, placeholder=key.empty, **field(name))
        elif not key.is_text and key.unit != "position":
            next(cells).text_input(placeholder=key.empty or None, **field(name))
    if kind == "customers":
        segments = list(scenario.pricing.segments)
        next(cells).selectbox(options=segments, index=None, placeholder="None", **field("segment"))
    st.selectbox(options=list(STATUSES[kind]), format_func=STATUSES[kind].__getitem__, **field("status"))
    with st.container(horizontal=True):
        deleting = (f"Delete {place.label}", places.delete_place, kind, place.id)
        st.button("Delete", icon=":material/delete:", on_click=edit, args=deleting)
        if scenario.distance_matrix and not is_on_roads(scenario):
            st.button(
                "Estimate distances",
                help="Replaces this place's distances in the matrix by estimates from where it now stands.",
                on_click=edit,
                args=(f"Estimate the distances of {place.label}", places.estimate_distances, kind, place.id),
            )
