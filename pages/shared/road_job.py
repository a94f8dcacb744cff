"""The job that measures roads. It takes effect on whichever page the user is by then."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from pages.shared.jobs import drop_job, find_job, follow, start_job, waiting_for
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.model.errors import InputError
from priceroute.model.scenario import Scenario
from priceroute.roads.measuring import Measured
from priceroute.roads.networks import forget_failures
from priceroute.workers import Job

_JOB, _OUTCOME = "roads.job", "roads.outcome"


class _Outcome(NamedTuple):
    scenario: Scenario
    problem: str | None
    notes: list[str]


def start_road_job(function: Callable[..., object], *args: object) -> None:
    st.session_state.pop(_OUTCOME, None)
    start_job(_JOB, function, *args, needs=(), latest_only=True)


def follow_road_job() -> bool:
    """Show its progress, and say whether there is one."""
    if job := find_job(_JOB):
        follow(job, partial(_show_progress, job))
    return job is not None


def take_measured() -> None:
    """At the top of every page: the result of a job that has ended becomes one undoable step."""
    if (job := find_job(_JOB)) is None or not job.done:
        return
    drop_job(_JOB)
    current, problem, notes = workspace(), job.error, []
    if job.stopped_at is not None:
        problem, notes = None, ["Stopped. Nothing was changed."]
    elif isinstance(job.result, Measured):
        try:
            forget_failures()
            current.require_room()  # for the prepared roads
            current.update(job.result.laid_over(current.scenario), "Measure the roads", confirms=False)
            notes = job.result.notes
        except InputError as error:
            problem = str(error)
    st.session_state[_OUTCOME] = _Outcome(current.scenario, problem, notes)


def show_road_outcome(*, with_notes: bool = True) -> None:
    """For as long as the scenario stays as the job left it."""
    outcome: _Outcome | None = st.session_state.get(_OUTCOME)
    if outcome is None or outcome.scenario is not workspace().scenario:
        return
    if outcome.problem:
        st.error(f"The roads were not measured, and nothing was changed. {plain(outcome.problem)}")
    if outcome.notes and with_notes:
        st.info(plain(" ".join(outcome.notes)))


def _show_progress(job: Job) -> None:
    doing, share = job.latest or ("Starting", 0.0)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(share, waiting_for(job) if job.state == "queued" else f"{plain(doing)}…")
        st.button("Stop", icon=":material/stop:", on_click=job.stop, key="roads.stop")
