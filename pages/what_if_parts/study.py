"""What the tabs share: a job together with the scenario that it was started for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any
from weakref import WeakSet

import streamlit as st

from pages.shared.jobs import start_job, waiting_for
from pages.shared.kept import keep_job, kept_job
from pages.shared.session import workspace
from pages.shared.text import plain
from priceroute.analysis.comparison import carried_over, unit_costs
from priceroute.analysis.effort import Effort, default_seconds
from priceroute.editing.work import same_inputs
from priceroute.model.assumptions import assumptions
from priceroute.model.plan import Plan
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario
from priceroute.workers import Job

_THOROUGHNESS = {"Quick": 0.5, "Normal": 1.0, "Thorough": 5.0}


@dataclass(frozen=True)
class Study:
    scenario: Scenario
    plan_then: Result | None  # the scenario's own result when the study began
    settings: Any
    job: Job

    @property
    def is_current(self) -> bool:
        return same_inputs(self.scenario, workspace().scenario)


def begin(name: str, settings: Any, function: Callable[..., Any], *args: Any, **kwargs: Any) -> Study:
    """Run a function in a worker, in place of the last study of that name. Its outcome stays with the workspace."""
    current, job = workspace(), start_job(f"what_if.{name}", function, *args, **kwargs)
    keep_job(f"what_if.{name}", job, (current.scenario, current.result, settings))
    study = st.session_state[f"study.{name}"] = Study(current.scenario, current.result, settings, job)
    return study


def last_study(name: str) -> Study | None:
    if f"study.{name}" not in st.session_state and (kept := kept_job(f"what_if.{name}")):
        scenario, plan_then, settings = kept.context
        st.session_state[f"study.{name}"] = Study(scenario, plan_then, settings, kept.job)
    return st.session_state.get(f"study.{name}")


def last_plan() -> Plan | None:
    """Somewhere for searches to start; it need not be up to date."""
    current, solved = workspace(), workspace().solved
    if not (solved and solved.result.costing):
        return None
    return carried_over(solved.result.plan, unit_costs(solved.scenario), current.scenario)


def hand_over(job: Job, found: Iterable[tuple[Scenario, Result]]) -> bool:
    """Give an ended job's plans to the workspace, once. Says whether that changed the current result."""
    current, handed = workspace(), st.session_state.setdefault("handed_over", WeakSet())
    if not job.done or job in handed:
        return False
    before = current.result
    current.offer_all((scenario, result) for scenario, result in found if result.status != "no_plan")
    handed.add(job)
    return current.result is not before


def heading(question: str, button: str | None = None, *, disabled: bool = False) -> bool:
    """A tab's question; says whether the button beside it was pressed."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(question, anchor=False)
        return bool(button) and st.button(str(button), type="primary", icon=":material/play_arrow:", disabled=disabled)


def choose_effort() -> Effort:
    usual = default_seconds(workspace().scenario)
    choice = st.sidebar.segmented_control(
        "Search effort",
        list(_THOROUGHNESS),
        default="Normal",
        required=True,
        key="what_if.effort",
        persist_state="session",
        width="stretch",
        help=f"Normal searches each plan for {usual:g} s. Choose Thorough when the differences you study are small.",
    )
    return Effort(usual * _THOROUGHNESS[choice])


def show_progress(job: Job, done: int, total: int, doing: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(done / total, waiting_for(job) or doing)
        st.button("Stop", icon=":material/stop:", on_click=job.stop, key=f"stop.{id(job)}")


def show_caveats(study: Study, settings: Any = None) -> None:
    """Why the results below may not answer the question as it now stands."""
    if study.job.error:
        st.error(plain(study.job.error))
    if not study.is_current:
        warn_of_other_inputs(study.scenario)
    elif settings != study.settings:
        st.caption(":material/history: These results are for your earlier settings. Run it again to use the new ones.")


def warn_of_other_inputs(then: Scenario) -> None:
    which = "" if then.name == workspace().scenario.name else f" They are for “{plain(then.name)}”."
    st.warning(
        f"**The scenario has changed since these results were worked out.**{which} Run it again to bring them up to "
        "date.",
        icon=":material/history:",
    )


def note_assumptions() -> None:
    if labels := [assumption.label for assumption in assumptions(workspace().scenario)]:
        st.sidebar.caption(f":orange-badge[Assumed] Every answer here rests on these: {plain('; '.join(labels))}.")


def adopt(scenario: Scenario, result: Result, label: str, *, replaces_edits: bool = False) -> None:
    """Make a solved scenario the current one. If that would lose later edits, they join the saved scenarios first."""
    current = workspace()
    if replaces_edits:
        current.start(scenario, label, result)
    else:
        current.update(scenario, label)
        current.keep(scenario, result)
    current.notices.append(f"Adopted: {label}. Undo on the Plan page takes it back.")
