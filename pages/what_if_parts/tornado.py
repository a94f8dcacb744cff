"""Every input lowered and raised in turn."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.jobs import follow
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import (
    Study,
    begin,
    choose_effort,
    hand_over,
    heading,
    last_plan,
    last_study,
    show_caveats,
    show_progress,
)
from priceroute.analysis.parameters import label_of
from priceroute.analysis.sweep import points_so_far
from priceroute.analysis.tornado import tornado, tornado_bars
from priceroute.figures.sweep_charts import tornado_chart
from priceroute.model.numbers import money


def show() -> None:
    share = st.sidebar.select_slider(
        "Lower and raise each input by",
        [0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5],
        0.1,
        format_func="{:.0%}".format,
        key="tornado.share",
        persist_state="session",
    )
    effort = choose_effort()
    if heading("Which input matters most?", "Draw tornado"):
        begin("tornado", share, tornado, workspace().scenario, share, effort, start=last_plan())
    study = last_study("tornado")
    if study is None:
        st.info(
            "Press **Draw tornado**. Each input is lowered and raised while the others stay as they are, and the plan "
            "is solved again. The longest bars show which numbers are most worth getting right.",
            icon=":material/align_horizontal_center:",
        )
        return
    if study.job.done:
        show_caveats(study, share)
    follow(study.job, lambda: _show_bars(study))


def _show_bars(study: Study) -> None:
    job, updates = study.job, list(study.job.reports)
    points = points_so_far(updates)
    hand_over(job, (point.unfold(study.scenario) for point in points if not point.values))
    bars = tornado_bars(study.scenario, points)
    if not job.done:
        done, total = (updates[-1].done, updates[-1].total) if updates else (0, 1)
        show_progress(job, done, total, "Varying each input…")
    elif job.state == "stopped":
        st.caption("Stopped early, so some bars may be missing or rough.")
    elif bars:
        profit = plain(money(points[0].profit, currency=study.scenario.currency))
        st.markdown(f"**{plain(label_of(bars[0].name))}** matters most. The current inputs earn {profit}.")
    elif not job.error:
        st.warning("The current inputs have no plan, so there is no profit to compare with. The Plan page says why.")
    if bars:
        show_chart(tornado_chart(bars, study.settings, study.scenario.currency), "tornado.chart")
        st.caption(
            "Vehicles move by whole numbers, and by at least one. Segments' curves move in proportion. "
            "An input that is 0 or has no limit is left out."
        )
