"""The Roads tab: distances and driving times from a map, or from the user's own OSRM server."""

import os
from collections.abc import Callable

import pandas as pd
import streamlit as st

from pages.data_parts.widgets import choose_mode, told
from pages.shared.extracts import ask_for_extract, streets_for
from pages.shared.maps import show_map
from pages.shared.road_job import follow_road_job, show_road_outcome, start_road_job
from pages.shared.session import on_own_machine, workspace
from pages.shared.text import plain
from priceroute.editing.matrix import usual_detour
from priceroute.figures.road_figures import draw_troubles
from priceroute.model.numbers import number
from priceroute.model.scenario import Scenario
from priceroute.roads.engine import find_engine, install_engine, why_no_engine
from priceroute.roads.measuring import measure_roads, why_not_measurable
from priceroute.roads.names import read_key
from priceroute.roads.networks import Source, is_on_roads
from priceroute.roads.servers import name_server
from priceroute.roads.troubles import TITLES, Trouble, describe_troubles, troubles_of
from priceroute.roads.watch import RoadsError

_SOURCES = {"map": ("A map", ""), "server": ("An OSRM server", "")}
_MOST_NAMED = 5


def show_roads() -> None:
    scenario = workspace().scenario
    if reason := why_not_measurable(scenario):
        st.info(reason, icon=":material/add_road:")
        return
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.markdown(_state(scenario))
        with st.container():
            source = _ask_for_source()
        with st.container():
            if not follow_road_job():
                _show_button(scenario, source)
        with st.container():
            show_road_outcome()
        troubles = _show_troubles(scenario)
    with right:
        drawing = draw_troubles(scenario, troubles)
        drawing.roads = streets_for(scenario)
        show_map(drawing, "data.roads.map", height=520)


def _state(scenario: Scenario) -> str:
    source = plain(read_key(scenario.roads)[0])
    if is_on_roads(scenario):
        estimated = " :orange-badge[Some legs are estimates]" if "distance_matrix" in scenario.assumed else ""
        return (
            f"**Distances and driving times come from {source}.** The road is typically "
            f"{number(usual_detour(scenario))} times the straight line.{estimated}"
        )
    if scenario.roads and not scenario.distance_matrix:
        return f"**The detour factor and the speed were fitted to a sample of legs from {source}.**"
    return "**Plan on real roads.** Distances and driving times are measured between all your places."


def _show_button(scenario: Scenario, source: Callable[[], Source] | None) -> None:
    def measure() -> None:
        with told():
            start_road_job(measure_roads, workspace().scenario, source and source())

    st.button(
        "Measure again" if scenario.roads else "Measure the roads",
        type="secondary" if scenario.roads else "primary",
        icon=":material/add_road:",
        disabled=source is None,
        on_click=measure,
    )


def _ask_for_source() -> Callable[[], Source] | None:
    """A function, because an address counts as named only once the button is pressed."""
    address = os.environ.get("PRICEROUTE_OSRM_URL", "")
    has_choice = bool(address) or on_own_machine()
    return _ask_for_server(address) if has_choice and choose_mode("Roads", _SOURCES) == "server" else _ask_for_map()


def _ask_for_map() -> Callable[[], Source] | None:
    if find_engine():
        extract = ask_for_extract("data.roads")
        return (lambda: extract) if extract else None
    if reason := why_no_engine():
        st.info(reason)
    elif on_own_machine():
        st.caption("A map needs the road engine, OSRM, which is free. It is fetched once, and is about 20 MB.")
        st.button(
            "Install the road engine", icon=":material/download:", on_click=start_road_job, args=(install_engine,)
        )
    else:
        st.info("This server has no road engine yet. Whoever runs it can fetch one: `priceroute roads --install`.")
    return None


def _ask_for_server(hosts: str) -> Callable[[], Source] | None:
    """A visitor can neither name an address nor see the host's."""
    if not on_own_machine():
        st.caption("The positions of your places are sent to the OSRM server that this server's host has chosen.")
        return lambda: name_server(hosts)
    hint = "The positions of your places are sent there: now, when one is added, and when routes are drawn."
    key = "data.roads.address"
    st.text_input("Address", hosts, placeholder="http://localhost:5000", key=key, persist_state="session")
    st.caption(hint)
    return lambda: name_server(st.session_state[key])


def _show_troubles(scenario: Scenario) -> list[Trouble]:
    if not read_key(scenario.roads)[1]:
        return []
    try:
        with st.spinner("Finding each place on the roads…"):
            troubles = troubles_of(scenario)
    except RoadsError as error:
        meanwhile = "Routes are drawn straight, and a place that you add or move gets estimates."
        st.warning(f"{plain(str(error))} Plans still use what was measured. {meanwhile}")
        return []
    if troubles:
        st.warning("\n\n".join(map(plain, describe_troubles(scenario, troubles, _MOST_NAMED))))
    if len(troubles) > _MOST_NAMED:
        rows = [(each.place.id, each.place.label, TITLES[each.kind], each.gap) for each in troubles]
        table = pd.DataFrame(rows, columns=["Id", "Name", "What", "To the road"])
        st.expander(f"All {len(troubles):,} of these places").dataframe(table, hide_index=True)
    return troubles
