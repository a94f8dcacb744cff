"""After the quick answer, while the user looks: longer searches, the advice, and a bound."""

from dataclasses import asdict, dataclass

import streamlit as st

from pages.plan_parts.advice import scope_chosen, take_advice
from pages.plan_parts.solving import offer_found
from pages.shared.crowd import may_work_unasked
from pages.shared.jobs import drop_job, find_job, start_job
from pages.shared.session import workspace
from pages.shared.solves import solved_for, start_solve
from priceroute.analysis.today.scope import Scope
from priceroute.editing.work import same_inputs
from priceroute.model.result import Result, is_telling
from priceroute.model.scenario import Scenario
from priceroute.solvers import default_seconds
from priceroute.workers import Job, Lane
from priceroute.workers.tasks import TODAY, advise_task, bound_task, improve_seconds

_JOB, _STATE = "plan.refine", "plan.stages"
_BOUND, _ADVICE = "bound", "advice"
# Each with its effort. Today gets as much as the plan, or a part of the gain would be no more than better routing.
_STAGES = (("search", 1), (_BOUND, 1), ("search", 4))
_STAGES_FROM_TODAY = (("search", 1), (TODAY, 1), (_ADVICE, 4), (_BOUND, 1))
_USUAL_BOUND_SECONDS, _LONGEST_BOUND_SECONDS = 10.0, 120.0
# Cores often share their hardware, so even at a low priority a search slows the browser while it draws the answer.
_SECONDS_TO_DRAW = 1.0


@dataclass
class _Stages:
    scenario: Scenario
    scope: Scope
    begun: int = 0


def keep_refining() -> Job | None:
    """Take what the last stage found, and begin the next. None once all are done."""
    current, job, scope = workspace(), find_job(_JOB), scope_chosen()
    stages: _Stages | None = st.session_state.get(_STATE)
    is_current = stages and stages.scope == scope and same_inputs(stages.scenario, current.scenario)
    if job and not job.done and is_current:
        return job
    stop_refining()
    if not (stages and is_current):
        stages = st.session_state[_STATE] = _Stages(current.scenario, scope)
    is_asked = scope != Scope()
    order = ((_ADVICE, 4),) if is_asked else _STAGES_FROM_TODAY if current.scenario.has_today else _STAGES
    while current.result and stages.begun < len(order) and (is_asked or may_work_unasked()):
        stages.begun += 1
        delay = _SECONDS_TO_DRAW if stages.begun == 1 else 0
        if job := _begin(*order[stages.begun - 1], current.result, delay):
            return job
    return None


def stop_refining() -> None:
    """Nothing that it found is lost."""
    current, job = workspace(), find_job(_JOB)
    if job and is_bounding(job):
        current.offer(solved_for(job), with_latest_bound(job.call.args[1], job), only_if_better=True)
    elif job and job.call.function is advise_task:
        if job.done:
            take_advice(solved_for(job), job.result, job.error)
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
    if stage == _ADVICE:
        return _begin_advice(scenario, result, effort)
    if known is None or known.status in ("optimal", "infeasible"):
        return None
    if stage != _BOUND:
        return start_solve(_JOB, scenario, stage, effort * improve_seconds(scenario), known.plan, "background", delay)
    if result.costing is None or is_telling(result, 0.03):
        return None
    arguments = (scenario, result, _USUAL_BOUND_SECONDS, _LONGEST_BOUND_SECONDS)
    return start_job(_JOB, bound_task, *arguments, lane="background", needs=("search", _BOUND), latest_only=True)


def _begin_advice(scenario: Scenario, result: Result, effort: int) -> Job | None:
    scope, today = scope_chosen(), workspace().today
    if not (result.costing and today and today.costing):
        return None
    seconds = max(2 * default_seconds(scenario), effort * improve_seconds(scenario))
    settings = asdict(scope) | {"time_limit": seconds, "start": result.plan, "today": today.plan}
    lane: Lane = "background" if scope == Scope() else "long"
    return start_job(_JOB, advise_task, scenario, lane=lane, needs=("search",), **settings)
