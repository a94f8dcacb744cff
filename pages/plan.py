"""The Plan page: move a control, and see the best plan that the search finds."""

import streamlit as st

from pages.explanations import show_explanations
from pages.plan_parts.advice import result_shown, show_advice_controls, show_doubts
from pages.plan_parts.case import case_shown, show_bridge_and_actions, show_evidence, show_gain
from pages.plan_parts.controls import show_controls
from pages.plan_parts.drawing import drawing_of
from pages.plan_parts.first_view import is_first_view, let_map_load
from pages.plan_parts.header import show_header, show_messages
from pages.plan_parts.headlines import show_headlines, status_line
from pages.plan_parts.quotes import show_quotes
from pages.plan_parts.refining import keep_refining, stop_refining
from pages.plan_parts.solving import finish_if_brief, keep_solving, show_solver_controls, stopgap
from pages.plan_parts.tables import show_tables
from pages.plan_parts.week import choose_day, show_days
from pages.plan_parts.widgets import take_edits
from pages.plan_parts.zones import show_zone_cost
from pages.shared.charts import show_chart
from pages.shared.maps import show_map
from pages.shared.session import workspace
from pages.shared.setup import start_page
from pages.shared.text import plain
from priceroute.figures.charts import empty_chart, waterfall
from priceroute.figures.demand_chart import demand_chart
from priceroute.figures.operation import describe_operation

start_page("Plan")
take_edits()
current = workspace()
solving = keep_solving()
if solving.job:
    stop_refining()

with st.sidebar:
    zone_room = show_controls(current.scenario)
    advice_room = st.container()
    show_solver_controls()

header, status = st.container(), st.container(key="plan_status").empty()
if solving.job and (current.solved or not is_first_view()):
    status.markdown(status_line(solving.job))
    solving = finish_if_brief(solving)
with zone_room:
    show_zone_cost(is_ready=not solving.job and not is_first_view())
refining = None if solving.job or is_first_view() else keep_refining()
shown = current.solved.scenario if current.solved and not current.result else current.scenario
result = result_shown() or (current.solved.result if current.solved else None)
case = case_shown() if (from_today := shown.has_today) else None
costing = case.case.plan if case else result.costing if result else None
if recosted := stopgap(solving.job):
    shown, costing, result, case, from_today = current.scenario, recosted, None, None, False
with header:
    show_header(solving.job, refining, case.case if case and current.result else None)
status.markdown(status_line(solving.job, recosted))
show_messages(solving.failure)

if current.scenario.has_today:
    with advice_room:
        show_advice_controls(case)
if from_today:
    with st.container():
        show_doubts(case)
    show_gain(shown, costing, case)
else:
    show_headlines(shown, costing)

map_room, chart_room = st.columns([7, 4] if from_today else [2, 1], gap="small")
with map_room:
    day = choose_day(shown)
with map_room, st.container(key="plan_map"):
    show_map(drawing_of(shown, costing, day), "plan.map", height=500)
if is_first_view():
    let_map_load()
with chart_room, st.container(key="plan_charts", gap=None, height=500, border=False):
    with st.container(key="plan_operation"):
        if costing and (operation := describe_operation(shown, costing)):
            st.markdown(plain(operation))
    if from_today:
        show_bridge_and_actions(case)
    else:
        st.markdown("###### From margin to profit")
        chart = waterfall(costing) if costing and (costing.routes or costing.profit) else empty_chart()
        show_chart(chart, "plan_waterfall", stretch=True)
        hint = "For one unit of base demand, with the controls as they are."
        st.markdown("###### Demand and margin by price", help=hint)
        show_chart(demand_chart(current.scenario), "plan_demand", stretch=True)

if costing and shown.needs_schedule:
    with st.container():
        show_days(shown, costing, day)
if case:
    with st.container():
        show_evidence(case)
        if current.result:
            show_quotes(case.case)
if costing and result:
    show_tables(shown, costing, case)
    show_explanations(shown, result)
