"""A tab's jobs and the whole server's: starting them by name, and following them live."""

import itertools
import math
import threading
import time
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from priceroute.workers import Job, shared_pool

# A tab that loses its connection for less than this keeps its jobs.
_ABSENCE_SECONDS = 5.0
_BRIEF = 2.0
_RUN_BEGAN = "jobs.run_began"

_common: dict[str, Job] = {}
_common_lock = threading.Lock()


def start_job(name: str, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Job:
    """`Pool.submit`, stopping this tab's last job of that name. A job outlives a page switch, but not its tab."""
    drop_job(name)
    job = _jobs()[name] = shared_pool().submit(function, *args, wanted=_while_tab_is_open(), **kwargs)
    return job


def find_job(name: str) -> Job | None:
    return _jobs().get(name)


def drop_job(name: str) -> None:
    """Stop a job, if there is one, and forget it."""
    if job := _jobs().pop(name, None):
        job.stop()


def common_job(name: str, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Job:
    """Work whose answer is the same for everyone. The first to ask starts it, and it runs to its end."""
    with _common_lock:
        if name not in _common:
            _common[name] = shared_pool().submit(function, *args, **kwargs)
        return _common[name]


def forget_failure(name: str) -> None:
    """Let a common job that failed be started again."""
    with _common_lock:
        if name in _common and _common[name].error:
            del _common[name]


def follow(jobs: Job | list[Job], draw: Callable[[], None], every: float = 0.5) -> None:
    """Call `draw` now and at intervals, redrawing only its part of the page. When all are done, the page runs again."""
    # One that ended during this run counts too: the page may have looked at it just before.
    began = st.session_state.get(_RUN_BEGAN, math.inf)
    unseen = [job for job in (jobs if isinstance(jobs, list) else [jobs]) if (job.ended_at or math.inf) >= began]
    calls = itertools.count()

    @st.fragment(run_every=every if unseen else None)
    def live() -> None:
        if next(calls) and unseen and all(job.done for job in unseen):
            st.rerun()
        draw()

    live()


def note_run() -> None:
    """At the top of every run of a page, for `follow`."""
    st.session_state[_RUN_BEGAN] = time.monotonic()


def wait_briefly(job: Job) -> bool:
    """Wait for a short solve, and say whether it has ended. That saves drawing the page twice."""
    is_short = job.call.kwargs["time_limit"] <= 0.75 * _BRIEF
    return job.done or (is_short and not shared_pool().is_compiling_for(job) and job.wait(_BRIEF))


def waiting_for(job: Job) -> str | None:
    """Why a job shows no progress yet, in a sentence; None once it is under way."""
    if job.done or job.reports:
        return None
    if shared_pool().is_compiling_for(job):
        return "Compiling the solver for this computer. This happens only once, and takes up to a minute."
    return {"queued": "Waiting for a free solver…", "loading": "Loading the solver…"}.get(job.state)


def _jobs() -> dict[str, Job]:
    return st.session_state.setdefault("jobs", {})


def _while_tab_is_open() -> Callable[[], bool]:
    context = get_script_run_ctx()
    if context is None or not runtime.exists():
        return lambda: True
    server, session, last_seen = runtime.get_instance(), context.session_id, time.monotonic()

    def is_open() -> bool:
        nonlocal last_seen
        if server.is_active_session(session):
            last_seen = time.monotonic()
        return time.monotonic() - last_seen < _ABSENCE_SECONDS

    return is_open
