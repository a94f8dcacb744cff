"""The plan's drawing, kept from run to run: most runs show the same plan, and a large one is slow to draw."""

import streamlit as st

from priceroute.figures.drawing import Drawing
from priceroute.figures.plan_drawing import draw_plan
from priceroute.model.lines import Costing
from priceroute.model.scenario import Scenario

_KEY = "plan.drawing"


def drawing_of(scenario: Scenario, costing: Costing | None, day: int | None) -> Drawing:
    last_scenario, last_costing, last_day, drawing = st.session_state.get(_KEY, (None,) * 4)
    if scenario is not last_scenario or costing is not last_costing or day != last_day:
        drawing = draw_plan(scenario, costing, day)
        st.session_state[_KEY] = (scenario, costing, day, drawing)
    return drawing
