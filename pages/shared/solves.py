"""Solves as jobs, and the methods in plain words."""

from typing import NamedTuple

import streamlit as st

from pages.shared.crowd import share_of
from pages.shared.jobs import start_job
from priceroute.model.numbers import money, percent_at_most
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.solvers.milp import size
from priceroute.solvers.needs import schedule_fault
from priceroute.workers import Job, Lane
from priceroute.workers.tasks import TODAY, Progress, solve_task


class Method(NamedTuple):
    label: str
    summary: str


METHODS = {
    "search": Method("Search", "Decides everything together, quickly and at any size. Proves nothing."),
    "two-phase": Method("Two-phase", "A published heuristic: builds routes first, then picks among them."),
    "exact": Method("Exact", "Proves its plan the best, or says how far off it can be (by branch-and-price)."),
    "milp": Method("MILP", "The whole problem as equations, in a general solver. Proves only small cases."),
}


def refusal(method: str, scenario: Scenario) -> str | None:
    """Why a method will not take this scenario, if it will not."""
    if method == "two-phase":
        from priceroute.solvers.two_phase import scope  # loads numba

        return scope.refusal(scenario)
    if method == "exact":
        return schedule_fault(scenario, "exact method")
    return size.refusal(scenario) if method == "milp" else None


def start_solve(
    name: str,
    scenario: Scenario,
    method: str,
    time_limit: float,
    start: Plan | None = None,
    lane: Lane = "long",
    delay: float = 0.0,
) -> Job:
    settings = {"start": start, "delay": delay, **share_of(lane, time_limit)}
    needs = ("search",) if method == TODAY else ("search", method)
    return start_job(name, solve_task, scenario, method, lane=lane, needs=needs, latest_only=True, **settings)


def solved_for(job: Job) -> Scenario:
    """The scenario of a solve or a bound."""
    return job.call.args[0]


def progress_of(job: Job) -> Progress | None:
    """A solve's final result, or else its best so far."""
    sketch = job.result or job.latest
    return sketch.costed(*job.call.args) if sketch else None


def ask_time_limit(key: str, usual: float, help: str) -> float:
    return st.number_input(
        "Time limit (seconds)", 0.1, 3600.0, usual, 5.0, "%g", key=key, help=help, persist_state="session"
    )


def guarantee(result: Result) -> str | None:
    """What is proven about a plan, if anything."""
    if result.status == "optimal":
        return "Proven best"
    if result.gap is None:
        return None
    if result.gap >= 1:  # a share says nothing about a profit of zero or less
        return f"No plan earns more than {money(result.bound)}"
    return f"At most {percent_at_most(result.gap)} below the best possible"
