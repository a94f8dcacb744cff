"""The Tables tab: customers, depots, segments, vehicles and distances."""

import math
from typing import cast

import pandas as pd
import streamlit as st

from pages.data_parts.grid import show_grid
from pages.data_parts.hours import show_hours
from pages.data_parts.widgets import bound, bullets, choose_mode, edit, show_cautions
from pages.shared.session import workspace
from priceroute.editing.hours import drop_matrices
from priceroute.editing.matrix import usual_detour
from priceroute.editing.tables import Fault
from priceroute.editing.work import Table
from priceroute.files.own_workbook import BARRED
from priceroute.files.reading.assemble.cautions import find_cautions
from priceroute.model.numbers import count, number
from priceroute.model.places import RECORDS
from priceroute.model.scenario import Scenario
from priceroute.roads.networks import is_on_roads

_HOW = "Double-click a cell, or paste cells. Add a row at the bottom. To delete rows, tick them and press Delete."
_SEGMENTS = "A segment is a group with its own demand curve. If you delete one, its customers return to the main curve."
_TABLES = {
    "customers": ("Customers", _HOW),
    "depots": ("Depots", _HOW),
    "segments": ("Segments", _SEGMENTS),
    "fleets": ("Vehicles", "One row for each kind of vehicle. Add a row, and the plan says how many of each to run."),
    "distances": ("Distances", ""),
}
_MATRICES = {"distance_matrix": ("Lengths", ""), "duration_matrix": ("Driving minutes", "")}
_AS_LISTS, _SPARE = "data.as_lists", "data.spare_columns"
_MOST_FAULTS = 8
_MOST_MATRIX_PLACES = 60


def show_tables() -> None:
    scenario = workspace().scenario
    table = choose_mode("Table", _TABLES)
    if table == "distances":
        _show_distances(scenario)
        return
    of_places, state = table in RECORDS, st.session_state
    lists, spare = bool(state.get(_AS_LISTS)), bool(state.get(_SPARE))
    faults = show_grid(cast(Table, table), 387 if of_places else 247, lists=lists, spare=spare)
    if of_places:
        with st.container(horizontal=True):
            columns = "statuses and segments" if table == "customers" else "statuses"
            hint = "Turn this off before pasting: a list ignores what it lacks."
            st.toggle(f"Pick {columns} from drop-down lists", key=_AS_LISTS, help=hint, persist_state="session")
            hint = "Such as a customer's price zone, deliveries or window, and a depot's handling or closing cost."
            st.toggle("Show the columns that are not in use", key=_SPARE, help=hint, persist_state="session")
    elif table == "fleets":
        with st.container(width=1000):
            show_hours(scenario, "data.hours", lambda what, *change: edit(f"Set {what}", *change), of_vehicles=False)
    _show_faults(faults)
    show_cautions(find_cautions(scenario), "data.tables")
    if of_places:
        show_matrix_note(scenario)


def show_matrix_note(scenario: Scenario) -> None:
    if is_on_roads(scenario):
        text = "**Distances come from real roads.** A place that you add or move is measured on them too."
        st.info(text, icon=":material/add_road:")
    elif scenario.distance_matrix:
        st.info(
            "**Distances come from your matrix.** A place that you move keeps its distances. A place that you add gets "
            f"estimates: the straight line × {number(usual_detour(scenario))}, as is usual in the matrix.",
            icon=":material/straighten:",
        )


def _show_faults(faults: tuple[Fault, ...]) -> None:
    if not faults:
        return
    lines = [f"{fault.label or f'Row {fault.row}'} – {' '.join(fault.problems)}" for fault in faults[:_MOST_FAULTS]]
    lines += [f"And {len(faults) - len(lines):,} more."] if len(faults) > len(lines) else []
    st.warning(
        f"**{count(len(faults), 'unfinished row')}.** What you typed is kept, and plans will use it once the row is "
        f"complete and correct.\n{bullets(lines)}",
        icon=":material/edit_note:",
    )


def _show_distances(scenario: Scenario) -> None:
    if not scenario.distance_matrix:
        unit = "miles" if scenario.distance_unit == "mi" else "km"
        lines = (
            f"great circles in {unit}" if scenario.coordinates == "latlon" else "straight lines in the units of x and y"
        )
        st.write(
            f"Distances are {lines}, times the detour factor. For real ones, use the Roads tab, or import a matrix."
        )
        factor = bound(
            "data.detour",
            float(scenario.detour_factor),
            lambda value: edit("Change the detour factor", Scenario.replace, detour_factor=value),
        )
        hint = "Road distance over straight-line distance. About 1.3 is usual on a road network."
        st.number_input("Detour factor", step=0.05, format="%g", help=hint, width=220, **factor)
    if not scenario.matrices:
        return
    show_matrix_note(scenario)
    modes = {key: _MATRICES[key] for key in scenario.matrices}
    matrix = scenario.matrices[choose_mode("Matrix", modes) if "duration_matrix" in modes else "distance_matrix"]
    places = scenario.places[:_MOST_MATRIX_PLACES]
    labels = [f"{'Depot' if node < len(scenario.depots) else 'Customer'} {p.id}" for node, p in enumerate(places)]
    corner = pd.DataFrame(matrix.array[: len(places), : len(places)], index=labels, columns=labels)
    st.dataframe(corner.replace(math.inf, math.nan), height=300, placeholder=BARRED)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Use coordinates instead",
            help="Removes the distances and any driving times. Undo brings them back.",
            on_click=lambda: edit("Remove the matrix", drop_matrices),
        )
        part = f" These are the first {len(places)} places." if len(places) < len(scenario.places) else ""
        st.caption(f"Each row holds the legs from one place.{part} To change them, import a new matrix.")
