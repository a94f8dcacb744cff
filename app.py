"""The dashboard. Start it with `priceroute`, or with `streamlit run app.py`."""

import streamlit as st

from pages.shared.server import MIDDLEWARE, lifespan, routes, show_fault

if __name__ == "__main__":  # each time a browser asks for a page
    # No icons: the browser would fetch each from Google, as a favicon.
    st.navigation(
        [
            st.Page("pages/plan.py", title="Plan", default=True),
            st.Page("pages/data.py", title="Data"),
            st.Page("pages/what_if.py", title="What if"),
            st.Page("pages/methods.py", title="Methods"),
            st.Page("pages/learn.py", title="Learn"),
        ],
        position="top",
    ).run()
else:  # once, when the server starts
    app = st.App(__file__, lifespan=lifespan, routes=routes(), middleware=MIDDLEWARE, on_script_error=show_fault)
