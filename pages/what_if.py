"""The What-if page: seven questions about the current scenario, one to a tab."""

import streamlit as st

from pages.shared.setup import start_page
from pages.what_if_parts import compare, fit, pricing, risk, sites, sweep, tornado
from pages.what_if_parts.study import note_assumptions

TOOLS = {
    "Sweep": sweep.show,
    "Tornado": tornado.show,
    "Compare": compare.show,
    "Value of pricing": pricing.show,
    "New depot": sites.show,
    "Risk": risk.show,
    "Fit demand": fit.show,
}

start_page("What if")
for tab, show in zip(
    st.tabs(list(TOOLS), key="tool", on_change="rerun", bind="query-params"), TOOLS.values(), strict=True
):
    if tab.open:
        with tab:
            show()
note_assumptions()
