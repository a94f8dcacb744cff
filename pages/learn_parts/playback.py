"""The two-phase heuristic, played step by step on the map."""

import time
from typing import Any

import streamlit as st

from pages.learn_parts.answers import answer
from pages.shared.jobs import drop_job
from pages.shared.maps import show_map
from pages.shared.session import workspace
from pages.shared.solves import refusal
from pages.shared.text import plain
from priceroute import Result, Scenario
from priceroute.analysis.lesson import SAMPLE, play_two_phase
from priceroute.figures.two_phase import Playback
from priceroute.model.numbers import money
from priceroute.samples import load_sample

_OWN = "Your scenario"
_SAMPLES = {"Teaching case": SAMPLE, "25 customers": "paper-25"}
_MOST_CUSTOMERS = 200  # more make too many rounds to watch
_TIME_LIMIT = 15.0
_SCENE_SECONDS = 3.0
_STEP, _PLAYING, _SHOWN_AT, _OWN_JOB = (f"learn.{name}" for name in ("step", "playing", "shown_at", "own_job"))


def show() -> None:
    intro, choice = st.columns([3, 1], gap="large", vertical_alignment="center")
    intro.markdown(
        "Ibarra-Delgado and colleagues cut the problem into pieces small enough to solve exactly. **Phase 1** makes "
        "routes, one vehicle at a time. **Phase 2** keeps the best that the fleet can drive."
    )
    source = choice.selectbox("Play it on", [*_SAMPLES, _OWN], on_change=_go_to, args=(1,))
    scenario = workspace().scenario if source == _OWN else load_sample(_SAMPLES[source])
    if len(scenario.customers) > _MOST_CUSTOMERS:
        st.info(f"Scenarios of up to {_MOST_CUSTOMERS} customers can be played here. The Methods page runs any size.")
    elif source == _OWN and (fault := refusal("two-phase", scenario)):
        st.info(f"{plain(fault)} Both are on the Plan page.")
    elif results := _solve(source, scenario):
        heuristic, searched = results
        _play(Playback(scenario, heuristic), searched)


def _solve(source: str, scenario: Scenario) -> tuple[Result, Result] | None:
    options: dict[str, Any] = {"needs": ("search", "two-phase"), "longest": _TIME_LIMIT}
    if source != _OWN:
        return answer(f"two-phase {source}", play_two_phase, scenario, _TIME_LIMIT, **options)
    name = f"two-phase {scenario.fingerprint()}"
    if st.session_state.get(_OWN_JOB) != name:
        drop_job(st.session_state.get(_OWN_JOB, ""))
        st.session_state[_OWN_JOB] = name
    return answer(name, play_two_phase, scenario, _TIME_LIMIT, shared=False, **options)


def _play(playback: Playback, searched: Result) -> None:
    state, last = st.session_state, len(playback.scenes)
    step = state[_STEP] = min(state.get(_STEP, 1), last)
    playing = state[_PLAYING] = state.get(_PLAYING, False) and step < last
    scene = playback.scenes[step - 1]
    words, picture = st.columns([2, 3], gap="large")
    with words:
        with st.container(horizontal=True):
            st.button("Step back", on_click=_go_to, args=(step - 1,), disabled=step == 1)
            st.button("Step on", on_click=_go_to, args=(step + 1,), disabled=step == last, type="primary")
            label, icon = ("Pause", ":material/pause:") if playing else ("Play", ":material/play_arrow:")
            st.button(label, icon=icon, on_click=_toggle, args=(step == last,), key="learn.toggle")
        st.slider("Step", 1, last, key=_STEP, label_visibility="collapsed")
        with st.container(border=True, key="finding"):
            st.markdown(f"**{plain(scene.title)}**\n\n{plain(scene.caption)}")
            if scene.stage == "plan":
                st.markdown(_comparison(playback, searched))
        if rows := playback.ledger(scene):
            st.dataframe(rows, hide_index=True, height=min(38 + 28 * len(rows), 178), row_height=28)
    with picture, st.container(key="playback_map"):
        show_map(playback.draw(scene), "learn.map.two_phase", 520)
    if playing:
        state[_SHOWN_AT] = time.monotonic()
        _advance_when_due()


@st.fragment(run_every=0.5)
def _advance_when_due() -> None:
    if time.monotonic() - st.session_state[_SHOWN_AT] >= _SCENE_SECONDS:
        _go_to(st.session_state[_STEP] + 1)
        st.rerun()


def _comparison(playback: Playback, searched: Result) -> str:
    if searched.profit is None:
        return "The default search finds no plan either."
    if money(searched.profit) == money(playback.result.profit):
        return "A short run of the default search finds nothing better. Try another case under **Play it on**."
    profit = plain(playback.money(searched.profit))
    return (
        f"The default search earns **{profit}**. The heuristic never goes back to a route it has "
        "made, and makes each one blind to fleet size and depot costs."
    )


def _go_to(step: int) -> None:
    st.session_state[_STEP] = step


def _toggle(from_the_start: bool) -> None:
    st.session_state[_PLAYING] = not st.session_state.get(_PLAYING, False)
    _go_to(1 if from_the_start else st.session_state[_STEP])
