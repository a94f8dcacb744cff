"""The Methods page: the four methods on the current scenario, side by side."""

import streamlit as st

from pages.methods_parts.results import show_figures, show_maps
from pages.shared.jobs import follow
from pages.shared.kept import forget_job, keep_job, kept_job
from pages.shared.session import workspace
from pages.shared.setup import start_page
from pages.shared.solves import METHODS, ask_time_limit, refusal, solved_for, start_solve
from pages.shared.text import plain
from pages.what_if_parts.study import warn_of_other_inputs
from priceroute.editing.work import TABLES, Work, same_inputs
from priceroute.model.numbers import count
from priceroute.samples import load_sample

start_page("Methods")
scenario = workspace().scenario

with st.sidebar:
    st.markdown("##### Methods to run")
    chosen = []
    for method, (label, summary) in METHODS.items():
        if why_not := refusal(method, scenario):
            st.checkbox(label, disabled=True)
            st.caption(plain(why_not))
            if method == "milp":
                teaching = (Work(load_sample("teaching"), made_up=TABLES), "Open the teaching sample")
                st.button(teaching[1], on_click=workspace().start, args=teaching, kwargs={"disposable": True})
            continue
        if st.checkbox(label, True, key=f"methods.{method}", persist_state="session"):
            chosen.append(method)
        st.caption(summary)
    time_limit = ask_time_limit("methods.time_limit", 10.0, "For each method. One that has a proof ends sooner.")


def run() -> None:
    for method in METHODS:
        forget_job(f"methods.{method}")
    for method in chosen:
        job = start_solve(f"methods.{method}", scenario, method, time_limit)
        keep_job(f"methods.{method}", job, job.call.args)


def stop() -> None:
    for job in jobs.values():
        job.stop()


top = st.container(horizontal=True, vertical_alignment="center")
top.markdown("### Compare the methods", width="stretch", anchors=False)
if top.button("Run", icon=":material/play_arrow:", type="primary", disabled=not chosen):
    run()
jobs = {method: kept.job for method in METHODS if (kept := kept_job(f"methods.{method}"))}
running = not all(job.done for job in jobs.values())
top.button(
    "Stop", icon=":material/stop_circle:", on_click=stop, disabled=not running, help="Keeps the best plans so far."
)
st.caption(
    f"{plain(scenario.name)}: {count(len(scenario.customers), 'customer')}, {count(len(scenario.depots), 'depot')}. "
    "Each method starts from nothing. A bound is a profit that no plan can exceed, and the gap is how far a plan is "
    "below it."
)

with st.container():
    if not jobs:
        st.info("Press **Run** to see how good each method's plan is, how soon it comes, and what it can prove.")
    elif others := [then for then in map(solved_for, jobs.values()) if not same_inputs(then, scenario)]:
        warn_of_other_inputs(others[0])
if jobs:
    follow(list(jobs.values()), lambda: show_figures(jobs))
    show_maps(jobs)
