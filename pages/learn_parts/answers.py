"""Answers worked out by the workers. Those about a sample are the same for everyone, so a class shares them."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from pages.shared.jobs import common_job, drop_job, find_job, follow, forget_failure, start_job, waiting_for
from pages.shared.text import plain
from priceroute.model.numbers import seconds
from priceroute.workers import Job

Answer = TypeVar("Answer")


def answer(
    name: str,
    function: Callable[..., Answer | None],
    *args: Any,
    shared: bool = True,
    longest: float | None = None,
    **options: Any,
) -> Answer | None:
    """The function's result; until there is one, the page says why it waits, and runs again when it arrives.

    With `longest`, the time that the function may take, the wait has a progress bar.
    """
    if shared:
        job = common_job(name, function, *args, **options)
    else:
        job = find_job(name) or start_job(name, function, *args, **options)
    if not job.wait(0.3):
        follow(job, lambda: _say_waiting(job, longest))
        return None
    if job.result is None:
        st.error(plain(job.error or "The solver was stopped before it had an answer."))
        st.button("Try again", on_click=forget_failure if shared else drop_job, args=(name,))
    return job.result


def _say_waiting(job: Job, longest: float | None) -> None:
    reason = waiting_for(job)
    if longest and not reason:
        st.progress(min(job.seconds / longest, 1.0), f"Solving, for up to {seconds(longest)}…")
    else:
        st.info(reason or "Solving…", icon=":material/hourglass_top:")
