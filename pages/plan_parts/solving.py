"""Keeps the workspace's plan, and today's, in step with its scenario."""

from typing import NamedTuple

import streamlit as st

from pages.plan_parts.widgets import remembered
from pages.shared.jobs import drop_job, find_job, wait_briefly
from pages.shared.session import workspace
from pages.shared.solves import METHODS, ask_time_limit, progress_of, refusal, solved_for, start_solve
from pages.shared.text import plain
from priceroute.analysis.comparison import costed_again
from priceroute.editing.work import same_inputs
from priceroute.model.lines import Costing
from priceroute.model.numbers import money
from priceroute.model.plan import Plan
from priceroute.workers import Job, shared_pool
from priceroute.workers.tasks import TODAY, resolve_seconds

SOLVE = "plan.solve"
_ASKED, _TODAYS_ROUTES = "plan.asked", "plan.todays_routes"
_PROOF_SECONDS, _FIRST_WEEK_SECONDS = 60.0, 2.5


class Solving(NamedTuple):
    """How things stood at one moment, so that all parts of the page agree even if the job ends meanwhile."""

    job: Job | None = None
    failure: str | None = None


def keep_solving() -> Solving:
    """Keep the result of a solve that has ended, and start one for whatever is out of date."""
    current, job = workspace(), find_job(SOLVE)
    if job and (job.done or not same_inputs(solved_for(job), current.scenario)):
        _collect(job)
        is_lost = job.error or (current.today if method_of(job) == TODAY else current.result) is None
        if is_lost and same_inputs(solved_for(job), current.scenario):  # it stays, so as not to start again unasked
            return Solving(failure=job.error or "The solve was stopped before it found a plan.")
        drop_job(SOLVE)
    if current.today and current.today.costing:
        st.session_state[_TODAYS_ROUTES] = (current.work.origin, current.today.plan)
    if not find_job(SOLVE):
        last = current.solved.result.plan if current.solved else None
        if current.result is None:
            _solve_quickly("search", last)
        elif current.scenario.has_today and current.today is None:
            origin, routes = st.session_state.get(_TODAYS_ROUTES, (None, None))
            is_known = origin == current.work.origin
            # A week's windows take a while to meet from scratch, and too short a search would call them broken.
            least = _FIRST_WEEK_SECONDS if current.scenario.has_windows and not is_known else 0
            _solve_quickly(TODAY, routes if is_known else last, least)
    return Solving(find_job(SOLVE))


def finish_if_brief(solving: Solving) -> Solving:
    """Wait for short solves. That saves drawing the page twice."""
    while solving.job and wait_briefly(solving.job):
        solving = keep_solving()
    return solving


def stopgap(job: Job | None) -> Costing | None:
    """While the solver compiles or loads, the routes on show are costed for the new inputs."""
    current = workspace()
    if (
        job
        and not current.result
        and current.solved
        and (job.state == "loading" or shared_pool().is_compiling_for(job))
    ):
        return costed_again(current.solved.result.plan, current.solved.scenario, current.scenario)
    return None


def method_of(job: Job) -> str:
    return job.call.args[1]


def offer_found(job: Job, *, only_if_better: bool = False) -> None:
    """Hand the workspace what a solve has found so far, even if its worker died or its inputs have changed since."""
    progress = progress_of(job)
    if progress is None or not (progress.result.costing or job.state == "finished"):
        return
    if method_of(job) == TODAY:
        workspace().offer_today(solved_for(job), progress.result)
    else:
        workspace().offer(solved_for(job), progress.result, only_if_better=only_if_better)


def solve_with(method: str, time_limit: float) -> None:
    current = workspace()
    start = current.solved.result.plan if current.solved else None
    st.session_state[_ASKED] = start_solve(SOLVE, current.scenario, method, time_limit, start)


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
    fault = remembered(refusal, method, workspace().scenario)
    st.caption(plain(fault or METHODS[method].summary))
    limit = ask_time_limit("plan.time_limit", 10.0, "For the button below. Stop keeps the best plan found so far.")
    st.button("Solve", type="primary", width="stretch", disabled=bool(fault), on_click=solve_with, args=(method, limit))


def _solve_quickly(method: str, start: Plan | None, least: float = 0) -> None:
    scenario = workspace().scenario
    start_solve(SOLVE, scenario, method, max(resolve_seconds(scenario, start), least), start, "quick")


def _collect(job: Job) -> None:
    if st.session_state.get("plan.collected") is job:
        return
    st.session_state["plan.collected"] = job
    offer_found(job)
    progress, best = progress_of(job), workspace().result
    if job.done and st.session_state.get(_ASKED) is job and progress and best and best.plan != progress.result.plan:
        found = "no plan" if progress.result.profit is None else f"a profit of {money(progress.result.profit)}"
        st.toast(f"{METHODS[method_of(job)].label} found {found}, so the better plan stays.")
