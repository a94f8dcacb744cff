"""Keeps the workspace's plan in step with its scenario, and finds its bound afterwards."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from pages.shared.jobs import drop_job, find_job, start_job, wait_briefly
from pages.shared.session import workspace
from pages.shared.solves import METHODS, ask_time_limit, opening_solve, progress_of, solved_for, start_solve
from pages.shared.text import plain
from priceroute.model.result import Result
from priceroute.solvers.milp.size import refusal
from priceroute.workers import Job
from priceroute.workers.tasks import bound_task, resolve_seconds

SOLVE, BOUND = "plan.solve", "plan.bound"
_LONGEST_QUICK_SOLVE = 3.0
_BOUND_SECONDS = 10.0
_PROOF_SECONDS = 60.0


class Solving(NamedTuple):
    """How things stood at one moment, so that all parts of the page agree even if the job ends meanwhile."""

    job: Job | None = None
    failure: str | None = None


def keep_solving() -> Solving:
    """Keep the result of a solve that has ended, and start one if the plan is out of date."""
    current = workspace()
    for name in (SOLVE, BOUND):
        if (job := find_job(name)) and solved_for(job) != current.scenario:
            drop_job(name)
    if (job := find_job(SOLVE)) and job.done:
        _collect(job)
        if job.error or current.result is None:  # it stays, so that it is not started again unasked
            return Solving(failure=job.error or "The solve was stopped before it found a plan.")
        drop_job(SOLVE)
    if not find_job(SOLVE) and current.solved is None:
        _take_opening_plan()
    if not find_job(SOLVE) and current.result is None:
        start = current.solved.result.plan if current.solved else None
        limit = resolve_seconds(current.scenario, start)
        start_solve(
            SOLVE, current.scenario, "search", limit, start, "quick" if limit <= _LONGEST_QUICK_SOLVE else "long"
        )
    return Solving(find_job(SOLVE))


def keep_bounding() -> Job | None:
    """The search for a bound, while it lasts. It is tried once for each scenario."""
    current, job = workspace(), find_job(BOUND)
    result = current.result
    if result is None or result.costing is None or result.status == "optimal":
        drop_job(BOUND)
        return None
    if job is None and result.bound is None:
        arguments = (current.scenario, result.plan, _BOUND_SECONDS)
        job = start_job(BOUND, bound_task, *arguments, lane="background", needs=("search", "bound"), latest_only=True)
    if job and job.done:
        bounded = with_latest_bound(result, job)
        if bounded.bound != result.bound:
            current.keep(current.scenario, bounded)
        return None
    return job


def with_latest_bound(result: Result, job: Job | None) -> Result:
    bound = None if job is None else job.latest if job.result is None else job.result
    return result if bound is None else result.with_bound(bound)


def solve_with(method: str, time_limit: float) -> None:
    current = workspace()
    start_solve(SOLVE, current.scenario, method, time_limit, current.solved.result.plan if current.solved else None)


def prove() -> None:
    solve_with("exact", max(_PROOF_SECONDS, st.session_state.get("plan.time_limit", 0)))


def show_solver_controls() -> None:
    st.markdown("##### Solver")
    method = st.selectbox(
        "Method",
        METHODS,
        format_func=lambda method: METHODS[method].label,
        help="A changed control always re-solves with a short search. The button runs this method, for longer.",
        key="plan.method",
        persist_state="session",
    )
    too_large = refusal(workspace().scenario) if method == "milp" else None
    st.caption(plain(too_large or METHODS[method].summary))
    limit = ask_time_limit("plan.time_limit", 10.0, "For the button below. Stop keeps the best plan found so far.")
    st.button(
        "Solve", type="primary", width="stretch", disabled=bool(too_large), on_click=solve_with, args=(method, limit)
    )


def _take_opening_plan() -> None:
    current, job = workspace(), opening_solve()
    if solved_for(job) == current.scenario and wait_briefly(job) and job.result:
        current.keep(current.scenario, job.result.result)


def _collect(job: Job) -> None:
    """Keep what a solve found, even if its worker died later."""
    current, progress = workspace(), progress_of(job)
    if progress is None or st.session_state.get("plan.collected") is job:
        return
    result, known = progress.result, current.result
    cut_short = job.state != "finished"
    if known and known.costing and (not result.costing or (cut_short and result.costing.profit < known.costing.profit)):
        st.toast(f"{METHODS[result.method].label} had found no better plan, so the last one stays.")
        result = known if result.bound is None else known.with_bound(result.bound)
    elif known and known.bound is not None:
        result = result.with_bound(known.bound)
    current.keep(current.scenario, replace(result, trace=()))
    st.session_state["plan.collected"] = job
