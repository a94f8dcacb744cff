"""A finished or stopped sweep: its chart, and the plan of the point that is picked."""

import math
from collections.abc import Iterator
from functools import partial
from statistics import median

import streamlit as st

from pages.shared.maps import show_map
from pages.shared.session import workspace
from pages.shared.text import plain
from pages.what_if_parts.study import Study, adopt, hand_over
from priceroute.analysis.comparison import average_change, shift_between
from priceroute.analysis.exchange import Point
from priceroute.analysis.parameters import Axis, current_value, describe_values, label_of, setting
from priceroute.analysis.sweep import points_so_far
from priceroute.analysis.ties import DepotChange, depot_changes, depot_ties, search_noise
from priceroute.editing.work import same_inputs
from priceroute.figures.changes import describe_plans
from priceroute.figures.plan_drawing import draw_plan
from priceroute.figures.shift_figures import describe_depots
from priceroute.figures.sweep_charts import sweep_chart
from priceroute.files.writing.sweep_exports import sweep_csv
from priceroute.model.assumptions import confirm_changed
from priceroute.model.numbers import money, percent
from priceroute.model.result import Result
from priceroute.model.scenario import Scenario

CHART_HEIGHT = 400
# The workspace remembers a limited number of plans, and a large sweep must not push out all the others.
_MOST_POINTS_KEPT, _MOST_STOPS_KEPT = 100, 30_000


def show_results(study: Study) -> None:
    axes: list[Axis] = study.settings
    points, total = points_so_far(study.job.reports), math.prod(len(axis.values) for axis in axes)
    if study.job.state == "stopped":
        st.caption(f"Stopped early, with {len(points)} of {total} points solved.")
    if not points:
        return
    hand_over(study.job, _worth_keeping(study.scenario, points))
    key = f"sweep.{id(study.job)}"
    best = max(points, key=lambda point: -math.inf if point.profit is None else point.profit)
    values = {name: st.session_state.setdefault(f"{key}.{name}", value) for name, value in best.values.items()}
    picked = next((point for point in points if point.values == values), None)

    def pick_clicked() -> None:
        for click in st.session_state[key].selection.points:
            if "customdata" in click:
                st.session_state.update({f"{key}.{n}": v for n, v in points[click["customdata"][0]].values.items()})

    left, right = st.columns([11, 9], gap="medium")
    with left:
        today = workspace().today if same_inputs(study.scenario, workspace().scenario) else None
        chart = sweep_chart(study.scenario, axes, points, picked, CHART_HEIGHT, today.profit if today else None)
        st.plotly_chart(
            chart, key=key, on_select=pick_clicked, selection_mode="points", config={"displayModeBar": False}
        )
        for column, axis in zip(st.columns(len(axes), gap="medium"), axes, strict=True):
            options = sorted({point.values[axis.name] for point in points})
            if len(options) > 1:
                label = "Click a point, or pick it here: " * (len(axes) == 1) + plain(label_of(axis.name))
                column.select_slider(label, options, format_func=partial(setting, axis.name), key=f"{key}.{axis.name}")
        if len(axes) == 1:
            _list_depot_changes(study.scenario, axes[0], points)
        if any(axis.name == "elasticity" for axis in axes):
            st.caption(
                "Each point is planned for its own elasticity, so profit can rise either way. What your one plan earns "
                "if the elasticity is wrong is on the Plan page."
            )
        st.download_button(
            "Download as CSV",
            lambda: sweep_csv(points),
            "sweep.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )
    with right:
        if picked:
            _show_point(study, picked)
        else:
            st.info("The sweep was stopped before it reached this point.")


def _worth_keeping(scenario: Scenario, points: list[Point]) -> Iterator[tuple[Scenario, Result]]:
    """Every point of a modest sweep, and of any other the one at the scenario's own values."""
    is_modest = len(points) <= _MOST_POINTS_KEPT and sum(point.served for point in points) <= _MOST_STOPS_KEPT
    own = {name: current_value(scenario, name) for name in points[0].values}
    return (point.unfold(scenario) for point in points if is_modest or point.values == own)


def _list_depot_changes(scenario: Scenario, axis: Axis, points: list[Point]) -> None:
    depots = {depot.id: depot for depot in scenario.depots}

    def words(change: DepotChange) -> tuple[str, str, str]:
        opened, closed = (tuple(depots[depot] for depot in ids) for ids in (change.opened, change.closed))
        low, high = (setting(axis.name, point.values[axis.name]) for point in (change.before, change.after))
        return low, high, plain(describe_depots(opened, closed))

    changes, ties = (list(map(words, find(points))) for find in (depot_changes, depot_ties))
    lines = [f"{n}. Between {low} and {high}, the plan {what}." for n, (low, high, what) in enumerate(changes, 1)]
    st.markdown("\n".join(lines) or f"The same depots {'will do' if ties else 'stay open'} throughout.")
    for low, high, what in ties:
        where = f"at {low}" if low == high else f"from {low} to {high}"
        st.markdown(f":gray-badge[Tie] A plan that {what} earns about the same {where}.")
    if ties:
        noise = money(search_noise(points) * median(point.turnover for point in points), currency=scenario.currency)
        st.caption(f"Each tie was costed both ways, and lies within this sweep's noise of about {plain(noise)}.")


def _show_point(study: Study, point: Point) -> None:
    (scenario, result), label = point.unfold(study.scenario), describe_values(point.values)
    st.markdown(f"**{plain(label)}**")
    if not result.costing:
        st.warning(plain(result.message or "No plan was found here."))
        return
    costing, then = result.costing, study.plan_then and study.plan_then.costing
    shift = shift_between(then, costing) if then else None
    with st.container(horizontal=True):
        st.metric("Profit", plain(money(costing.profit, currency=scenario.currency)))
        st.metric("Served", f"{len(costing.stops):,}")
        st.metric("Depots", len(costing.open_depots))
        if scenario.has_today:
            change = percent(average_change(costing), signed=True)
            st.metric("Prices", change, help="The average change from today's price, over served customers.")
        else:
            st.metric("Markup", percent(costing.average_markup), help="The average over served customers.")
    show_map(draw_plan(scenario, costing), "sweep.map", 320)
    if result.message:
        st.caption(plain(result.message))
    if shift:
        against = "the current plan" if study.is_current else "the plan that the sweep began with"
        changes = plain(describe_plans(shift.before, costing))
        gain = plain(money(shift.profit_change, signed=True, currency=scenario.currency))
        st.caption(f"{gain} against {against}: {changes}.")
    with st.container(horizontal=True):
        st.button(
            "Adopt this point",
            icon=":material/check:",
            on_click=adopt,
            args=(scenario, result, label),
            kwargs={"replaces_edits": not study.is_current},
            help="Make these inputs and this plan the current ones.",
        )
        st.button("Save to compare", icon=":material/bookmark_add:", on_click=_save, args=(scenario, result, label))
    if study.is_current and confirm_changed(study.scenario, scenario).assumed != scenario.assumed:
        st.caption("Adopting makes this value your own: it is then no longer marked as assumed.")


def _save(scenario: Scenario, result: Result, label: str) -> None:
    current = workspace()
    name = current.library.add(current.library.free_name(label), scenario, result)
    current.notices.append(f'Saved as "{name}". See it on the Compare tab.')
