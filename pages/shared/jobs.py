"""A tab's jobs and the whole server's: starting them by name, and following them live."""

import itertools
import math
import threading
import time
from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.shared.crowd import is_crowded, note_tab
from pages.shared.internals import is_open, tab_id
from priceroute.workers import Job, shared_pool

# A tab that loses its connection for less than this keeps its jobs.
_ABSENCE_SECONDS = 5.0
_BRIEF = 2.0
_LONGEST_QUEUE_SECONDS = 20.0
_SECONDS_WHILE_COMPILING = 1.5
_RUN_BEGAN = "jobs.run_began"

_common: dict[str, Job] = {}
_common_lock = threading.Lock()


def start_job(name: str, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Job:
    """`Pool.submit`, stopping this tab's last job of that name. A job outlives a page switch, but not its tab."""
    drop_job(name)
    job = _jobs()[name] = shared_pool().submit(function, *args, wanted=_while_tab_is_open(), owner=tab_id(), **kwargs)
    return job


def join_job(name: str, job: Job) -> None:
    """Make another tab's job this one's too, as after a reload. It goes on while either is open."""
    theirs, mine = job.wanted, _while_tab_is_open()
    _jobs()[name], job.wanted = job, lambda: theirs() | mine()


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
    unseen = [job for job in (jobs if isinstance(jobs, list) else [jobs]) if _ended_since(job, began)]
    calls = itertools.count()
    if any(map(shared_pool().is_compiling_for, unseen)):  # a browser on the same machine would slow the compiler
        every = max(every, _SECONDS_WHILE_COMPILING)

    @st.fragment(run_every=every if unseen else None)
    def live() -> None:
        if next(calls) and unseen and all(job.done for job in unseen):
            st.rerun()
        draw()

    live()


def note_run() -> None:
    """At the top of every run of a page, for `follow` and to tell how many use the server."""
    note_tab(tab_id())
    st.session_state[_RUN_BEGAN] = time.monotonic()


def wait_briefly(job: Job) -> bool:
    """Wait for a short solve, and say whether it has ended. That saves drawing the page twice.

    On a crowded server it waits for its turn too: such a server can least afford the second drawings.
    """
    pool, give_up_at = shared_pool(), time.monotonic() + _LONGEST_QUEUE_SECONDS
    while job.call.kwargs["time_limit"] <= 0.75 * _BRIEF and not pool.is_compiling_for(job) and not job.wait(_BRIEF):
        if not is_crowded() or time.monotonic() > give_up_at:
            break
    return job.done


def waiting_for(job: Job) -> str | None:
    """Why a job shows no progress yet, in a sentence; None once it is under way."""
    if job.done or (job.reports and not job.compiling):
        return None
    if shared_pool().is_compiling_for(job):
        return "Compiling the solver for this computer. This happens only once, and takes up to a minute."
    return {"queued": "Waiting for a free solver…", "loading": "Loading the solver…"}.get(job.state)


def _jobs() -> dict[str, Job]:
    return st.session_state.setdefault("jobs", {})


def _ended_since(job: Job, moment: float) -> bool:
    return job.ended_at is None or job.ended_at >= moment


def _while_tab_is_open() -> Callable[[], bool]:
    tab, last_seen = tab_id(), time.monotonic()

    def was_open_lately() -> bool:
        nonlocal last_seen
        if is_open(tab):
            last_seen = time.monotonic()
        return time.monotonic() - last_seen < _ABSENCE_SECONDS

    return was_open_lately
