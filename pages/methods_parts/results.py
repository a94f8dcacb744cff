"""The methods' figures, their chart and their maps."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.jobs import waiting_for
from pages.shared.maps import show_map
from pages.shared.session import workspace
from pages.shared.solves import METHODS, progress_of, solved_for
from pages.shared.text import plain
from pages.what_if_parts.study import hand_over
from priceroute.editing.work import same_inputs
from priceroute.figures.palette import series_colour
from priceroute.figures.plan_drawing import draw_plan
from priceroute.figures.race import Runner, race_chart
from priceroute.model.numbers import MISSING, money, percent_at_most, seconds
from priceroute.model.result import Result
from priceroute.model.rules import TOLERANCE
from priceroute.workers import Job

_VERDICTS = {
    "optimal": ":green-badge[Proven best]",
    "feasible": ":gray-badge[Not proven]",
    "infeasible": ":orange-badge[No plan exists]",
    "no_plan": ":orange-badge[No plan found]",
}
_COLOURS = {method: series_colour(position) for position, method in enumerate(METHODS)}


def show_figures(jobs: dict[str, Job]) -> None:
    """Light enough to be redrawn twice a second."""
    for column, (method, job) in zip(st.columns(max(len(jobs), 2)), jobs.items(), strict=False):
        with column.container(border=True, height="stretch", gap="xsmall", key=f"method_{method}"):
            _show_card(method, job)
    runners = {
        METHODS[method].label: Runner(
            _COLOURS[method], progress.history, progress.result.seconds if job.result else job.seconds
        )
        for method, job in jobs.items()
        if (progress := progress_of(job))
    }
    show_chart(race_chart(runners, currency=solved_for(next(iter(jobs.values()))).currency), "methods_race")
    st.caption("The best possible profit lies between the highest plan (solid) and the lowest bound (dashed).")
    for method, job in jobs.items():
        if job.result and (progress := progress_of(job)) and progress.result.message:
            st.caption(f"**{METHODS[method].label}:** {plain(progress.result.message)}")


def show_maps(jobs: dict[str, Job]) -> None:
    results = {m: p.result for m, job in jobs.items() if job.done and (p := progress_of(job)) and p.result.costing}
    for job in jobs.values():
        if progress := progress_of(job):
            hand_over(job, [(solved_for(job), progress.result)])
    columns, known = st.columns(2), workspace().result
    for position, (method, result) in enumerate(results.items()):
        scenario = solved_for(jobs[method])
        with columns[position % 2]:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(
                    f"**{METHODS[method].label}**: profit {_amount(jobs[method], result.profit)}", width="stretch"
                )
                is_current = same_inputs(scenario, workspace().scenario)
                if is_current and known and _is_beaten(result, known):
                    st.caption(f"Your plan earns {_amount(jobs[method], known.profit)}.", width="content")
                elif st.button("Use this plan", key=f"methods.use.{method}", disabled=not is_current):
                    workspace().keep(scenario, result)
                    st.switch_page("pages/plan.py")
            show_map(draw_plan(scenario, result.costing), f"methods.map.{method}", height=400)


def _show_card(method: str, job: Job) -> None:
    progress = progress_of(job)
    result = progress.result if progress else None
    st.markdown(f"**{METHODS[method].label}** &nbsp; {_verdict(job, result)}")
    st.metric("Profit", _amount(job, result.profit if result else None))
    gap = MISSING if result is None or result.gap is None else percent_at_most(result.gap)
    took = seconds(result.seconds if result and job.result else job.seconds)
    figures = {"Bound": _amount(job, result.bound if result else None), "Gap": gap, "Time": took}
    st.markdown("  \n".join(f":gray[{name}]&ensp;{value}" for name, value in figures.items()))
    if note := job.error or waiting_for(job):
        st.caption(plain(note))


def _is_beaten(result: Result, known: Result) -> bool:
    return known.profit is not None and (result.profit or 0) < known.profit - TOLERANCE * abs(known.profit)


def _amount(job: Job, value: float | None) -> str:
    return plain(money(value, currency=solved_for(job).currency))


def _verdict(job: Job, result: Result | None) -> str:
    if not job.done:
        return ":blue-badge[Running]" if job.state == "running" else ":gray-badge[Waiting]"
    if job.error:
        return ":orange-badge[Not solved]"
    if result is None or (job.state == "stopped" and result.status != "optimal"):
        return ":gray-badge[Stopped]"
    return _VERDICTS[result.status]
