"""Profit across the values of one or two inputs."""

import streamlit as st

from pages.shared.charts import show_chart
from pages.shared.jobs import follow
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import (
    Study,
    begin,
    choose_effort,
    heading,
    last_plan,
    last_study,
    show_caveats,
    show_progress,
)
from pages.what_if_parts.sweep_results import CHART_HEIGHT, show_results
from priceroute.analysis.parameters import (
    CHANGE_LIMIT,
    CURVE_PARAMETERS,
    Axis,
    current_value,
    is_count,
    is_mean,
    label_of,
    parameters_of,
    setting,
    suggested_range,
)
from priceroute.analysis.sweep import make_grid, points_so_far, sweep
from priceroute.figures.sweep_charts import sweep_chart
from priceroute.model.errors import InputError
from priceroute.model.numbers import count, two_digits

_MOST_VALUES = (100, 25)  # for a curve, and along each side of a heat map


def show() -> None:
    scenario, axes, effort = workspace().scenario, _choose_axes(), choose_effort()
    try:
        make_grid(scenario, axes)
        fault = None
    except InputError as error:
        fault = str(error)
        st.sidebar.error(plain(fault))

    if heading("How does profit respond to an input?", "Run sweep", disabled=bool(fault)):
        begin("sweep", axes, sweep, scenario, axes, effort, start=last_plan())
    study = last_study("sweep")
    if study is None:
        st.info(
            "Choose an input and its range on the left, then press **Run sweep**. A whole plan is solved for every "
            "value, so you see where it pays to open another depot. A second input gives a heat map.",
            icon=":material/show_chart:",
        )
    elif study.job.done:
        show_caveats(study, axes)
        show_results(study)
    else:
        follow(study.job, lambda: _show_live(study))


def _choose_axes() -> list[Axis]:
    names = list(parameters_of(workspace().scenario))
    kind = ".".join(names)  # another kind of scenario starts a new choice
    # After a reload, the boxes start from the sweep that is shown.
    study = last_study("sweep")
    shown = st.session_state.setdefault(f"sweep.shown.{kind}", study.settings if study and study.is_current else [])
    earlier = {axis.name: axis for axis in shown}
    was_first, was_second, *_ = *earlier, "", ""
    with st.sidebar:
        first = st.selectbox(
            "Input to vary",
            names,
            index=names.index(was_first or ("elasticity" if "elasticity" in names else "b")),
            format_func=label_of,
            key=f"sweep.first.{kind}",
            persist_state="session",
        )
        first_range = st.container()
        others = [name for name in names if name != first]
        second = st.selectbox(
            "Second input, for a heat map",
            others,
            index=others.index(was_second) if was_second in others else None,
            placeholder="None",
            format_func=label_of,
            key=f"sweep.second.{kind}",
            persist_state="session",
        )
        with first_range:
            axes = [_choose_range(first, bool(second), earlier.get(first))]
        return [*axes, _choose_range(second, True, earlier.get(second))] if second else axes


def _choose_range(name: str, for_heat_map: bool, earlier: Axis | None) -> Axis:
    scenario, plan = workspace().scenario, last_plan()
    now = current_value(scenario, name)
    low, high = suggested_range(scenario, name, plan.vehicles if plan else 0)
    if earlier and len(earlier.values) > 1:
        low, high = earlier.values[0], earlier.values[-1]
    scale, unit = (100, ", %") if name == CHANGE_LIMIT else (1, "")
    low, high = scale * low, scale * high
    key, step = f"sweep.{name}.{now}", 1.0 if is_count(name) else float(f"{(high - low) / 20:.1g}")
    *ends, steps = st.columns(3, gap="xsmall")
    first, last = (
        column.number_input(
            label + unit, value=float(value), step=step, format="%g", key=f"{key}.{label}", persist_state="session"
        )
        for column, label, value in zip(ends, ("From", "To"), (low, high), strict=True)
    )
    how_many = steps.number_input(
        "Values",
        min_value=2,
        max_value=_MOST_VALUES[for_heat_map],
        value=min(max(len(earlier.values), 2), _MOST_VALUES[for_heat_map]) if earlier else 6 if for_heat_map else 21,
        key=f"sweep.{name}.count.{for_heat_map}",
        persist_state="session",
    )
    shown = "no limit" if now is None else two_digits(now) if name == "elasticity" else setting(name, now)
    note = f"Currently {shown}"
    if name in CURVE_PARAMETERS and scenario.pricing.segments:
        note += ", on average" * is_mean(scenario, name) + ". Each segment's own value moves in proportion"
    st.caption(f"{note}.")
    return Axis.between(name, min(first, last) / scale, max(first, last) / scale, how_many)


def _show_live(study: Study) -> None:
    updates = list(study.job.reports)
    points = points_so_far(updates)
    done, total = (updates[-1].done, updates[-1].total) if updates else (0, 1)
    doing = f"Solved {count(len(points), 'point')}…"
    if done >= 2 * len(points) > 0:
        doing = "Checking each change of depots, with the depots of either side…"
    elif done > len(points):
        doing = "Searching each point again, from its neighbours' plans…"
    show_progress(study.job, done, total, doing)
    show_chart(sweep_chart(study.scenario, study.settings, points, height=CHART_HEIGHT), "sweep.live")
