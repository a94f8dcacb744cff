"""The days of a plan: which one the map shows, the grid of days by depots, and a day's timeline."""

import streamlit as st

from pages.shared.charts import show_chart
from priceroute.figures.week import busiest_day
from priceroute.figures.week_charts import timeline, week_grid
from priceroute.model.lines import Costing
from priceroute.model.scenario import Scenario

_MOST_BUTTONS = 7
_MOST_TIMED_ROUTES = 40


def choose_day(scenario: Scenario) -> int | None:
    """None for all days."""
    week = scenario.week
    if week.horizon == 1:
        return None
    is_short = week.horizon <= _MOST_BUTTONS
    names = [f"Whole {week.noun}" if week.cycle == 1 else f"All {week.cycle} {week.noun}s"]
    names += [week.day_name(day, short=is_short) for day in range(1, week.horizon + 1)]
    options = {"label_visibility": "collapsed", "key": f"plan.day.{week.days}.{week.cycle}", "persist_state": "session"}
    with st.container(key="plan_day"):
        if is_short:
            chosen = st.segmented_control("Day on the map", names, default=names[0], required=True, **options)  # type: ignore[call-overload]
        else:
            chosen = st.selectbox("Day on the map", names, width=220, **options)  # type: ignore[call-overload]
    return (names.index(chosen) if chosen in names else 0) or None


def show_days(scenario: Scenario, costing: Costing, day: int | None) -> None:
    week = costing.week
    if week.horizon > 1 and costing.routes:
        hint = "A depot needs as many vehicles as its busiest day does. Darker days have more hours on the road."
        st.markdown(f"###### The {week.noun}, by depot", help=hint)
        show_chart(week_grid(scenario, costing), "plan_week")
    if scenario.has_windows and costing.routes:
        shown = day or busiest_day(costing)
        title = (
            f"Timeline of {week.day_name(shown)}" + ", the busiest day" * (not day) if week.horizon > 1 else "Timeline"
        )
        room = st.expander(title, key="plan.timeline", on_change="rerun")
        if room.open:
            with room:
                routes = [route for route in costing.routes if route.day == shown]
                show_chart(timeline(scenario, routes[:_MOST_TIMED_ROUTES]), "plan_timeline")
                if routes[_MOST_TIMED_ROUTES:]:
                    st.caption(f"The first {_MOST_TIMED_ROUTES} of {len(routes):,} routes. The route sheets have all.")
