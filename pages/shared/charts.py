"""Charts on a page."""

import plotly.graph_objects as go
import streamlit as st


def show_chart(chart: go.Figure, key: str, stretch: bool = False) -> None:
    """With a key, a chart is updated in place and does not flicker. `stretch` fills the height of its container."""
    st.plotly_chart(chart, key=key, height="stretch" if stretch else "content", config={"displayModeBar": False})
