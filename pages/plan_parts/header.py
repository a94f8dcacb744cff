"""The top of the Plan page: what is proven or under way, the downloads, and what changed."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from pages.plan_parts.solving import SOLVE, prove, with_latest_bound
from pages.shared.jobs import drop_job, follow, waiting_for
from pages.shared.session import workspace
from pages.shared.solves import METHODS, guarantee, progress_of
from pages.shared.text import plain
from priceroute.figures.changes import describe_inputs, describe_plans, headlines
from priceroute.files.writing.exports import EXPORTS
from priceroute.model.costing import Costing
from priceroute.model.numbers import MISSING, money, seconds
from priceroute.model.scenario import Scenario
from priceroute.store.documents import Solved
from priceroute.workers import Job

_BOUND_HELP = (
    "A proven limit: no plan at all earns more than {}. The plan shown is often much closer to the best than this "
    "says; Prove it narrows the gap."
)


@dataclass
class _Memory:
    origin: str
    shown: Solved | None = None
    before: Solved | None = None
    change: str = ""


def show_header(solve: Job | None, bound: Job | None) -> None:
    current = workspace()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="small", key="plan_header"):
        st.markdown(f"### {plain(current.scenario.name)}", width="stretch", anchors=False)
        with st.container(width="content"):
            if solve:
                follow(solve, partial(_show_progress, solve), every=0.3)
            else:
                follow([bound] if bound else [], partial(_show_guarantee, bound), every=1.0)
        _show_downloads()


def status_line(solve: Job | None) -> str:
    """Says what the figures below stand for, in Markdown."""
    current = workspace()
    if current.result is None:
        doing = "Solving…" if solve else "Not solved."
        stale = " The figures and the map below are for the previous inputs." if current.solved else ""
        return f":orange-badge[{doing}]{stale}"
    result = current.result
    why = " [Why this plan?](#why-this-plan)" if result.costing else ""
    found = f":gray[{METHODS[result.method].label}, {seconds(result.seconds)}.]"
    return f"{plain(_remember().change) or 'Move a control on the left, and the plan follows.'} {found}{why}"


def show_messages(failure: str | None) -> None:
    """Why there is no plan, or only an empty one."""
    result = workspace().result
    with st.container(key="plan_messages"):
        if failure:
            st.error(plain(failure), icon=":material/error:")
            st.button("Try again" if result is None else "Dismiss", on_click=drop_job, args=(SOLVE,))
        elif result and not result.plan.routes:
            verdicts = {"infeasible": "No plan can meet the rules.", "no_plan": "No plan was found."}
            verdict = verdicts.get(result.status, "An empty plan.")
            st.warning(f"**{verdict}** {plain(result.message)}", icon=":material/info:")


def show_headlines(scenario: Scenario, costing: Costing | None) -> None:
    before = _remember().before
    figures = headlines(scenario, costing, before.result.costing if before else None)
    with st.container(key="plan_headlines"):
        for column, (label, value, change) in zip(st.columns(len(figures), gap="xsmall"), figures, strict=True):
            rise, fall = ("blue", "orange") if label == "Profit" else ("gray", "gray")
            column.metric(
                label,
                value,
                change.replace("−", "-") if change else "no change" if before and value != MISSING else None,
                delta_color="gray" if not change else rise if change.startswith("+") else fall,  # type: ignore[arg-type]
                delta_arrow="auto" if change else "off",
                border=True,
            )


def _remember() -> _Memory:
    """The plan before this one, within the same piece of work. A new bound alone does not make a new plan."""
    current = workspace()
    memory: _Memory | None = st.session_state.get("plan.memory")
    if memory is None or memory.origin != current.work.origin:
        memory = st.session_state["plan.memory"] = _Memory(current.work.origin)
    now, last = current.solved if current.result else None, memory.shown
    if now and not (last and last.is_for(now.scenario) and last.result.plan == now.result.plan):
        memory.shown, memory.before = now, last
        memory.change = _describe_change(last, now) if last else ""
    return memory


def _describe_change(last: Solved, now: Solved) -> str:
    cause = describe_inputs(last.scenario, now.scenario) or "Solved again"
    before, after = last.result.costing, now.result.costing
    return f"{cause}: {describe_plans(before, after)}." if before and after else f"{cause}."


def _show_progress(job: Job) -> None:
    text = waiting_for(job)
    if text is None:
        text = f"{METHODS[job.call.args[1]].label}: {job.seconds:.0f} of {seconds(job.call.kwargs['time_limit'])}"
        if (progress := progress_of(job)) and progress.result.costing:
            text += f" · best profit **{money(progress.result.profit)}**"
            text += f" · {proven.lower()}" if (proven := guarantee(progress.result)) else ""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width="content"):
        st.caption(f":material/progress_activity: {text}", width="content")
        if job.reports or workspace().result:  # before that, a Stop would leave nothing to show
            st.button("Stop", icon=":material/stop_circle:", on_click=job.stop, help="Keeps the best plan so far.")


def _show_guarantee(bound: Job | None) -> None:
    result = workspace().result
    if result is None or result.status == "infeasible":
        return
    result = with_latest_bound(result, bound)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width="content"):
        if result.status == "optimal":
            st.badge("Proven best", icon=":material/verified:", color="green", help="No plan earns more.")
            return
        if proven := guarantee(result):
            st.badge(proven, color="blue", help=_BOUND_HELP.format(money(result.bound)))
        hint = "Runs the exact method for up to a minute, to prove this plan the best or find a better one."
        if st.button("Prove it", icon=":material/verified:", help=hint):
            prove()
            st.rerun()


def _show_downloads() -> None:
    scenario, result = workspace().scenario, workspace().result
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        for name, export in EXPORTS.items():
            st.download_button(
                export.label,
                partial(export.write, scenario, result),
                export.file_name(scenario),
                export.mime,
                key=f"plan.download.{name}",
                on_click="ignore",
                disabled=export.needs_plan and not (result and result.costing),
                type="tertiary",
            )
