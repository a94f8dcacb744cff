"""Answers worked out by the workers. Those about a sample are the same for everyone, so a class shares them."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from pages.shared.jobs import drop_job, find_job, follow, start_job, waiting_for
from pages.shared.text import plain
from priceroute.workers import Job

Answer = TypeVar("Answer")


def ask(name: str, function: Callable[..., Any], *args: Any, **options: Any) -> Job | None:
    """Start the work, unless it is under way. None if the server has the answer already."""
    if name in _known():
        return None
    return find_job(name) or start_job(name, function, *args, **options)


def answer(
    name: str, function: Callable[..., Answer | None], *args: Any, shared: bool = True, **options: Any
) -> Answer | None:
    """The function's result; until there is one, the page says why it waits, and runs again when it arrives."""
    job = ask(name, function, *args, **options)
    if job is None:
        return _known()[name]
    if not job.wait(0.3):
        follow(job, lambda: _say_waiting(job))
        if job.done:  # it ended just too late to be followed
            st.rerun()
    elif job.result is None:
        st.error(plain(job.error or "The solver was stopped before it had an answer."))
        st.button("Try again", on_click=drop_job, args=(name,))
    else:
        return _known().setdefault(name, job.result) if shared else job.result
    return None


def _say_waiting(job: Job) -> None:
    st.info(waiting_for(job) or "Solving…", icon=":material/hourglass_top:")


@st.cache_resource(show_spinner=False)
def _known() -> dict[str, Any]:
    return {}
