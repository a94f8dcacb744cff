"""The top of the Plan page: what is proven, assumed or under way, and the downloads."""

import itertools
from functools import partial
from operator import is_not

import streamlit as st

from pages.plan_parts.advice import advice_shown, result_shown
from pages.plan_parts.assumptions import show_assumptions
from pages.plan_parts.refining import is_bounding, keep_refining, with_latest_bound
from pages.plan_parts.solving import SOLVE, method_of, prove
from pages.shared.jobs import drop_job, follow, waiting_for
from pages.shared.session import workspace
from pages.shared.solves import METHODS, guarantee, progress_of
from pages.shared.text import plain
from priceroute.analysis.today.case import Case
from priceroute.analysis.zones import detail_columns
from priceroute.files.writing.exports import EXPORTS, split_price_list
from priceroute.model.numbers import money, seconds
from priceroute.model.result import is_telling
from priceroute.workers import Job
from priceroute.workers.tasks import TODAY

_BOUND_HELP = (
    "A proven limit: on the inputs as they are, no plan earns more than {}. The inputs may still be wrong. "
    "The plan shown is often much closer to the best than this says{}."
)


def show_header(solve: Job | None, refining: Job | None, case: Case | None) -> None:
    current = workspace()
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="plan_header"):
        st.markdown(f"### {plain(current.scenario.name)}", width="stretch", anchors=False)
        with st.container(width="content"):
            if solve:
                follow(solve, partial(_show_progress, solve), every=0.3)
            else:
                _follow_refining(refining)
        with st.container(width="content", horizontal=True, gap="small"):
            show_assumptions(current.scenario)
            _show_downloads(case, is_ready=not (solve and method_of(solve) == TODAY))


def show_messages(failure: str | None) -> None:
    """Why there is no plan, or only an empty one, and what stood in the way of costing today."""
    result, today = workspace().result, workspace().today
    with st.container(key="plan_messages"):
        if failure:
            st.error(plain(failure), icon=":material/error:")
            st.button("Try again" if result is None else "Dismiss", on_click=drop_job, args=(SOLVE,))
        elif result and not result.plan.routes:
            verdicts = {"infeasible": "No plan can meet the rules.", "no_plan": "No plan was found."}
            verdict = verdicts.get(result.status, "An empty plan.")
            st.warning(f"**{verdict}** {plain(result.message)}", icon=":material/info:")
        elif result and today and today.message and not (today.costing and today.costing.violations):  # else a doubt
            st.warning(plain(today.message), icon=":material/info:")
        else:
            return
        st.html("<style>:root { --messages: 6rem; }</style>")  # the map gives up that room


def _follow_refining(job: Job | None) -> None:
    """The whole page is drawn again only when a stage has found something, and after the last."""
    current, calls = workspace(), itertools.count()
    shown = (current.solved, current.today, advice_shown())

    @st.fragment(run_every=1.0 if job else None)
    def live() -> None:
        running = keep_refining() if next(calls) and job else job
        if (job and not running) or any(map(is_not, shown, (current.solved, current.today, advice_shown()))):
            st.rerun()
        _show_guarantee(running)

    live()


def _show_progress(job: Job) -> None:
    text = waiting_for(job)
    if text is None:
        doing = "Today's routes" if method_of(job) == TODAY else METHODS[method_of(job)].label
        text = f"{doing}: {job.seconds:.0f} of {seconds(job.call.kwargs['time_limit'])}"
        if (progress := progress_of(job)) and progress.result.costing:
            text += f" · best profit **{money(progress.result.profit)}**"
            text += f" · {guarantee(progress.result)}".lower() if is_telling(progress.result) else ""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width="content"):
        st.caption(f":material/progress_activity: {text}", width="content")
        if job.reports or workspace().result:  # before that, a Stop would leave nothing to show
            st.button("Stop", icon=":material/stop_circle:", on_click=job.stop, help="Keeps the best plan so far.")


def _show_guarantee(refining: Job | None) -> None:
    result = result_shown()
    if result is None or result.status == "infeasible":
        return
    result, can_prove = with_latest_bound(result, refining), not workspace().scenario.needs_schedule
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, width="content"):
        if result.status == "optimal":
            st.badge("Proven best", icon=":material/verified:", color="green", help="No plan earns more.")
            return
        if is_telling(result):
            st.badge(
                str(guarantee(result)) + " in the model" * workspace().scenario.has_today,
                color="blue",
                help=_BOUND_HELP.format(money(result.bound), "; Prove it narrows the gap" * can_prove),
            )
        elif refining:
            doing = "Checking how good it is…" if is_bounding(refining) else "Looking for better…"
            st.caption(doing, width="content")
        hint = "Runs the exact method for up to a minute, to prove this plan the best or find a better one."
        if can_prove and st.button("Prove it", icon=":material/verified:", help=hint):
            prove()
            st.rerun()


def _show_downloads(case: Case | None, *, is_ready: bool) -> None:
    current = workspace()
    scenario, result = current.scenario, result_shown()
    with st.popover("Download", icon=":material/download:"), st.container(gap=None):
        for name, export in EXPORTS.items():
            st.download_button(
                export.label,
                partial(export.write, scenario, result, case),
                export.file_name(scenario),
                export.mime,
                key=f"plan.download.{name}",
                on_click="ignore",
                disabled=export.needs_plan and not (result and result.costing and is_ready),
                type="tertiary",
            )
        if result and result.costing and (columns := detail_columns(scenario)):
            column = st.selectbox("Split the price list by", columns, index=None, key="plan.split")
            if column:
                lists = partial(split_price_list, scenario, result, column)
                name = EXPORTS["prices"].file_name(scenario).replace(".csv", ".zip")
                st.download_button("Price lists (ZIP)", lists, name, on_click="ignore", type="tertiary")
