"""Charts on a page."""

import plotly.graph_objects as go
import streamlit as st


def show_chart(chart: go.Figure, key: str) -> None:
    """With a key, a chart is updated in place and does not flicker."""
    st.plotly_chart(chart, key=key, config={"displayModeBar": False})
