"""The Plan page: move a control, and see the best plan that the search finds."""

import streamlit as st

from pages.explanations import show_explanations
from pages.plan_parts.controls import show_controls
from pages.plan_parts.drawing import drawing_of
from pages.plan_parts.first_view import is_first_view, let_map_load
from pages.plan_parts.header import show_header, show_headlines, show_messages, status_line
from pages.plan_parts.solving import keep_bounding, keep_solving, show_solver_controls
from pages.plan_parts.tables import show_tables
from pages.plan_parts.widgets import take_edits
from pages.shared.charts import show_chart
from pages.shared.jobs import wait_briefly
from pages.shared.maps import show_map
from pages.shared.session import workspace
from pages.shared.setup import start_page
from priceroute.figures.charts import demand_chart, new_chart, waterfall

start_page("Plan")
take_edits()
current = workspace()
solve, failure = keep_solving()

with st.sidebar:
    show_controls(current.scenario)
    show_solver_controls()

header, status = st.container(), st.container(key="plan_status").empty()
if solve:
    status.markdown(status_line(solve))
    if current.solved and wait_briefly(solve):
        solve, failure = keep_solving()
bound = None if is_first_view() else keep_bounding()
with header:
    show_header(solve, bound)
status.markdown(status_line(solve))
show_messages(failure)

shown = current.solved.scenario if current.solved else current.scenario
costing = current.solved.result.costing if current.solved else None
show_headlines(shown, costing)

map_room, chart_room = st.columns([2, 1], gap="small")
with map_room, st.container(key="plan_map"):
    show_map(drawing_of(shown, costing), "plan.map", height=500)
if is_first_view():
    let_map_load()
with chart_room, st.container(key="plan_charts", gap=None, height=500, border=False):
    st.markdown("###### From margin to profit")
    empty = new_chart().update_layout(xaxis_visible=False, yaxis_visible=False)
    chart = waterfall(costing) if costing and (costing.routes or costing.profit) else empty
    show_chart(chart, "plan_waterfall", stretch=True)
    st.markdown("###### Demand and margin by price", help="For one unit of base demand, with the controls as they are.")
    show_chart(demand_chart(current.scenario), "plan_demand", stretch=True)

if costing and current.solved:
    show_tables(shown, costing)
    show_explanations(shown, current.solved.result)
