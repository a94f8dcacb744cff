"""The dashboard. Start it with `priceroute`, or with `streamlit run app.py`."""

import streamlit as st

from pages.shared.server import lifespan, show_fault


def _page(path: str, **options):  # type: ignore
    import os

    return st.Page(path, **options) if os.path.exists(os.path.join(os.path.dirname(__file__), path)) else None


if __name__ == "__main__":  # each time a browser asks for a page
    st.navigation(
        [
            p
            for p in [
                _page("pages/plan.py", title="Plan", icon=":material/route:", default=True),
                _page("pages/data.py", title="Data", icon=":material/table:"),
                _page("pages/what_if.py", title="What if", icon=":material/query_stats:"),
                _page("pages/methods.py", title="Methods", icon=":material/speed:"),
                _page("pages/learn.py", title="Learn", icon=":material/school:"),
            ]
            if p
        ],
        position="top",
    ).run()
else:  # once, when the server starts
    app = st.App(__file__, lifespan=lifespan, on_script_error=show_fault)
