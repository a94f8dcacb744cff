"""The Roads tab: distances and driving times from a map, or from the user's own OSRM server."""

import os
from collections.abc import Callable
from functools import partial

import streamlit as st

from pages.data_parts.widgets import bullets, choose_mode, told
from pages.shared.extracts import ask_for_extract, current_extract
from pages.shared.jobs import drop_job, find_job, follow, start_job, waiting_for
from pages.shared.maps import show_map
from pages.shared.session import on_own_machine, workspace
from pages.shared.text import plain
from priceroute.editing.matrix import usual_detour
from priceroute.figures.road_figures import draw_troubles
from priceroute.model.bounds import MAX_MATRIX_PLACES
from priceroute.model.numbers import number
from priceroute.model.scenario import Scenario
from priceroute.roads.engine import find_engine, install_engine, why_no_engine
from priceroute.roads.legs import ESTIMATED
from priceroute.roads.measuring import Measured, measure_roads, why_not_measurable
from priceroute.roads.names import read_key
from priceroute.roads.networks import Source, close_networks, is_on_roads
from priceroute.roads.servers import name_server
from priceroute.roads.troubles import TITLES, Trouble, describe_troubles, troubles_of
from priceroute.roads.watch import RoadsError
from priceroute.workers import Job

_JOB, _OUTCOME = "data.roads", "data.roads.outcome"
_SOURCES = {"map": ("A map", ""), "server": ("An OSRM server", "")}
_MOST_NAMED = 5


def show_roads() -> None:
    scenario = workspace().scenario
    if reason := why_not_measurable(scenario):
        st.info(reason, icon=":material/add_road:")
        return
    left, right = st.columns([2, 3], gap="medium")
    with left:
        _show_state(scenario)
        if job := find_job(_JOB):
            follow(job, partial(_show_progress, job))
        else:
            _show_controls()
    with right:
        _show_places(scenario)


def take_measured() -> None:
    """At the top of the page: the result of a job that has ended becomes one undoable step."""
    if (job := find_job(_JOB)) is None or not job.done:
        return
    drop_job(_JOB)
    current, problem, notes = workspace(), job.error, []
    if job.stopped_at is not None:
        problem = None
        current.notices.append("Stopped. Nothing was changed.")
    elif isinstance(job.result, Measured):
        close_networks()  # the roads may have been built anew, and an earlier failure is over
        if scenario := job.result.laid_over(current.scenario):
            current.update(scenario, "Measure the roads", confirms=False)
            notes = job.result.notes
        else:
            problem = "The places were changed meanwhile; measure again."
    st.session_state[_OUTCOME] = (current.scenario, problem, notes)


def _show_state(scenario: Scenario) -> None:
    source = plain(read_key(scenario.roads)[0])
    if is_on_roads(scenario):
        st.markdown(
            f"**Distances and driving times come from {source}.** The road is typically "
            f"{number(usual_detour(scenario))} times the straight line. A place that you add or move is measured too."
        )
        if ESTIMATED in scenario.assumed:
            st.caption(":orange-badge[Assumed] Some legs are estimates from straight lines.")
    elif scenario.roads and len(scenario.places) > MAX_MATRIX_PLACES:
        st.markdown(f"**The detour factor and the speed were fitted to a sample of legs from {source}.**")
    else:
        st.markdown("**Plan on real roads.** Distances and driving times are measured between all your places.")
    # One container, so that the boxes below keep their places.
    with st.container():
        then, problem, notes = st.session_state.get(_OUTCOME, (None, None, []))
        if then is scenario and problem:
            st.error(f"Nothing was changed. {plain(problem)}")
        if then is scenario and notes:
            st.info(bullets(notes))


def _show_controls() -> None:
    address = os.environ.get("PRICEROUTE_OSRM_URL", "")
    has_choice = bool(address) or on_own_machine()
    source = _ask_for_server(address) if has_choice and choose_mode("Roads", _SOURCES) == "server" else _ask_for_map()
    again = bool(workspace().scenario.roads)

    def measure() -> None:
        with told():
            _start(measure_roads, workspace().scenario, source and source())

    st.button(
        "Measure again" if again else "Measure the roads",
        type="secondary" if again else "primary",
        icon=":material/add_road:",
        disabled=source is None,
        on_click=measure,
    )


def _ask_for_map() -> Callable[[], Source] | None:
    if find_engine():
        extract = ask_for_extract("data.roads")
        return (lambda: extract) if extract else None
    if reason := why_no_engine():
        st.info(reason)
    elif on_own_machine():
        st.caption("A map needs the road engine, OSRM, which is free. It is fetched once, and is about 20 MB.")
        st.button("Install the road engine", icon=":material/download:", on_click=_start, args=(install_engine,))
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


def _start(function: Callable[..., object], *args: object) -> None:
    st.session_state.pop(_OUTCOME, None)
    start_job(_JOB, function, *args, needs=(), latest_only=True)


def _show_progress(job: Job) -> None:
    doing, share = job.latest or ("Starting", 0.0)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(share, waiting_for(job) if job.state == "queued" else f"{plain(doing)}…")
        st.button("Stop", icon=":material/stop:", on_click=job.stop)


def _show_places(scenario: Scenario) -> None:
    troubles: list[Trouble] = []
    with st.container():
        try:
            troubles = troubles_of(scenario) if read_key(scenario.roads)[1] else []
        except RoadsError as error:
            st.warning(
                f"{plain(str(error))} Plans still use the measured distances, but routes are drawn straight, and a "
                "place that you add or move gets estimates."
            )
        if troubles:
            st.warning(bullets(describe_troubles(scenario, troubles, _MOST_NAMED)), icon=":material/wrong_location:")
    drawing = draw_troubles(scenario, troubles)
    if not drawing.roads and (extract := current_extract()):
        drawing.roads = extract.key
    show_map(drawing, "data.roads.map", height=400)
    if len(troubles) > _MOST_NAMED:
        rows = [
            {"Id": t.place.id, "Name": t.place.label, "What": TITLES[t.kind], "To the road": t.gap} for t in troubles
        ]
        st.expander(f"All {len(troubles):,} of these places").dataframe(rows, hide_index=True)
