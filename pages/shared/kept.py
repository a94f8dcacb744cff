"""Jobs whose answers stay with the workspace, through a reload and a restart."""

import logging
import threading
from contextlib import suppress
from typing import Any, NamedTuple

import streamlit as st

from pages.shared.jobs import join_job
from pages.shared.session import workspace
from priceroute.store import StoreError, Workspace
from priceroute.workers import Job
from priceroute.workers.job import Call
from priceroute.workers.tasks import do_nothing


class Kept(NamedTuple):
    """`context` is what a page needs to show the answer, such as the scenario that it is for."""

    job: Job
    context: tuple[Any, ...]


_unstored: dict[tuple[str, str], Kept] = {}  # by workspace and name
_lock = threading.Lock()


def keep_job(name: str, job: Job, context: tuple[Any, ...]) -> None:
    """Store a job's answer when it ends, even if no page is looking, in place of the last of that name."""
    current, kept = workspace(), Kept(job, context)
    with _lock:
        _unstored[current.id, name] = _own()[name] = kept
    job.when_done(lambda: _store(current, name, kept))


def kept_job(name: str) -> Kept | None:
    """This tab's, or else the workspace's last. A job that is read back has the context as its arguments."""
    current = workspace()
    if name not in _own():
        if running := _unstored.get((current.id, name)):
            join_job(name, running.job)
            _own()[name] = running
        elif found := current.findings.get(name):
            context, outcome = found
            _own()[name] = Kept(Job.ended_with(outcome, Call(do_nothing, context)), context)
    return _own().get(name)


def forget_job(name: str) -> None:
    current = workspace()
    with _lock, suppress(StoreError):
        _unstored.pop((current.id, name), None)
        current.findings.delete(name)
    if kept := _own().pop(name, None):
        kept.job.stop()


def _store(current: Workspace, name: str, kept: Kept) -> None:
    with _lock:
        if _unstored.get((current.id, name)) is not kept:
            return
        try:
            if kept.job.reports or kept.job.result is not None:
                current.findings.put(name, (kept.context, kept.job.outcome))
        except (StoreError, TypeError) as error:
            logging.getLogger(__name__).warning("A result could not be stored", exc_info=isinstance(error, TypeError))
            current.notices.append(f"These results will be gone after a reload. {error}")
        finally:
            del _unstored[current.id, name]


def _own() -> dict[str, Kept]:
    return st.session_state.setdefault("kept_jobs", {})
