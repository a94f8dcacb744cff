"""The control that says who shares a price, and what that rule costs."""

from dataclasses import dataclass

import streamlit as st

from pages.plan_parts.widgets import apply, bound_to, remembered
from pages.shared.crowd import is_crowded
from pages.shared.jobs import drop_job, find_job, follow, start_job
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis import zones
from priceroute.analysis.effort import Effort, default_seconds
from priceroute.analysis.pricing_value import level_name, rank
from priceroute.analysis.zone_cost import ZoneCost, weigh_zones
from priceroute.editing.work import same_inputs
from priceroute.figures.operation import describe_zone_cost
from priceroute.model.lines import Costing
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

_JOB, _STATE = "plan.weigh_zones", "plan.zone_cost"
_LONGEST_SECONDS = 12.0
_HELP = (
    "Customers who share a price form a zone, and the plan chooses each zone's level. Locked markups are exempt. "
    "Distance is from the nearest depot in use: today's if your data say which, and otherwise the plan's."
)


@dataclass
class _Weighing:
    scenario: Scenario
    free: Scenario
    weighed: Result | None = None  # the plan with zones that the last search was set against
    cost: ZoneCost | None = None
    error: str | None = None


def show_zone_control(scenario: Scenario) -> None:
    choices = remembered(zones.choices_for, scenario)
    tie = bound_to("zones", remembered(zones.current_choice, scenario), _choose, "who shares a price")
    st.selectbox(
        f"One {level_name(scenario)} for",
        choices,
        choices.index(tie.pop("value")),
        format_func=lambda choice: choice.label[0].upper() + choice.label[1:],
        help=_HELP,
        **tie,
    )


def show_zone_cost(*, is_ready: bool) -> None:
    """It is worked out again whenever the plan gets better, so that the plan without zones is searched as long."""
    current = workspace()
    scenario, state = current.scenario, st.session_state.get(_STATE)
    if state is None or not same_inputs(state.scenario, scenario):
        drop_job(_JOB)
        state = st.session_state[_STATE] = _Weighing(scenario, zones.zoned(scenario, zones.EACH_CUSTOMER))
    if state.free is state.scenario:
        return
    state.scenario = scenario  # for its currency and period, which are no inputs
    _collect(state)
    result = current.result
    if result and is_ready and not find_job(_JOB) and _is_outdated(state, result):
        if is_crowded():
            st.button("What does this rule cost?", on_click=_search, args=(state, result))
        else:
            _search(state, result)
    if job := find_job(_JOB):
        follow(job, lambda: _say(state, result))
    elif state.weighed or not is_crowded():
        _say(state, result)
    if result and remembered(zones.has_stale_bands, scenario, result.costing):
        edit = (_choose, zones.BY_DISTANCE, "Measure the bands of distance again")
        hint = "The depots in use, or the distances, have changed since these bands were drawn."
        st.button("Measure the bands again", icon=":material/refresh:", help=hint, on_click=apply, args=edit)


def _say(state: _Weighing, result: Result | None) -> None:
    if state.cost and result:
        text = describe_zone_cost(state.scenario, state.cost.against(result))
    else:
        text = f"What this rule costs is unknown. {state.error}" if state.error else "Working out what this rule costs…"
    st.caption(plain(text))


def _choose(scenario: Scenario, choice: zones.Zoning) -> Scenario:
    return zones.zoned(scenario, choice, _plan_on_show())


def _plan_on_show() -> Costing | None:
    solved = workspace().solved
    return solved.result.costing if solved else None


def _is_outdated(state: _Weighing, result: Result) -> bool:
    return state.weighed is None or rank(result.profit) > rank(state.weighed.profit)


def _search(state: _Weighing, result: Result) -> None:
    effort = Effort(max(default_seconds(state.scenario), min(result.seconds, _LONGEST_SECONDS)))
    state.weighed = result
    start_job(_JOB, weigh_zones, state.scenario, result, workspace().known_for(state.free), effort)


def _collect(state: _Weighing) -> None:
    current, job = workspace(), find_job(_JOB)
    if job and job.done:
        drop_job(_JOB)
        if cost := job.result:
            state.cost, state.weighed = cost, cost.tied
            current.offer(state.free, cost.free)
            current.offer(state.scenario, cost.tied, only_if_better=True)
        elif job.error:
            state.error = job.error
        else:  # stopped, as when the tab was away
            state.weighed = None
