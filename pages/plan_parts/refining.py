"""After the quick answer, while the user looks: longer searches, and a bound."""

from dataclasses import dataclass

import streamlit as st

from pages.plan_parts.solving import offer_found
from pages.shared.crowd import may_work_unasked
from pages.shared.jobs import drop_job, find_job, start_job
from pages.shared.session import workspace
from pages.shared.solves import solved_for, start_solve
from priceroute.editing.work import same_inputs
from priceroute.model.result import Result, is_telling
from priceroute.model.scenario import Scenario
from priceroute.workers import Job
from priceroute.workers.tasks import TODAY, bound_task, improve_seconds

_JOB, _STATE = "plan.refine", "plan.stages"
_BOUND = "bound"
# Each with its effort. Today gets as much as the plan, or a part of the gain would be no more than better routing.
_STAGES = (("search", 1), (TODAY, 1), (_BOUND, 1), ("search", 4), (TODAY, 4))
_USUAL_BOUND_SECONDS, _LONGEST_BOUND_SECONDS = 10.0, 120.0
# Cores often share their hardware, so even at a low priority a search slows the browser while it draws the answer.
_SECONDS_TO_DRAW = 1.0


@dataclass
class _Stages:
    scenario: Scenario
    begun: int = 0


def keep_refining() -> Job | None:
    """Take what the last stage found, and begin the next. None once all are done."""
    current, job = workspace(), find_job(_JOB)
    if job and not job.done and same_inputs(solved_for(job), current.scenario):
        return job
    stop_refining()
    stages: _Stages | None = st.session_state.get(_STATE)
    if stages is None or not same_inputs(stages.scenario, current.scenario):
        stages = st.session_state[_STATE] = _Stages(current.scenario)
    while current.result and stages.begun < len(_STAGES) and may_work_unasked():
        stages.begun += 1
        delay = _SECONDS_TO_DRAW if stages.begun == 1 else 0
        if job := _begin(*_STAGES[stages.begun - 1], current.result, delay):
            return job
    return None


def stop_refining() -> None:
    """Nothing that it found is lost."""
    current, job = workspace(), find_job(_JOB)
    if job and is_bounding(job):
        current.offer(solved_for(job), with_latest_bound(job.call.args[1], job), only_if_better=True)
    elif job:
        offer_found(job, only_if_better=True)
    if job and not job.done and (stages := st.session_state.get(_STATE)):
        stages.begun -= 1
    drop_job(_JOB)


def is_bounding(job: Job | None) -> bool:
    return job is not None and job.call.function is bound_task


def with_latest_bound(result: Result, job: Job | None) -> Result:
    bound = None if not job or not is_bounding(job) else job.latest if job.result is None else job.result
    return result if bound is None else result.with_bound(bound)


def _begin(stage: str, effort: int, result: Result, delay: float) -> Job | None:
    scenario, known = workspace().scenario, workspace().today if stage == TODAY else result
    if known is None or known.status in ("optimal", "infeasible"):
        return None
    if stage != _BOUND:
        return start_solve(_JOB, scenario, stage, effort * improve_seconds(scenario), known.plan, "background", delay)
    if result.costing is None or is_telling(result, 0.03):
        return None
    arguments = (scenario, result, _USUAL_BOUND_SECONDS, _LONGEST_BOUND_SECONDS)
    return start_job(_JOB, bound_task, *arguments, lane="background", needs=("search", _BOUND), latest_only=True)
