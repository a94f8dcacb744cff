"""The plan's drawing, kept from run to run: most runs show the same plan, and a large one is slow to draw."""

import streamlit as st

from priceroute.figures.drawing import Drawing
from priceroute.figures.plan_drawing import draw_plan
from priceroute.model.lines import Costing
from priceroute.model.scenario import Scenario

_KEY = "plan.drawing"


def drawing_of(scenario: Scenario, costing: Costing | None) -> Drawing:
    last_scenario, last_costing, drawing = st.session_state.get(_KEY, (None, None, None))
    if scenario is not last_scenario or costing is not last_costing:
        drawing = draw_plan(scenario, costing)
        st.session_state[_KEY] = (scenario, costing, drawing)
    return drawing
